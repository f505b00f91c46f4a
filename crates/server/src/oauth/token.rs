//! Issuing and revoking tokens.

use std::time::Duration;

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use jiff::Timestamp;
use omnisearch_store::{Consent, TokenKind, Tx};
use secrecy::ExposeSecret;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::{Fields, Refusal, SCOPE, is_our_resource, refuse};
use crate::app::App;
use crate::http::read_body;

const REFRESH_LIFETIME: Duration = Duration::from_secs(30 * 86_400);

type Outcome<T> = Result<T, Refusal>;

async fn form(body: Body) -> Outcome<Fields> {
    let body = read_body(body, 16 << 10, "This form may have at most 16 KiB.").await?;
    Fields::parse(&body).ok_or_else(|| refuse("invalid_request", "A parameter is repeated."))
}

fn required<'a>(form: &'a Fields, name: &str) -> Outcome<&'a str> {
    form.get(name)
        .ok_or_else(|| refuse("invalid_request", format!("Send {name} in a form-encoded body.")))
}

/// The client's id and secret, from Basic authentication or from the form.
fn credentials(headers: &HeaderMap, form: &Fields) -> (String, Option<String>) {
    let basic = || {
        let encoded = headers.get(header::AUTHORIZATION)?.to_str().ok()?.strip_prefix("Basic ")?;
        let decoded = String::from_utf8(STANDARD.decode(encoded).ok()?).ok()?;
        decoded.split_once(':').map(|(id, secret)| (id.to_owned(), Some(secret.to_owned())))
    };
    basic().unwrap_or_else(|| {
        (
            form.get("client_id").unwrap_or_default().to_owned(),
            form.get("client_secret").map(str::to_owned),
        )
    })
}

#[utoipa::path(
    post, path = "/oauth/token",
    summary = "Get tokens",
    request_body(content = Object, content_type = "application/x-www-form-urlencoded"),
    responses((status = 200, body = Object)),
)]
pub(crate) async fn issue(
    State(app): State<App>,
    headers: HeaderMap,
    body: Body,
) -> Outcome<Json<Value>> {
    let form = form(body).await?;
    let (client, secret) = credentials(&headers, &form);
    if !is_our_resource(&app.config, form.get("resource")) {
        return Err(refuse("invalid_target", "resource must be this server's MCP URL."));
    }
    let (kind, token) = match required(&form, "grant_type")? {
        "authorization_code" => (TokenKind::Code, required(&form, "code")?),
        "refresh_token" => (TokenKind::Refresh, required(&form, "refresh_token")?),
        "client_credentials" => return for_key(&app, &client, secret.as_deref()).await,
        _ => {
            return Err(refuse(
                "unsupported_grant_type",
                "Use authorization_code, refresh_token or client_credentials.",
            ));
        }
    };
    if !app
        .store
        .oauth_client(&client)
        .await?
        .is_some_and(|client| client.accepts(secret.as_deref()))
    {
        return Err(refuse(
            "invalid_client",
            "The client is unknown or its secret is wrong. Register again.",
        ));
    }

    let invalid = || {
        refuse(
            "invalid_grant",
            "It is unknown, expired, used or revoked, or does not fit this request. Authorize again.",
        )
    };
    let now = Timestamp::now();
    // Anyone can register a client, and must not hold up writers with made-up tokens.
    let fits = |consent: Consent| {
        consent.client == client && consent.resource == app.config.oauth_resource()
    };
    if !app.store.consent_behind(token, kind, now).await?.is_some_and(fits) {
        return Err(invalid());
    }
    let mut tx = app.store.write().await?;
    let (consent, spent_before) = tx.spend_token(token, kind, now).await?.ok_or_else(invalid)?;
    let is_sound = match kind {
        TokenKind::Code => spent_before.is_none() && proves(&form, &consent),
        // Two of a client's processes may refresh at once. Later reuse means that it was stolen.
        _ => spent_before.is_none_or(|spent| now < spent + app.config.refresh_grace),
    };
    if !is_sound {
        tx.revoke_consent(&consent.id).await?;
        tx.commit().await?;
        return Err(invalid());
    }
    let mut tokens = access_token(&app, &mut tx, &consent.id).await?;
    tokens["refresh_token"] = tx
        .issue_token(&consent.id, TokenKind::Refresh, now, now + REFRESH_LIFETIME)
        .await?
        .expose_secret()
        .into();
    tx.commit().await?;
    Ok(Json(tokens))
}

fn proves(form: &Fields, consent: &Consent) -> bool {
    let is_verifier =
        |verifier| URL_SAFE_NO_PAD.encode(Sha256::digest(verifier)) == consent.challenge;
    form.get("code_verifier").is_some_and(is_verifier)
        && form.get("redirect_uri").is_none_or(|uri| uri == consent.redirect_uri)
}

/// An API key serves as client credentials: its id, and the key as the secret.
async fn for_key(app: &App, id: &str, secret: Option<&str>) -> Outcome<Json<Value>> {
    let key = app.store.key(secret.unwrap_or_default()).await?.filter(|key| key.id == id);
    let key = key.ok_or_else(|| {
        refuse("invalid_client", "Give an API key's id as client_id, and the key as client_secret.")
    })?;
    if let Some(holder) = app.store.resolve(&key.subject).await? {
        app.requests.charge(holder)?;
    }
    let consent = Consent {
        id: String::new(),
        client: key.id,
        subject: key.subject,
        resource: app.config.oauth_resource(),
        redirect_uri: String::new(),
        challenge: String::new(),
        created_at: Timestamp::now(),
        used_at: None,
    };
    let mut tx = app.store.write().await?;
    let consent = tx.add_consent(&consent).await?;
    let token = access_token(app, &mut tx, &consent).await?;
    tx.commit().await?;
    Ok(Json(token))
}

async fn access_token(app: &App, tx: &mut Tx, consent: &str) -> Outcome<Value> {
    let (now, lifetime) = (Timestamp::now(), app.config.token_lifetime);
    let token = tx.issue_token(consent, TokenKind::Access, now, now + lifetime).await?;
    Ok(
        json!({"access_token": token.expose_secret(), "token_type": "Bearer", "expires_in": lifetime.as_secs(), "scope": SCOPE}),
    )
}

/// RFC 7009: an unknown token gets the same answer.
#[utoipa::path(
    post, path = "/oauth/revoke",
    summary = "Revoke a token",
    request_body(content = Object, content_type = "application/x-www-form-urlencoded"),
    responses((status = 200)),
)]
pub(crate) async fn revoke(State(app): State<App>, body: Body) -> Outcome<StatusCode> {
    let form = form(body).await?;
    let token = required(&form, "token")?;
    // Anyone can call this, and must not hold up writers with made-up tokens.
    if app.store.has_token(token).await? {
        let mut tx = app.store.write().await?;
        tx.revoke_token(token).await?;
        tx.commit().await?;
    }
    Ok(StatusCode::OK)
}
