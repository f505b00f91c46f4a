//! `/metrics`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use jiff::Timestamp;
use metrics::gauge;
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};

use super::backlog::{ModelState, SlowWork, slow_work};
use crate::app::App;
use crate::auth::Admin;
use crate::http::Result;

const SECONDS: [f64; 11] = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0, 15.0];

pub(crate) static RECORDER: LazyLock<Option<PrometheusHandle>> =
    LazyLock::new(|| PrometheusBuilder::new().set_buckets(&SECONDS).ok()?.install_recorder().ok());

#[utoipa::path(
    get, path = "/metrics",
    summary = "Prometheus metrics",
    responses((status = 200, body = String, content_type = "text/plain")),
)]
pub(crate) async fn metrics(State(app): State<App>, _: Admin) -> Result<Response> {
    gauge!("omnisearch_index_lag_changes")
        .set((app.store.log_head().await? - app.live.standing().position).max(0) as f64);
    gauge!("omnisearch_people_needing_reconnect")
        .set(app.store.people_needing_reconnect().await? as f64);
    gauge!("omnisearch_items_awaiting_details")
        .set(app.store.backlog_sizes().await?.iter().map(|(_, count)| count).sum::<u64>() as f64);
    let SlowWork { meaning, ocr, files, model, .. } = slow_work(&app).await?;
    for (work, waiting) in [("meaning", meaning), ("ocr", ocr), ("files", files)] {
        gauge!("omnisearch_backlog_records", "work" => work).set(waiting as f64);
    }
    gauge!("omnisearch_set_aside_records", "work" => "meaning").set(model.set_aside as f64);
    gauge!("omnisearch_embedded_records").set(model.embedded as f64);
    gauge!("omnisearch_model_ready").set(u8::from(model.state == ModelState::Ready));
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
