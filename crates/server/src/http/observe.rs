//! Gives each request an id, a line in the log and a timing.

use std::time::Instant;

use axum::extract::{MatchedPath, Request};
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::Response;
use metrics::histogram;
use tracing::Instrument;

const REQUEST_ID: &str = "x-request-id";

/// Logs the route's pattern and never its URL, which holds queries and codes.
pub(crate) async fn trace(request: Request, next: Next) -> Response {
    let is_plain = |id: &&str| {
        (1..=64).contains(&id.len())
            && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
    };
    let given = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()).filter(is_plain);
    let id = given.map_or_else(|| format!("{:016x}", fastrand::u64(..)), str::to_owned);
    let route =
        request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let (method, began, span) = (
        request.method().clone(),
        Instant::now(),
        tracing::error_span!("request", request_id = id),
    );

    let mut response = next.run(request).instrument(span.clone()).await;
    let (status, seconds) = (response.status().as_u16(), began.elapsed().as_secs_f64());
    if !route.starts_with("/health") {
        span.in_scope(|| tracing::info!(%method, route, status, ms = (seconds * 1e4).round() / 10.0, "answered"));
    }
    histogram!("omnisearch_request_seconds", "route" => route, "status" => status.to_string())
        .record(seconds);
    response.headers_mut().extend(
        HeaderValue::from_str(&id).map(|id| (header::HeaderName::from_static(REQUEST_ID), id)),
    );
    response
}
