//! Why a file could not be read, and the fixed limits.

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) const MAX_PAGES: usize = 10_000;
pub(crate) const MAX_OUTPUT_BYTES: u64 = 64 << 20;
/// Of one file, with all that is attached to it or packed in it.
pub(crate) const MAX_UNPACKED_BYTES: u64 = 512 << 20;
/// An attachment of an e-mail is at depth 1.
pub(crate) const MAX_DEPTH: usize = 5;
pub(crate) const MAX_MEMBERS: usize = 10_000;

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

/// Why a file of any format could not be read or drawn. Each message is meant to follow its name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Fault {
    /// What is wrong with a PDF as a PDF.
    #[error(transparent)]
    Pdf(Error),
    #[error("it is damaged: {0}")]
    Damaged(String),
    #[error("it is encrypted; save a copy that opens without a password")]
    Encrypted,
    #[error("{0}")]
    PastLimit(String),
    #[error("reading it took longer than the limit of {limit:?}")]
    TooSlow { limit: Duration },
    #[error("it has no such page")]
    NoSuchPage,
    #[error("could not start reading it: {0}")]
    CouldNotStart(String),
}

impl Fault {
    /// A library's message can quote any amount of the file.
    pub(crate) fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(crate::words::one_line(&cause.to_string()).chars().take(160).collect())
    }

    pub(crate) fn unpacks_too_far() -> Self {
        let limit = MAX_UNPACKED_BYTES >> 20;
        Self::PastLimit(format!("it unpacks to more than the limit of {limit} MiB; split it"))
    }

    pub(crate) fn too_much_text() -> Self {
        let limit = MAX_OUTPUT_BYTES >> 20;
        Self::PastLimit(format!("it has more text than the limit of {limit} MiB; split it"))
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::TooSlow { limit } => Self::TooSlow { limit },
            Error::CouldNotStart(cause) => Self::CouldNotStart(cause),
            Error::TooMuchText => Self::too_much_text(),
            Error::TooMuchMemory { limit_bytes } => Self::PastLimit(format!(
                "reading it needs more memory than the limit of {} MiB",
                limit_bytes >> 20
            )),
            other => Self::Pdf(other),
        }
    }
}
