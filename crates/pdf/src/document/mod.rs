//! A file that has been read, and what its pages add up to.
//!
//! `class` guesses whether a [`Document`] is a specification, a drawing set or neither. `sections`
//! and `sheets` split the first two. All three weigh the file's name with what the pages say. `scans`
//! knows which pages need OCR, and adds what it read. A file without pages is [`Prose`].
//! `split` makes records of either.

mod class;
mod prose;
mod scans;
mod sections;
mod sheets;
mod split;

pub use class::Class;
pub use prose::{Passage, Prose, ProseSection};
pub use sections::SpecSection;
pub use sheets::Sheet;
pub use split::Split;

use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::page::Page;
use crate::words::one_line;

/// The text of a PDF, with what is needed to split it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Document {
    pub(crate) pages: Vec<Page>,
    unread_pages: Vec<u32>,
    scans: Vec<u32>,
    /// It is a PNG, JPEG or TIFF, whose size on paper is unknown.
    is_picture: bool,
}

impl Document {
    /// `None` stands for a page that could not be read.
    pub(crate) fn new(pages: Vec<Option<Page>>) -> Result<Self, Error> {
        let unread_pages: Vec<u32> =
            (1..).zip(&pages).filter(|(_, page)| page.is_none()).map(|(at, _)| at).collect();
        if unread_pages.len() == pages.len() {
            return Err(Error::Damaged("no page can be read".to_owned()));
        }
        let pages = pages.into_iter().map(Option::unwrap_or_default).collect();
        Ok(Self { pages, unread_pages, scans: Vec::new(), is_picture: false })
    }

    /// Each page's text in reading order: empty for a scan, and with no control characters but
    /// newlines.
    pub fn pages(&self) -> impl ExactSizeIterator<Item = &str> {
        self.pages.iter().map(|page| page.text.as_str())
    }

    pub fn has_text(&self) -> bool {
        self.pages().any(|text| !text.is_empty())
    }

    /// The damaged pages, counted from 1. Their text is empty.
    pub fn unread_pages(&self) -> &[u32] {
        &self.unread_pages
    }
}

/// A file's name without folders or its extension, and with spaces for underscores.
pub(crate) fn name_words(file_name: &str) -> String {
    let name = file_name.rsplit(['/', '\\']).next().unwrap_or(file_name);
    // What follows the last dot of `A7.16` is no extension.
    let is_extension = |ending: &str| {
        (2..=8).contains(&ending.len()) && ending.bytes().all(|byte| byte.is_ascii_alphabetic())
    };
    let stem = name.rsplit_once('.').filter(|(_, ending)| is_extension(ending));
    one_line(&stem.map_or(name, |(stem, _)| stem).replace('_', " "))
}
