//! Reading the audit log.

use axum::Json;
use axum::extract::State;
use omnisearch_store::AuditEntry;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::app::App;
use crate::auth::Admin;
use crate::http::{Parameters, Result};
use omnisearch_live::Time;

const PAGE: u32 = 200;

#[derive(Deserialize, utoipa::IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Page {
    /// Only entries with a lower id.
    before: Option<i64>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Audited {
    id: i64,
    at: Time,
    actor: Option<String>,
    action: String,
    target: String,
}

#[utoipa::path(
    get, path = "/api/admin/audit",
    summary = "Read the audit log, newest first",
    params(Page),
    responses((status = 200, body = [Audited])),
)]
pub(crate) async fn list(
    State(app): State<App>,
    _: Admin,
    Parameters(page): Parameters<Page>,
) -> Result<Json<Vec<Audited>>> {
    let entries = app.store.audit_before(page.before.unwrap_or(i64::MAX), PAGE).await?;
    let show = |AuditEntry { id, at, actor, action, target }| Audited {
        id,
        at: at.into(),
        actor,
        action,
        target,
    };
    Ok(Json(entries.into_iter().map(show).collect()))
}
