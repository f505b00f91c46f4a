//! The documents from which a client learns how to sign in.

use axum::Json;
use axum::extract::State;
use serde_json::{Value, json};

use super::{CLIENT_AUTHENTICATION, SCOPE};
use crate::app::App;
use crate::http::RESOURCE_METADATA_PATH;

#[utoipa::path(
    get, path = RESOURCE_METADATA_PATH,
    summary = "RFC 9728 metadata",
    responses((status = 200, body = Object)),
)]
pub(crate) async fn resource_metadata(State(app): State<App>) -> Json<Value> {
    Json(json!({
        "resource": app.config.oauth_resource(),
        "resource_name": "omnisearch",
        "authorization_servers": [app.config.origin()],
        "scopes_supported": [SCOPE],
        "bearer_methods_supported": ["header"],
    }))
}

#[utoipa::path(
    get, path = "/.well-known/oauth-protected-resource",
    summary = "The same, for clients that leave the path out",
    responses((status = 200, body = Object)),
)]
pub(crate) async fn resource_metadata_at_root(app: State<App>) -> Json<Value> {
    resource_metadata(app).await
}

#[utoipa::path(
    get, path = "/.well-known/oauth-authorization-server",
    summary = "RFC 8414 metadata",
    responses((status = 200, body = Object)),
)]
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
