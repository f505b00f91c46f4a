use std::time::Duration;

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("{}", .0.error)]
    Refused(Refusal),
    #[error(transparent)]
    Store(#[from] omnisearch_store::Error),
    #[error(transparent)]
    Index(#[from] omnisearch_search::Error),
    #[error("work on another thread broke off")]
    BrokeOff(#[from] tokio::task::JoinError),
}

/// Something that the caller can put right.
#[derive(Debug)]
#[non_exhaustive]
pub struct Refusal {
    pub error: omnisearch_core::Error,
    pub see: Option<Pointer>,
    pub retry_after: Option<Duration>,
}

/// Where the caller finds out more. Each transport has its own name for it, a route or a tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pointer {
    Organizations,
    Projects,
    SyncStatus,
}

impl Pointer {
    /// The sentence that sends the caller there. `names` are those of the variants, in order.
    pub fn sentence(self, [organizations, projects, sync_status]: [&str; 3]) -> String {
        match self {
            Self::Organizations => format!("{organizations} lists yours."),
            Self::Projects => format!("{projects} lists yours."),
            Self::SyncStatus => format!("{sync_status} says why; signing in again usually helps."),
        }
    }
}

impl Error {
    pub(crate) fn pointing_to(see: Pointer, error: omnisearch_core::Error) -> Self {
        Self::Refused(Refusal { error, see: Some(see), retry_after: None })
    }

    pub(crate) fn unavailable_for(wait: Duration, message: &str) -> Self {
        let error = omnisearch_core::Code::Unavailable.because(message);
        Self::Refused(Refusal { error, see: None, retry_after: Some(wait) })
    }
}

impl From<omnisearch_core::Error> for Error {
    fn from(error: omnisearch_core::Error) -> Self {
        Self::Refused(Refusal { error, see: None, retry_after: None })
    }
}
