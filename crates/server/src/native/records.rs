//! One record, whole.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use omnisearch_core::{Code, Source};
use serde::Deserialize;
use serde_json::Value;

use super::until_searchable;
use crate::app::App;
use crate::auth::Admin;
use crate::auth::Caller;
use crate::error::Result;
use crate::extract::{Ids, Parameters};
use crate::reading::{Reading, whole_record};

#[derive(Deserialize)]
pub(crate) struct Wanted {
    /// Marks this query's matches.
    q: Option<String>,
    pages: Option<String>,
}

pub(crate) async fn get_record(
    State(app): State<App>,
    caller: Caller,
    Ids((org, id)): Ids<(String, String)>,
    Parameters(wanted): Parameters<Wanted>,
) -> Result<Json<Value>> {
    let query = wanted.q.map(|query| query.chars().take(500).collect());
    whole_record(&app, &caller, (&org, &id), &wanted.pages.unwrap_or_default(), query)
        .await
        .map(Json)
}

pub(crate) async fn delete_record(
    State(app): State<App>,
    Admin(caller): Admin,
    Ids((org, id)): Ids<(String, String)>,
) -> Result<StatusCode> {
    let reading = Reading::open(&app, &caller, &org, &id).await?;
    if reading.record.source == Source::Acc || reading.is_project() {
        return Err(Code::Forbidden.because("Only native records can be deleted. Change ACC's items in ACC, and archive a project.").into());
    }
    let mut tx = app.store.write().await?;
    tx.withdraw_record(&reading.record.id).await?;
    tx.audit(
        Some(caller.person.id),
        "record.delete",
        &format!("{org}/{}", reading.record.source_id),
    )
    .await?;
    tx.commit().await?;
    until_searchable(&app).await?;
    Ok(StatusCode::NO_CONTENT)
}
