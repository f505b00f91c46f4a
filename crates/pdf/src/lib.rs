//! Reads the text of a PDF page by page, in a child process with time and memory limits, and
//! splits it into specification sections or drawing sheets.
//!
//! A [`Reader`] in `read` runs the child, which works out what each `page` says about itself. The
//! parent gathers the pages into a [`Document`], and `document` classes and splits that.
//!
//! It knows nothing of projects, records, storage or search, and does not read scanned images.

mod compose;
mod document;
mod error;
mod page;
mod read;
#[cfg(test)]
mod tests;
mod words;

pub use compose::compose;
pub use document::{Class, Document, Sheet, SpecSection};
pub use error::Error;
pub use read::extract::is_pdf;
pub use read::reader::Reader;
pub use read::worker::{WORKER_ARGUMENT, worker_main};
