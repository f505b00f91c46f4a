//! Files and NDJSON, turned into stored records.
//!
//! [`Importer`] tells what a file is, reads it and stores what it holds; a [`Summary`] says what
//! happened. [`read_table`] reads a log or a list as people really save one.
//!
//! This crate knows nothing of HTTP or the index.

mod access;
mod document;
mod importer;
mod line;
mod reading;
mod report;
mod storing;
mod table;
mod upsert;

pub use importer::{Importer, LARGEST_FILE, Options};
/// Only for its OpenAPI schema.
#[doc(hidden)]
pub use line::Line;
pub use report::{Counts, FileReport, Summary};
pub use table::{
    DateOrder, LineNote, Mapping, Row, TableError, TableOptions, TableReport, Target, Understood,
    looks_like_table, read_table,
};
pub use upsert::{Rejection, Upserted};
