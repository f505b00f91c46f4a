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

pub(crate) async fn live() -> Json<Liveness> {
    Json(Liveness { status: "ok" })
}

/// Autodesk is no dependency: search works while it is down.
pub(crate) async fn ready(State(app): State<App>) -> (StatusCode, Json<Readiness>) {
    let database = if app.store.log_head().await.is_ok() { "ok" } else { "failing" };
    let index = match app.follower.standing() {
        standing if standing.failing => "failing",
        standing if standing.caught_up => "ok",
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
