//! Reads documents in a child process with time and memory limits: PDFs, scans, office files and
//! e-mail. It splits them into specification sections or drawing sheets, and draws their pages.
//!
//! A [`Reader`] in `read` runs the child. For a PDF, the child works out what each `page` says about
//! itself; the parent gathers the pages into a [`Document`], and `document` classes and splits that.
//! `formats` has the other kinds of file, most of which give [`Prose`]. `picture` draws a page, and
//! finds its words, by [`Ocr`] if need be.
//!
//! It knows nothing of projects, storage or search.

mod compose;
mod document;
mod error;
mod formats;
mod page;
mod picture;
mod read;
mod stopping;
#[cfg(test)]
mod tests;
mod words;

pub use compose::compose;
pub use document::{Class, Document, Passage, Prose, ProseSection, Sheet, SpecSection, Split};
pub use error::{Error, Fault};
/// Only so that a workbook's cells read the same in `omnisearch-import`.
#[doc(hidden)]
pub use formats::cell::cell_text;
pub use formats::grid::Grid;
pub use formats::{holds_records, is_document, is_picture};
pub use page::extract::is_pdf;
pub use picture::tesseract::{Ocr, OcrSetup};
pub use picture::word::{Recognition, Word};
pub use read::reader::{Reader, half_the_cores};
pub use read::tasks::Contents;
pub use read::worker::{WORKER_ARGUMENT, worker_main};
