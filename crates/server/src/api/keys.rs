//! A person's own API keys.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use jiff::Timestamp;
use omnisearch_core::Code;
use omnisearch_store::{ApiKey, Subject};
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::app::App;
use crate::auth::Caller;
use crate::http::{Body, Ids, Result};
use omnisearch_live::Time;

const MOST_KEYS: usize = 50;
const LONGEST_LABEL: usize = 100;

#[derive(Deserialize, ToSchema)]
pub(crate) struct NewKey {
    label: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ListedKey {
    id: String,
    label: Option<String>,
    created_at: Time,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct CreatedKey {
    id: String,
    /// Shown only this once.
    key: String,
}

/// Those that they made, and those that an admin made for their address.
async fn own_keys(app: &App, caller: &Caller) -> Result<Vec<ApiKey>> {
    let subjects = [
        Some(Subject::Person(caller.person.id)),
        caller.person.verified_email.clone().map(Subject::Email),
    ];
    let mut keys = app.store.keys().await?;
    keys.retain(|key| subjects.iter().flatten().any(|subject| *subject == key.subject));
    Ok(keys)
}

#[utoipa::path(
    get, path = "/api/keys",
    summary = "List your API keys",
    responses((status = 200, body = [ListedKey])),
)]
pub(crate) async fn list(State(app): State<App>, caller: Caller) -> Result<Json<Vec<ListedKey>>> {
    let show =
        |key: ApiKey| ListedKey { id: key.id, label: key.label, created_at: key.created_at.into() };
    Ok(Json(own_keys(&app, &caller).await?.into_iter().map(show).collect()))
}

/// Only from a browser: a key or a token that could make keys would outlive its own revocation.
#[utoipa::path(
    post, path = "/api/keys",
    summary = "Create an API key",
    request_body = NewKey,
    responses((status = 201, body = CreatedKey)),
)]
pub(crate) async fn create(
    State(app): State<App>,
    caller: Caller,
    Body(new): Body<NewKey>,
) -> Result<(StatusCode, Json<CreatedKey>)> {
    caller.require_browser()?;
    if new.label.as_ref().is_some_and(|label| label.chars().count() > LONGEST_LABEL) {
        return Err(Code::InvalidBody
            .because(format!("label may have at most {LONGEST_LABEL} characters."))
            .into());
    }
    if own_keys(&app, &caller).await?.len() >= MOST_KEYS {
        return Err(Code::InvalidBody
            .because(format!("You have {MOST_KEYS} keys, which is the most. Revoke one first."))
            .into());
    }
    let mut tx = app.store.write().await?;
    let (id, key) = tx
        .create_key(&Subject::Person(caller.person.id), new.label.as_deref(), Timestamp::now())
        .await?;
    tx.audit(Some(caller.person.id), "key.create", &id).await?;
    tx.commit().await?;
    Ok((StatusCode::CREATED, Json(CreatedKey { id, key: key.expose_secret().to_owned() })))
}

#[utoipa::path(
    delete, path = "/api/keys/{id}",
    summary = "Revoke an API key",
    responses((status = 204)),
)]
pub(crate) async fn revoke(
    State(app): State<App>,
    caller: Caller,
    Ids(id): Ids<String>,
) -> Result<StatusCode> {
    if own_keys(&app, &caller).await?.iter().all(|key| key.id != id) {
        return Err(Code::NotFound
            .because("You have no such key. GET /api/keys lists yours.")
            .into());
    }
    let mut tx = app.store.write().await?;
    tx.revoke_key(&id).await?;
    tx.audit(Some(caller.person.id), "key.revoke", &id).await?;
    tx.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}
