//! Registering a client (RFC 7591).

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use jiff::Timestamp;
use omnisearch_core::{Code, printable};
use secrecy::ExposeSecret;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{CLIENT_AUTHENTICATION, Refusal, SCOPE, redirects, refuse};
use crate::app::App;
use crate::http::{ApiError, read_body};

const MOST_REDIRECTS: usize = 10;
const LONGEST_NAME: usize = 100;

#[derive(Deserialize)]
struct Registration {
    #[serde(default)]
    redirect_uris: Vec<String>,
    client_name: Option<String>,
    token_endpoint_auth_method: Option<String>,
}

#[utoipa::path(
    post, path = "/oauth/register",
    summary = "Register a client",
    request_body = Object,
    responses((status = 201, body = Object)),
)]
pub(crate) async fn register(
    State(app): State<App>,
    body: Body,
) -> std::result::Result<(StatusCode, Json<Value>), Refusal> {
    if app.registrations.check().is_err() {
        let refusal = ApiError::from(
            Code::RateLimited.because("Too many clients are registering. Try again shortly."),
        );
        return Err(refusal.retry_after(std::time::Duration::from_secs(1)).into());
    }
    let body = read_body(body, 16 << 10, "A registration may have at most 16 KiB.").await?;
    let asked: Registration = serde_json::from_slice(&body)
        .map_err(|error| refuse("invalid_client_metadata", error.to_string()))?;
    let uris = asked.redirect_uris;
    if !(1..=MOST_REDIRECTS).contains(&uris.len())
        || !uris.iter().all(|uri| redirects::is_acceptable(uri))
    {
        return Err(refuse(
            "invalid_redirect_uri",
            "Give 1 to 10 redirect_uris: https, http on loopback, or an app's own scheme, with no fragment.",
        ));
    }
    let method = asked.token_endpoint_auth_method.as_deref().unwrap_or("none");
    if !CLIENT_AUTHENTICATION.contains(&method) {
        return Err(refuse(
            "invalid_client_metadata",
            format!(
                "token_endpoint_auth_method must be one of: {}.",
                CLIENT_AUTHENTICATION.join(", ")
            ),
        ));
    }
    let name = asked
        .client_name
        .filter(|name| !name.trim().is_empty())
        .unwrap_or_else(|| "An unnamed client".to_owned());
    let (name, now) =
        (String::from_iter(printable(&name).chars().take(LONGEST_NAME)), Timestamp::now());
    let mut tx = app.store.write().await?;
    let (id, secret) = tx.register_client(&name, &uris, method != "none", now).await?;
    tx.commit().await?;

    let mut client = json!({
        "client_id": id,
        "client_id_issued_at": now.as_second(),
        "client_name": name,
        "redirect_uris": uris,
        "token_endpoint_auth_method": method,
        "grant_types": ["authorization_code", "refresh_token"],
        "response_types": ["code"],
        "scope": SCOPE,
    });
    if let Some(secret) = secret {
        (client["client_secret"], client["client_secret_expires_at"]) =
            (secret.expose_secret().into(), 0.into());
    }
    Ok((StatusCode::CREATED, Json(client)))
}
