//! Why a PDF could not be read, and the fixed limits.

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) const MAX_PAGES: usize = 10_000;
pub(crate) const MAX_OUTPUT_BYTES: u64 = 64 << 20;

/// Each message is meant to follow the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
pub enum Error {
    #[error("the file is not a PDF")]
    NotPdf,
    #[error("the PDF is damaged: {0}")]
    Damaged(String),
    #[error("the PDF is encrypted; save a copy that opens without a password")]
    Encrypted,
    #[error("reading the PDF took longer than the limit of {limit:?}")]
    TooSlow { limit: Duration },
    #[error("reading the PDF needs more memory than the limit of {} MiB", limit_bytes >> 20)]
    TooMuchMemory { limit_bytes: u64 },
    #[error("the PDF has more pages than the limit of {MAX_PAGES}; split it")]
    TooManyPages,
    #[error("the PDF has more text than the limit of {} MiB; split it", MAX_OUTPUT_BYTES >> 20)]
    TooMuchText,
    #[error("could not start reading the PDF: {0}")]
    CouldNotStart(String),
}
