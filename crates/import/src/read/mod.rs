//! Turns one file into records, without touching the store.
//!
//! `file` tells what the file is. A table's rows come from [`crate::table`], a `line` of NDJSON is
//! a record as it stands, and a PDF or any other whole `document` gives a record for itself and one
//! for each section or sheet. The records leave in `batch`es, so a large table is never held whole.

pub(crate) mod batch;
mod document;
pub(crate) mod file;
pub(crate) mod line;
