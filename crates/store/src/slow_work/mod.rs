//! Work that is too slow for a write, and what it produces.
//!
//! `jobs` is the queue, and `taking` gives them to any server, under `leases`. `readings` does the same
//! for ACC's documents, and `workers` says who is there to take those.
//!
//! For embedding, `progress` says how far the work has come and under which recipe, `planning` turns
//! the change log into jobs, `embeddings` stores each record's result in a log of its own, and `vectors`
//! keeps each text's vector once. `scans` has the kept files that are to be read again, and what OCR has
//! read of them.

pub(crate) mod embeddings;
pub(crate) mod jobs;
pub(crate) mod leases;
pub(crate) mod planning;
pub(crate) mod progress;
pub(crate) mod readings;
pub(crate) mod scans;
pub(crate) mod taking;
pub(crate) mod vectors;
pub(crate) mod workers;

const ROWS_PER_STATEMENT: usize = 250;
