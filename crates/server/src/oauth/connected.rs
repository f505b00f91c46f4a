//! The clients that a person has let in.

use super::redirects;
use crate::app::App;
use crate::auth::Caller;
use crate::http::{Ids, Result};
use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use omnisearch_core::Code;
use omnisearch_live::Time;
use omnisearch_store::Subject;

#[derive(serde::Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ConnectedClient {
    id: String,
    name: String,
    redirects_to: String,
    created_at: Time,
    last_used_at: Option<Time>,
}

#[utoipa::path(
    get, path = "/api/clients",
    summary = "List your connected AI clients",
    responses((status = 200, body = [ConnectedClient])),
)]
pub(crate) async fn connected(
    State(app): State<App>,
    caller: Caller,
) -> Result<Json<Vec<ConnectedClient>>> {
    let consents = app.store.consents_of(&Subject::Person(caller.person.id)).await?;
    let clients = consents.into_iter().map(|(consent, name)| ConnectedClient {
        id: consent.id,
        name,
        redirects_to: redirects::describe(&consent.redirect_uri),
        created_at: consent.created_at.into(),
        last_used_at: consent.used_at.map(Time::from),
    });
    Ok(Json(clients.collect()))
}

#[utoipa::path(
    delete, path = "/api/clients/{id}",
    summary = "Disconnect an AI client",
    responses((status = 204)),
)]
pub(crate) async fn disconnect(
    State(app): State<App>,
    caller: Caller,
    Ids(id): Ids<String>,
) -> Result<StatusCode> {
    if app
        .store
        .consents_of(&Subject::Person(caller.person.id))
        .await?
        .iter()
        .all(|(consent, _)| consent.id != id)
    {
        return Err(Code::NotFound
            .because("You have no such client. GET /api/clients lists yours.")
            .into());
    }
    let mut tx = app.store.write().await?;
    tx.revoke_consent(&id).await?;
    tx.audit(Some(caller.person.id), "consent.revoke", &id).await?;
    tx.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}
