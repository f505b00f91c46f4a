//! How sync stands, and asking for a pass.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use omnisearch_live::Time;
use omnisearch_sync::{ModuleStatus, Status};
use schemars::JsonSchema;
use serde::Serialize;
use utoipa::ToSchema;

use crate::app::App;
use crate::auth::{Admin, Caller};
use crate::http::Result;

const INDEX_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Serialize, ToSchema)]
pub(crate) struct Started {
    busy: bool,
    notice: Option<&'static str>,
}

#[derive(Serialize, JsonSchema, ToSchema)]
pub(crate) struct SyncStatus {
    /// Until all that was asked for is searchable or has failed.
    busy: bool,
    notice: Option<String>,
    pub projects: Vec<ModuleRow>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Overview {
    projects: Vec<ModuleRow>,
}

#[derive(Serialize, JsonSchema, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ModuleRow {
    org_id: String,
    project_id: String,
    pub project_name: String,
    module: String,
    /// `pending`, `syncing`, `ok`, `failed` or `unavailable`.
    state: &'static str,
    items: u64,
    awaiting_details: u64,
    seconds_left: Option<u64>,
    last_success_at: Option<Time>,
    error: Option<String>,
}

/// Someone with no working link has nothing to pass over. The answer says so.
#[utoipa::path(
    post, path = "/api/sync",
    summary = "Start a full pass",
    responses((status = 202, body = Started)),
)]
pub(crate) async fn sync_now(
    State(app): State<App>,
    caller: Caller,
) -> Result<(StatusCode, Json<Started>)> {
    let started = match &app.engine {
        Some(engine) => engine.request_pass(caller.person.id).await?,
        None => false,
    };
    let notice = (!started).then_some("There is nothing to sync until you sign in with Autodesk.");
    Ok((StatusCode::ACCEPTED, Json(Started { busy: started, notice })))
}

#[utoipa::path(
    get, path = "/api/sync",
    summary = "Show your sync's progress",
    responses((status = 200, body = SyncStatus)),
)]
pub(crate) async fn sync_status(
    State(app): State<App>,
    caller: Caller,
) -> Result<Json<SyncStatus>> {
    status_of(&app, &caller).await.map(Json)
}

pub(crate) async fn status_of(app: &App, caller: &Caller) -> Result<SyncStatus> {
    let status = match &app.engine {
        Some(engine) => engine.status(caller.person.id).await?,
        None => Status::default(),
    };
    let busy = status.busy || !app.live.catch_up(INDEX_PATIENCE).await?;
    Ok(SyncStatus {
        busy,
        notice: status.notice,
        projects: status.modules.into_iter().map(row).collect(),
    })
}

#[utoipa::path(
    get, path = "/api/admin/sync",
    summary = "Show every project's sync",
    responses((status = 200, body = Overview)),
)]
pub(crate) async fn overview(State(app): State<App>, _: Admin) -> Result<Json<Overview>> {
    let modules = match &app.engine {
        Some(engine) => engine.overview().await?,
        None => Vec::new(),
    };
    Ok(Json(Overview { projects: modules.into_iter().map(row).collect() }))
}

fn row(status: ModuleStatus) -> ModuleRow {
    ModuleRow {
        org_id: status.project.org.id.to_string(),
        project_id: status.project.id.to_string(),
        project_name: status.project.name,
        module: status.module.to_string(),
        state: status.state.name(),
        items: status.items,
        awaiting_details: status.awaiting_details,
        seconds_left: status.time_left.map(|left| left.as_secs()),
        last_success_at: status.last_success_at.map(Time::from),
        error: status.error,
    }
}
