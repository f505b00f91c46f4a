use std::fmt::Display;
use std::time::Duration;

use axum::Json;
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use omnisearch_core::{Code, Error, printable};
use omnisearch_live::Pointer;
use serde::Serialize;
use tower_sessions::session_store::Error::Backend;
use utoipa::ToSchema;

pub(crate) type Result<T> = std::result::Result<T, ApiError>;

/// How a client of the routes knows the places that a [`Pointer`] can name.
pub(crate) const ROUTE_NAMES: [&str; 3] =
    ["GET /organizations", "GET /organizations/{org}/projects", "GET /api/sync"];

pub(crate) fn with_pointer(text: &str, see: Option<Pointer>, names: [&str; 3]) -> String {
    see.map_or_else(|| text.to_owned(), |see| format!("{text} {}", see.sentence(names)))
}

/// A refusal on its way to becoming JSON.
#[derive(Debug)]
pub(crate) struct ApiError {
    pub error: Error,
    pub see: Option<Pointer>,
    header: Option<(HeaderName, HeaderValue)>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct ErrorBody {
    error: Cause,
}

#[derive(Serialize, ToSchema)]
struct Cause {
    code: &'static str,
    /// Says what to do.
    message: String,
}

impl ApiError {
    /// The cause goes to the log and not to the caller.
    pub(crate) fn internal(cause: impl Display) -> Self {
        tracing::error!(cause = printable(&cause.to_string()), "a request failed");
        Code::Internal
            .because("Something went wrong on our side. Try again; the server's log has the cause.")
            .into()
    }

    pub(crate) fn challenge(self, parameters: &str) -> Self {
        let header = HeaderValue::from_str(&format!("Bearer {parameters}"))
            .ok()
            .map(|value| (header::WWW_AUTHENTICATE, value));
        Self { header: header.or(self.header), ..self }
    }

    /// Tells a client that is refused for its credentials where to get better ones.
    pub(crate) fn add_to_challenge(self, parameter: &str, scope: &str) -> Self {
        let challenge = self
            .header
            .as_ref()
            .filter(|(name, _)| name == header::WWW_AUTHENTICATE)
            .and_then(|(_, value)| value.to_str().ok());
        let parameters =
            match challenge.map(|challenge| challenge.trim_start_matches("Bearer").trim()) {
                None => return self,
                Some("") => format!("{parameter}, scope=\"{scope}\""),
                Some(given) => format!("{given}, {parameter}"),
            };
        self.challenge(&parameters)
    }

    pub(crate) fn retry_after(self, wait: Duration) -> Self {
        Self { header: Some((header::RETRY_AFTER, (wait.as_secs() + 1).into())), ..self }
    }
}

impl From<Error> for ApiError {
    fn from(error: Error) -> Self {
        let challenge = (header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        Self {
            header: (error.code == Code::Unauthenticated).then_some(challenge),
            see: None,
            error,
        }
    }
}

impl From<omnisearch_store::Error> for ApiError {
    fn from(error: omnisearch_store::Error) -> Self {
        if error.is_for_a_removed_project() {
            return Code::NotFound
                .because("The project was removed while this was being stored.")
                .into();
        }
        tracing::error!(%error, "a request could not use the database");
        store_refusal(&error).into()
    }
}

/// Each of these has another remedy, so they must not read alike.
fn store_refusal(error: &omnisearch_store::Error) -> Error {
    use omnisearch_store::Error::{Damaged, File, Full, WrongKey};
    let disk_full = "The server's disk is full. Everything acknowledged before is safe; free some space and send this again.";
    Code::Unavailable.because(match error {
        Full => return Code::DiskFull.because(disk_full),
        File(error) if error.kind() == std::io::ErrorKind::StorageFull => return Code::DiskFull.because(disk_full),
        File(_) => "The server could not read or write a file. Try again; its log has the cause.",
        Damaged(_) => "The database is damaged. The server's log says where; its admin may need to restore a backup.",
        WrongKey => "The server's secret key does not open what is stored. Its admin must restore OMNISEARCH_SECRET_KEY or secret.key.",
        _ => "The database is not answering. Try again shortly; the server's log has the cause.",
    })
}

impl From<omnisearch_live::Error> for ApiError {
    fn from(error: omnisearch_live::Error) -> Self {
        match error {
            omnisearch_live::Error::Refused(refusal) => {
                let error = Self { see: refusal.see, ..refusal.error.into() };
                refusal.retry_after.into_iter().fold(error, Self::retry_after)
            }
            omnisearch_live::Error::Store(error) => error.into(),
            other => Self::internal(other),
        }
    }
}

impl From<omnisearch_sync::Fault> for ApiError {
    fn from(fault: omnisearch_sync::Fault) -> Self {
        match fault {
            omnisearch_sync::Fault::Store(error) => error.into(),
            other => Self::internal(other),
        }
    }
}

impl From<tower_sessions::session::Error> for ApiError {
    fn from(error: tower_sessions::session::Error) -> Self {
        match error {
            // The library carries only text, so our session store has already worded the refusal.
            tower_sessions::session::Error::Store(Backend(message)) => {
                Code::Unavailable.because(message).into()
            }
            other => Self::internal(other),
        }
    }
}

impl From<std::io::Error> for ApiError {
    fn from(error: std::io::Error) -> Self {
        omnisearch_store::Error::File(error).into()
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let (code, message) =
            (self.error.code, with_pointer(&self.error.message, self.see, ROUTE_NAMES));
        let status =
            StatusCode::from_u16(code.status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response =
            (status, Json(ErrorBody { error: Cause { code: code.name(), message } }))
                .into_response();
        response.headers_mut().extend(self.header);
        response
    }
}

#[cfg(test)]
mod tests {
    use omnisearch_store::Error::{Damaged, Database, WrongKey};

    use super::*;

    #[test]
    fn a_refusal_names_what_is_wrong_with_the_database() {
        for (error, words) in [
            (Damaged("page"), "is damaged"),
            (WrongKey, "secret key"),
            (Database("timed out".into()), "not answering"),
        ] {
            let refusal = store_refusal(&error);
            assert!(
                refusal.code == Code::Unavailable && refusal.message.contains(words),
                "{refusal}"
            );
        }
    }
}
