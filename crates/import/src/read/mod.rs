//! Turns files into records, without touching the store.
//!
//! `inputs` finds the files that belong together, and `file` tells what each is. A table's `rows` come from [`crate::table`], a `line` of NDJSON is
//! a record as it stands, and a PDF or any other whole `document` gives a record for itself and one
//! for each section or sheet. The records leave in `batch`es, so a large table is never held whole.
//! `limits` finds what keeps a document from being shown to every member.

pub(crate) mod batch;
pub(crate) mod document;
pub(crate) mod file;
pub(crate) mod inputs;
pub(crate) mod limits;
pub(crate) mod line;
mod rows;
