//! Our own OAuth server, through which an AI client gets to read as one person.
//!
//! Its tokens are opaque, stored hashed and read-only. Autodesk's never leave this server. A
//! client finds us through `metadata`, registers in `clients`, sends the person to `authorize`, and
//! trades the code in `token`. People see and end their consents in `connected`.

pub(crate) mod authorize;
pub(crate) mod clients;
pub(crate) mod connected;
pub(crate) mod metadata;
mod redirects;
pub(crate) mod token;

use std::collections::HashMap;

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::json;
use url::Url;

use crate::config::Config;
use crate::http::ApiError;

pub(crate) const SCOPE: &str = "search";
const CLIENT_AUTHENTICATION: [&str; 3] = ["none", "client_secret_basic", "client_secret_post"];

/// OAuth has an error shape of its own.
pub(crate) enum Refusal {
    OAuth(&'static str, String),
    Ours(ApiError),
}

fn refuse(code: &'static str, description: impl Into<String>) -> Refusal {
    Refusal::OAuth(code, description.into())
}

impl<E: Into<ApiError>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self::Ours(error.into())
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let (code, description) = match self {
            Self::OAuth(code, description) => (code, description),
            Self::Ours(error) => return error.into_response(),
        };
        let body = Json(json!({"error": code, "error_description": description}));
        match code {
            "invalid_client" => (
                StatusCode::UNAUTHORIZED,
                [(header::WWW_AUTHENTICATE, "Basic realm=\"omnisearch\"")],
                body,
            )
                .into_response(),
            _ => (StatusCode::BAD_REQUEST, body).into_response(),
        }
    }
}

/// Clients name the resource by the MCP URL or by the server's, or not at all.
fn is_our_resource(config: &Config, named: Option<&str>) -> bool {
    let is_ours = |url: Url| {
        url.origin() == config.public_url.origin()
            && matches!(&url[url::Position::BeforePath..], "/" | "/mcp" | "/mcp/")
    };
    named.is_none_or(|named| Url::parse(named).is_ok_and(is_ours))
}

/// A form or a query. OAuth counts an empty value as missing, and a repeated one as an error.
struct Fields(HashMap<String, String>);

impl Fields {
    fn parse(encoded: &[u8]) -> Option<Self> {
        let mut fields = HashMap::new();
        let mut pairs = url::form_urlencoded::parse(encoded)
            .into_owned()
            .filter(|(_, value)| !value.is_empty());
        pairs.all(|(name, value)| fields.insert(name, value).is_none()).then_some(Self(fields))
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }
}
