use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use serde::Serialize;
use utoipa::ToSchema;

use crate::app::App;

#[derive(Serialize, ToSchema)]
pub(crate) struct Liveness {
    status: &'static str,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Readiness {
    /// `ok`, `stopping` or `unavailable`.
    status: &'static str,
    checks: Checks,
}

/// Each is `ok`, `starting` or `failing`.
#[derive(Serialize, ToSchema)]
struct Checks {
    database: &'static str,
    index: &'static str,
}

#[utoipa::path(
    get, path = "/health",
    summary = "Liveness",
    responses((status = 200, body = Liveness)),
)]
pub(crate) async fn live() -> Json<Liveness> {
    Json(Liveness { status: "ok" })
}

/// Autodesk is no dependency: search works while it is down.
#[utoipa::path(
    get, path = "/health/ready",
    summary = "Readiness",
    responses((status = 200, body = Readiness)),
)]
pub(crate) async fn ready(State(app): State<App>) -> (StatusCode, Json<Readiness>) {
    let end = app.store.log_end().await;
    let database = if end.is_ok() { "ok" } else { "failing" };
    let is_replaced = end.is_ok_and(|end| !app.live.follows(&end));
    let index = match app.live.standing() {
        standing if standing.failing => "failing",
        standing if standing.caught_up && !is_replaced => "ok",
        _ => "starting",
    };
    let (code, status) = match (database, index) {
        _ if app.stopping.load(std::sync::atomic::Ordering::Relaxed) => {
            (StatusCode::SERVICE_UNAVAILABLE, "stopping")
        }
        ("ok", "ok") => (StatusCode::OK, "ok"),
        _ => (StatusCode::SERVICE_UNAVAILABLE, "unavailable"),
    };
    (code, Json(Readiness { status, checks: Checks { database, index } }))
}
