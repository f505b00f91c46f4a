//! Refusals, in the error format of each Autodesk service.

use super::reply::Reply;
use axum::http::StatusCode;
use serde_json::json;

#[derive(Debug)]
pub(crate) struct Refusal {
    status: u16,
    /// Set by the gateway and by OAuth, whose codes do not follow from the status.
    code: Option<&'static str>,
    message: String,
}

impl Refusal {
    pub(crate) fn new(status: u16, message: impl Into<String>) -> Self {
        Self { status, code: None, message: message.into() }
    }

    pub(crate) fn coded(status: u16, code: &'static str, message: impl Into<String>) -> Self {
        Self { code: Some(code), ..Self::new(status, message) }
    }

    pub(crate) fn bad_request(message: impl Into<String>) -> Self {
        Self::new(400, message)
    }

    pub(crate) fn unsupported(kind: &str, name: &str) -> Self {
        Self::bad_request(format!("{kind} {name:?} is not supported"))
    }

    pub(crate) fn forbidden(message: impl Into<String>) -> Self {
        Self::new(403, message)
    }

    pub(crate) fn not_found(message: impl Into<String>) -> Self {
        Self::new(404, message)
    }

    /// Words the refusal as the service at `path` would.
    pub(crate) fn into_reply(self, path: &str) -> Reply {
        let Self { status, code, message } = self;
        let reason = StatusCode::from_u16(status).ok().and_then(|code| code.canonical_reason());
        let reason = reason.unwrap_or("Error");
        let constant = reason.to_uppercase().replace(' ', "_");
        let body = match code {
            Some(code) if path.starts_with("/authentication/") => {
                json!({"error": code, "error_description": message})
            }
            None if path.starts_with("/construction/issues/") => json!({
                "errorCode": format!("ISSUES_SERVICE_{constant}"),
                "title": reason,
                "details": [{"message": message}],
            }),
            None if path.starts_with("/project/") || path.starts_with("/data/") => json!({
                "jsonapi": {"version": "1.0"},
                "errors": [{
                    "status": status.to_string(), "code": constant,
                    "title": reason, "detail": message,
                }],
            }),
            _ => json!({
                "developerMessage": message, "userMessage": "",
                "errorCode": code.unwrap_or(&constant), "more info": "",
            }),
        };
        Reply::json_with_status(status, body)
    }
}
