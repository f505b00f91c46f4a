use std::time::Duration;

/// Why a request gave no usable reply. Autodesk's error bodies are undocumented, so only the
/// status counts. No variant holds a token or any content.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("Autodesk did not accept the access token (401)")]
    Unauthorized,
    /// Autodesk uses 403 and 404 interchangeably.
    #[error("Autodesk refused access ({0})")]
    Denied(u16),
    #[error("Autodesk's rate limit was reached (429)")]
    RateLimited { retry_after: Option<Duration> },
    #[error("Autodesk rejected the request ({0})")]
    Rejected(u16),
    #[error("Autodesk had a fault ({status})")]
    Fault { status: u16, retry_after: Option<Duration> },
    #[error("Autodesk did not answer in time")]
    TimedOut,
    #[error("Autodesk could not be reached: {0}")]
    Unreachable(String),
    #[error("Autodesk's reply could not be read: {0}")]
    Unreadable(&'static str),
    #[error("Autodesk's reply was larger than 128 MiB")]
    TooLarge,
    /// The code or refresh token is spent, expired or revoked.
    #[error("Autodesk no longer accepts this sign-in")]
    InvalidGrant,
    #[error("Autodesk did not accept the app; check APS_CLIENT_ID and APS_CLIENT_SECRET")]
    InvalidClient,
    #[error(
        "Autodesk did not accept the service account; check SSA_ID, SSA_KEY_ID, SSA_KEY_PATH and this machine's clock, and that SSA_CLIENT_ID and SSA_CLIENT_SECRET name the app that owns it"
    )]
    InvalidServiceAccount,
}

impl Error {
    /// Whether the same request may well succeed a moment later.
    pub fn is_transient(&self) -> bool {
        matches!(
            self,
            Self::RateLimited { .. }
                | Self::Fault { .. }
                | Self::TimedOut
                | Self::Unreachable(_)
                | Self::Unreadable(_)
        )
    }

    pub(crate) fn from_status(status: u16, retry_after: Option<Duration>) -> Self {
        match status {
            401 => Self::Unauthorized,
            403 | 404 | 410 => Self::Denied(status),
            408 => Self::TimedOut,
            429 => Self::RateLimited { retry_after },
            500.. => Self::Fault { status, retry_after },
            _ => Self::Rejected(status),
        }
    }
}

impl From<reqwest::Error> for Error {
    fn from(error: reqwest::Error) -> Self {
        if error.is_timeout() {
            return Self::TimedOut;
        }
        if error.is_body() || error.is_decode() {
            return Self::Unreadable("it was cut off");
        }
        let error = error.without_url();
        let mut cause: &dyn std::error::Error = &error;
        while let Some(deeper) = cause.source() {
            cause = deeper;
        }
        Self::Unreachable(cause.to_string())
    }
}
