use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use serde_json::{Value, json};

use crate::app::App;

pub(crate) async fn live() -> Json<Value> {
    Json(json!({"status": "ok"}))
}

/// Autodesk is no dependency: search works while it is down.
pub(crate) async fn ready(State(app): State<App>) -> (StatusCode, Json<Value>) {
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
    (code, Json(json!({"status": status, "checks": {"database": database, "index": index}})))
}
