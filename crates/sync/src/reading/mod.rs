//! From a signed link to a document's text. That needs no token, no budget and none of sync's settings,
//! so any server can do it.
//!
//! `document` downloads one and reads it. `offer` is what the server that syncs says to another, and what
//! it hears back. `taker` is that other server's side.

pub(crate) mod document;
pub(crate) mod offer;
pub(crate) mod taker;

use std::path::Path;

const MOST_READERS: usize = 4;

/// None if the system does not say.
pub(crate) fn free_bytes(folder: &Path) -> Option<u64> {
    fs4::available_space(folder).ok()
}

/// How many files a server that also searches reads at once.
pub(crate) fn readers_beside_search() -> usize {
    omnisearch_pdf::half_the_cores().min(MOST_READERS)
}
