use std::fmt::Display;
use std::time::Duration;

use axum::Json;
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use omnisearch_core::{Code, Error, printable};
use serde::Serialize;
use utoipa::ToSchema;

pub(crate) type Result<T> = std::result::Result<T, ApiError>;

/// A refusal on its way to becoming JSON.
#[derive(Debug)]
pub(crate) struct ApiError {
    pub error: Error,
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
        Self { header: (error.code == Code::Unauthenticated).then_some(challenge), error }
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
        use omnisearch_store::Error::{File, Full};
        if matches!(&error, Full)
            || matches!(&error, File(error) if error.kind() == std::io::ErrorKind::StorageFull)
        {
            return Code::DiskFull.because("The server's disk is full. Everything acknowledged before is safe; free some space and send this again.").into();
        }
        Code::Unavailable
            .because(
                "The database is not answering. Try again shortly; the server's log has the cause.",
            )
            .into()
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
        omnisearch_store::Error::Database(error.to_string()).into()
    }
}

impl From<std::io::Error> for ApiError {
    fn from(error: std::io::Error) -> Self {
        omnisearch_store::Error::File(error).into()
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let Error { code, message } = self.error;
        let status =
            StatusCode::from_u16(code.status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response =
            (status, Json(ErrorBody { error: Cause { code: code.name(), message } }))
                .into_response();
        response.headers_mut().extend(self.header);
        response
    }
}
