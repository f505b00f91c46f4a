//! What an operator watches: request logs and metrics.

use std::collections::BTreeMap;
use std::sync::LazyLock;
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use jiff::Timestamp;
use metrics::{gauge, histogram};
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};
use tracing::Instrument;

use crate::app::App;
use crate::error::Result;
use crate::native::Admin;

const REQUEST_ID: &str = "x-request-id";
const SECONDS: [f64; 11] = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0, 15.0];

pub(crate) static RECORDER: LazyLock<Option<PrometheusHandle>> =
    LazyLock::new(|| PrometheusBuilder::new().set_buckets(&SECONDS).ok()?.install_recorder().ok());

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

pub(crate) async fn metrics(State(app): State<App>, _: Admin) -> Result<Response> {
    gauge!("omnisearch_index_lag_changes")
        .set((app.store.log_head().await? - app.follower.standing().position).max(0) as f64);
    gauge!("omnisearch_people_needing_reconnect")
        .set(app.store.people_needing_reconnect().await? as f64);
    gauge!("omnisearch_items_awaiting_details")
        .set(app.store.backlog_sizes().await?.iter().map(|(_, count)| count).sum::<u64>() as f64);
    let (now, listings) = (Timestamp::now(), app.store.all_listings().await?);
    let mut states = BTreeMap::from(
        ["pending", "syncing", "ok", "failed", "unavailable"].map(|state| (state, 0.0)),
    );
    listings.iter().for_each(|listing| *states.entry(listing.state.name()).or_default() += 1.0);
    states
        .into_iter()
        .for_each(|(state, count)| gauge!("omnisearch_listings", "state" => state).set(count));
    let available = listings
        .iter()
        .filter(|listing| listing.state != omnisearch_store::ListingState::Unavailable);
    let oldest = available.filter_map(|listing| listing.succeeded_at).min().unwrap_or(now);
    gauge!("omnisearch_sync_lag_seconds").set(now.duration_since(oldest).as_secs_f64());
    let text = RECORDER.as_ref().map(PrometheusHandle::render).unwrap_or_default();
    Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], text).into_response())
}
