//! The health and the metrics of a process that only works.

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use metrics_exporter_prometheus::PrometheusHandle;
use omnisearch_core::Code;
use omnisearch_store::{Store, Subject};
use serde_json::{Value, json};

use crate::api::health;
use crate::api::metrics::RECORDER;
use crate::http::{ApiError, Result, observe};

pub(super) fn router(store: Store) -> Router {
    let elsewhere = "This is a worker, which has only /health, /health/ready and /metrics. Ask a server that runs `omnisearch serve`.";
    Router::new()
        .route("/health", get(health::live))
        .route("/health/ready", get(ready))
        .route("/metrics", get(metrics))
        .fallback(move || async move { ApiError::from(Code::NotFound.because(elsewhere)) })
        .layer(axum::middleware::from_fn(observe::trace))
        .with_state(store)
}

async fn ready(State(store): State<Store>) -> (StatusCode, Json<Value>) {
    let (code, status, database) = match store.log_end().await {
        Ok(_) => (StatusCode::OK, "ok", "ok"),
        Err(_) => (StatusCode::SERVICE_UNAVAILABLE, "unavailable", "failing"),
    };
    (code, Json(json!({"status": status, "checks": {"database": database}})))
}

/// It knows no sign-ins and none of the `admins`, so only an admin key will do.
async fn metrics(State(store): State<Store>, headers: HeaderMap) -> Result<Response> {
    let refusal = "Send a key from `omnisearch token create --admin` as a bearer token.";
    let parts = headers.get(header::AUTHORIZATION).and_then(|it| it.to_str().ok()?.split_once(' '));
    let bearer = parts.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
    match store.key(bearer.map_or("", |(_, token)| token.trim())).await? {
        None => Err(Code::Unauthenticated.because(refusal).into()),
        Some(key) if key.subject != Subject::Admin => Err(Code::Forbidden.because(refusal).into()),
        Some(_) => {
            let text = RECORDER.as_ref().map(PrometheusHandle::render).unwrap_or_default();
            Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], text).into_response())
        }
    }
}
