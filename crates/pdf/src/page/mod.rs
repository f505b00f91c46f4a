//! What one page says about itself, without a look at the others.
//!
//! `extract` gets it from a PDF, and `layout` holds where the text sits. From that, `section_marks` finds a specification's headings
//! and footers, and `title_block` a drawing's number and title, by the `title_words`. `section_code` and `sheet_number`
//! know what those numbers look like, and `line_numbers` what only counts the lines.

pub(crate) mod extract;
pub(crate) mod layout;
pub(crate) mod line_numbers;
pub(crate) mod section_code;
pub(crate) mod section_marks;
pub(crate) mod sheet_number;
pub(crate) mod title_block;
pub(crate) mod title_words;

use serde::{Deserialize, Serialize};

use section_marks::SectionMarks;
use title_block::TitleBlock;

/// The long side of A3 in points, less a little: the smallest usual drawing sheet.
pub(crate) const SMALL_SHEET: f32 = 1180.0;

/// What is kept of a page. Everything that needs positions is worked out in the child process,
/// under its limits.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Page {
    pub(crate) text: String,
    /// In points, with the page upright.
    pub(crate) size: (f32, f32),
    pub(crate) marks: SectionMarks,
    pub(crate) title_block: Option<TitleBlock>,
}
