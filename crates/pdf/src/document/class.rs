//! Tells specifications and drawings from other documents.

use super::sections::named_section;
use super::{Document, name_words};
use crate::page::section_code::codes;
use crate::page::sheet_number::number_and_title;
use crate::page::{Page, SMALL_SHEET};
use crate::words::mentions_any;

/// Longer than any office paper.
const LARGE_SHEET: f32 = 1500.0;
/// On a picture of a sheet.
const FEWEST_WORDS: usize = 20;
const CORRESPONDENCE_NAMES: &[&str] = &["SUBMITTAL", "TRANSMITTAL", "RFI", "LETTER", "REPORT"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Spec,
    Drawing,
    Other,
}

impl Document {
    /// A guess, for when the user did not say. Citing sections or sheets counts for nothing.
    pub fn class(&self, file_name: &str) -> Class {
        let name = name_words(file_name);
        if self.is_drawing(&name) {
            Class::Drawing
        } else if self.is_spec(&name) {
            Class::Spec
        } else {
            Class::Other
        }
    }

    fn is_drawing(&self, name: &str) -> bool {
        // A photograph may be named after a gridline, and show a label in its corner.
        if self.is_picture && self.pages[0].text.split_whitespace().count() < FEWEST_WORDS {
            return false;
        }
        let is_named = number_and_title(name).is_some_and(|(number, _)| name.starts_with(number));
        let sheets = self.pages.iter().filter(|page| is_sheet(page, is_named)).count();
        let has_cover_letter = !is_sheet(&self.pages[0], is_named) && self.is_correspondence();
        2 * sheets >= self.pages.len() && !has_cover_letter
    }

    fn is_correspondence(&self) -> bool {
        let first = &self.pages[0].marks;
        first.is_correspondence && !first.headings.iter().any(|heading| heading.opens_part_one)
    }

    fn is_spec(&self, name: &str) -> bool {
        if !self.has_text() {
            let starts_with_code = codes(name).next().is_some_and(|code| {
                code.follows_keyword() || code.is_spaced && code.before.is_empty()
            });
            return starts_with_code && !mentions_any(name, CORRESPONDENCE_NAMES);
        }
        let marks = || self.pages.iter().map(|page| &page.marks);
        let is_structured = marks().any(|marks| marks.has_spec_structure);
        let is_headed = marks().any(|marks| !marks.headings.is_empty());
        let has_code = is_headed
            || marks().any(|marks| marks.running.is_some())
            || named_section(name).is_some();
        let marked_pages = marks()
            .filter(|marks| {
                !marks.headings.is_empty()
                    || marks.running.as_ref().is_some_and(|code| code.numbers_the_page)
            })
            .count();
        let is_mostly_marked = 2 * marked_pages > self.pages.len();
        let is_book = marks().flat_map(|m| &m.headings).filter(|h| h.opens_part_one).count() >= 3;
        is_book
            || !self.is_correspondence()
                && (is_structured && has_code
                    || is_mostly_marked && !mentions_any(name, CORRESPONDENCE_NAMES))
    }
}

fn is_sheet(page: &Page, is_named_as_sheet: bool) -> bool {
    let (width, height) = page.size;
    let is_landscape = width > height;
    let is_slide = (width / height - 16.0 / 9.0).abs() < 0.01;
    let has_title_block = page.title_block.as_ref().is_some_and(|block| {
        let is_form = page.marks.is_correspondence || page.marks.has_spec_structure;
        block.is_prominent && (width.max(height) >= SMALL_SHEET || !is_form)
    });
    let is_plausible = page.title_block.is_some() || page.text.is_empty();
    has_title_block
        || is_landscape && is_named_as_sheet
        || is_landscape
            && !is_slide
            && width >= if is_plausible { SMALL_SHEET } else { LARGE_SHEET }
}
