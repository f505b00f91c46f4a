//! Reads the text of a PDF page by page, in a child process with time and memory limits, and
//! splits it into specification sections or drawing sheets.
//!
//! It knows nothing of projects, records, storage or search, and does not read scanned images.

mod class;
mod compose;
mod document;
mod error;
mod extract;
mod layout;
mod reader;
mod section_code;
mod section_marks;
mod sections;
mod sheet_number;
mod sheets;
#[cfg(test)]
mod tests;
mod title_block;
mod words;
mod worker;

pub use class::Class;
pub use compose::compose;
pub use document::Document;
pub use error::Error;
pub use extract::is_pdf;
pub use reader::Reader;
pub use sections::SpecSection;
pub use sheets::Sheet;
pub use worker::{WORKER_ARGUMENT, worker_main};
