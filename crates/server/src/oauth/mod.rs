//! Our own OAuth server, through which an AI client gets to read as one person.
//!
//! Its tokens are opaque, stored hashed and read-only. Autodesk's never leave this server.

mod authorize;
mod clients;
mod connected;
mod redirects;
mod token;

use std::collections::HashMap;

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};
use url::Url;

pub(crate) use authorize::{ask, decide};
pub(crate) use clients::{register, registration_limiter};
pub(crate) use connected::{ConnectedClient, connected, disconnect};
pub(crate) use token::{issue, revoke};

use crate::Config;
use crate::app::App;
use crate::error::ApiError;

pub(crate) const SCOPE: &str = "search";
pub(crate) const METADATA_PATH: &str = "/.well-known/oauth-protected-resource/mcp";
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

/// The one resource that our tokens are for.
pub(crate) fn resource(config: &Config) -> String {
    format!("{}/mcp", config.origin())
}

/// Clients name it by the MCP URL or by the server's, or not at all.
fn is_our_resource(config: &Config, named: Option<&str>) -> bool {
    let is_ours = |url: Url| {
        url.origin() == config.public_url.origin()
            && matches!(&url[url::Position::BeforePath..], "/" | "/mcp" | "/mcp/")
    };
    named.is_none_or(|named| Url::parse(named).is_ok_and(is_ours))
}

/// RFC 9728.
pub(crate) async fn resource_metadata(State(app): State<App>) -> Json<Value> {
    Json(json!({
        "resource": resource(&app.config),
        "resource_name": "omnisearch",
        "authorization_servers": [app.config.origin()],
        "scopes_supported": [SCOPE],
        "bearer_methods_supported": ["header"],
    }))
}

/// RFC 8414.
pub(crate) async fn server_metadata(State(app): State<App>) -> Json<Value> {
    let issuer = app.config.origin();
    Json(json!({
        "authorization_endpoint": format!("{issuer}/oauth/authorize"),
        "token_endpoint": format!("{issuer}/oauth/token"),
        "registration_endpoint": format!("{issuer}/oauth/register"),
        "revocation_endpoint": format!("{issuer}/oauth/revoke"),
        "issuer": issuer,
        "scopes_supported": [SCOPE],
        "response_types_supported": ["code"],
        "grant_types_supported": ["authorization_code", "refresh_token", "client_credentials"],
        "code_challenge_methods_supported": ["S256"],
        "token_endpoint_auth_methods_supported": CLIENT_AUTHENTICATION,
        "revocation_endpoint_auth_methods_supported": CLIENT_AUTHENTICATION,
        "authorization_response_iss_parameter_supported": true,
    }))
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
