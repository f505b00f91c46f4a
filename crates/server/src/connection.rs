//! The caller, their link to Autodesk, and how their sync stands.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use omnisearch_core::Code;
use omnisearch_store::Subject;
use omnisearch_sync::{ModuleStatus, Status};
use serde_json::{Value, json};

use crate::app::App;
use crate::auth::Caller;
use crate::error::Result;

const INDEX_PATIENCE: Duration = Duration::from_secs(2);

pub(crate) async fn me(Caller { person, is_admin, .. }: Caller) -> Json<Value> {
    Json(json!({
        "id": person.autodesk_id.unwrap_or_else(|| person.id.0.to_string()),
        "name": person.name,
        "email": person.email,
        "role": if is_admin { "admin" } else { "member" },
        "acc": person.connection.name(),
    }))
}

pub(crate) async fn disconnect(State(app): State<App>, caller: Caller) -> Result<StatusCode> {
    if caller.person.subject == Some(Subject::ServiceAccount) {
        return Err(Code::Forbidden
            .because("The service account is disconnected by removing its SSA_ settings.")
            .into());
    }
    let engine = app.engine.as_ref().ok_or_else(|| {
        Code::NotConnected
            .because("This server is not set up for Autodesk; ask its admin to set APS_CLIENT_ID.")
    })?;
    engine.disconnect(caller.person.id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Someone with no working link has nothing to pass over. The answer says so.
pub(crate) async fn sync_now(
    State(app): State<App>,
    caller: Caller,
) -> Result<(StatusCode, Json<Value>)> {
    let started = match &app.engine {
        Some(engine) => engine.request_pass(caller.person.id).await?,
        None => false,
    };
    let notice = (!started).then_some("There is nothing to sync until you sign in with Autodesk.");
    Ok((StatusCode::ACCEPTED, Json(json!({"busy": started, "notice": notice}))))
}

pub(crate) async fn sync_status(State(app): State<App>, caller: Caller) -> Result<Json<Value>> {
    status_of(&app, &caller).await.map(Json)
}

pub(crate) async fn status_of(app: &App, caller: &Caller) -> Result<Value> {
    let status = match &app.engine {
        Some(engine) => engine.status(caller.person.id).await?,
        None => Status::default(),
    };
    let busy = status.busy || !app.follower.catch_up(INDEX_PATIENCE).await?;
    let projects: Vec<_> = status.modules.iter().map(module).collect();
    Ok(json!({"busy": busy, "notice": status.notice, "projects": projects}))
}

pub(crate) async fn overview(State(app): State<App>, caller: Caller) -> Result<Json<Value>> {
    caller.require_admin()?;
    let modules = match &app.engine {
        Some(engine) => engine.overview().await?,
        None => Vec::new(),
    };
    Ok(Json(json!({"projects": modules.iter().map(module).collect::<Vec<_>>()})))
}

fn module(status: &ModuleStatus) -> Value {
    json!({
        "orgId": status.project.org.id,
        "projectId": status.project.id,
        "projectName": status.project.name,
        "module": status.module,
        "state": status.state.name(),
        "items": status.items,
        "awaitingDetails": status.awaiting_details,
        "secondsLeft": status.time_left.map(|left| left.as_secs()),
        "lastSuccessAt": status.last_success_at.map(|time| format!("{time:.3}")),
        "error": status.error,
    })
}
