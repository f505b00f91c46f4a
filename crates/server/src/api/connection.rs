//! The caller, and their link to Autodesk.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use omnisearch_core::Code;
use omnisearch_store::Subject;
use serde::Serialize;
use utoipa::ToSchema;

use crate::app::App;
use crate::auth::Caller;
use crate::http::Result;

#[derive(Serialize, ToSchema)]
pub(crate) struct Me {
    id: String,
    name: String,
    email: Option<String>,
    /// `admin` or `member`.
    role: &'static str,
    /// `connected`, `reconnect` or `none`.
    acc: &'static str,
}

#[utoipa::path(
    get, path = "/api/me",
    summary = "Describe the caller",
    responses((status = 200, body = Me)),
)]
pub(crate) async fn me(Caller { person, is_admin, .. }: Caller) -> Json<Me> {
    Json(Me {
        id: person.autodesk_id.unwrap_or_else(|| person.id.0.to_string()),
        name: person.name,
        email: person.email,
        role: if is_admin { "admin" } else { "member" },
        acc: person.connection.name(),
    })
}

#[utoipa::path(
    delete, path = "/api/connection",
    summary = "Disconnect from Autodesk",
    responses((status = 204)),
)]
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
