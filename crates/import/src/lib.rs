//! Files and NDJSON, turned into stored records.
//!
//! [`Importer`] tells what a file is, reads it and stores what it holds; a [`Summary`] says what
//! happened. [`read_table`] reads a log or a list as people really save one.
//!
//! `read` turns a file into batches of records, with `table` for rows and `access` for who may see
//! them. `storing` puts each batch beside what is stored, where `logs` says that its rows belong,
//! and `importer.rs` joins the two. `rereading` is the slow work on kept files, such as OCR.
//!
//! This crate knows nothing of HTTP or the index.

mod access;
mod cell;
mod importer;
mod logs;
mod read;
mod released;
mod report;
mod rereading;
mod storing;
mod table;
mod upsert;

pub use importer::{Importer, LogName, Plan};
pub use read::file::LARGEST_FILE;
/// Only for its OpenAPI schema.
#[doc(hidden)]
pub use read::line::Line;
pub use released::Options;
pub use report::{Counts, FileReport, LogReport, Summary};
pub use rereading::progress::Reading;
pub use table::{
    DateOrder, LineNote, Mapping, Row, TableError, TableOptions, TableReport, Target, Understood,
    looks_like_table, read_table,
};
pub use upsert::{Rejection, Upserted};
