//! How much slow work is waiting.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use serde::Serialize;
use utoipa::ToSchema;

use crate::app::{App, ModelStatus};
use crate::auth::Admin;
use crate::http::Result;

const INDEX_PATIENCE: Duration = Duration::from_secs(1);

/// How many records wait for each kind of slow work. 0 when that work is off.
#[derive(Serialize, ToSchema)]
pub(crate) struct SlowWork {
    /// It may count too many, but is 0 only when this server finds every record by meaning.
    pub meaning: u64,
    /// Files and attachments with pages that wait for OCR.
    pub ocr: u64,
    /// ACC's files that wait for their text, and kept files that are to be read again.
    pub files: u64,
    pub model: ModelReport,
    pub scans: ScanReport,
    /// Null if Files is not synced.
    #[serde(rename = "accFiles")]
    pub acc_files: Option<AccFilesReport>,
    /// How many processes take slow work, this one included if it does.
    pub workers: u32,
}

/// Estimates for reading the files in ACC's folders that have been listed so far.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct AccFilesReport {
    unread: u64,
    seconds_left: u64,
    bytes_needed: u64,
    /// On the disk of this server's data folder.
    bytes_free: Option<u64>,
    /// The same in words, with the remedy if there is too little room.
    message: String,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ScanReport {
    /// Whether this server, or another that takes slow work, can read scans.
    is_on: bool,
    /// Counted even while it cannot.
    unread_pages: u64,
    /// Files that could never be read to the end, or whose new text is not used.
    pub set_aside: u64,
    /// The state and the progress in words, with the remedy for any fault.
    message: String,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ModelReport {
    pub state: ModelState,
    /// Records that this server finds by meaning.
    pub embedded: u64,
    /// Records that failed every time, and wait no longer.
    pub set_aside: u64,
    /// The state and the progress in words, with the remedy for any fault.
    message: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ModelState {
    Off,
    Missing,
    Damaged,
    Installing,
    Loading,
    Ready,
    Superseded,
}

#[utoipa::path(
    get, path = "/api/admin/backlog",
    summary = "Count the records that wait for slow work",
    responses((status = 200, body = SlowWork)),
)]
pub(crate) async fn backlog(State(app): State<App>, _: Admin) -> Result<Json<SlowWork>> {
    let waiting = slow_work(&app).await?;
    // Whoever sees that a file has been read will search for its text next.
    app.live.catch_up(INDEX_PATIENCE).await?;
    Ok(Json(waiting))
}

pub(crate) async fn slow_work(app: &App) -> Result<SlowWork> {
    // A file that has just been read waits for the other two next, so it is counted first.
    let acc_files = acc_files(app).await?;
    let unread = acc_files.as_ref().map_or(0, |files| files.unread);
    let (meaning, model) = embedding(app).await?;
    let reading = app.importer.reading().await?;
    let (is_on, unread_pages) = (reading.can_read_scans, reading.waiting.scanned_pages);
    let set_aside = reading.waiting.set_aside;
    let scans = ScanReport { is_on, unread_pages, set_aside, message: reading.to_string() };
    let ocr = if is_on { reading.waiting.scanned_files } else { 0 };
    let files = reading.waiting.files + unread;
    let workers =
        app.store.other_workers().await?.processes + u32::from(app.store.takes_slow_work());
    Ok(SlowWork { meaning, ocr, files, model, scans, acc_files, workers })
}

async fn acc_files(app: &App) -> Result<Option<AccFilesReport>> {
    let Some(engine) = &app.engine else { return Ok(None) };
    Ok(engine.forecast().await?.map(|forecast| AccFilesReport {
        unread: forecast.unread(),
        seconds_left: forecast.time_left().as_secs(),
        bytes_needed: forecast.bytes_needed(),
        bytes_free: forecast.bytes_free(),
        message: forecast.to_string(),
    }))
}

/// With how many records wait.
async fn embedding(app: &App) -> Result<(u64, ModelReport)> {
    let Some(model) = &app.model else {
        return Ok(by_words(ModelState::Off, "search by meaning is switched off", 0));
    };
    Ok(match model.status().await {
        ModelStatus::Missing(fault) => by_words(ModelState::Missing, &fault, 0),
        ModelStatus::Damaged(fault) => by_words(ModelState::Damaged, &fault, 0),
        ModelStatus::Installing => {
            let records = app.store.embedding_progress().await?.records;
            by_words(ModelState::Installing, "the model is being downloaded", records)
        }
        ModelStatus::Loaded => with_a_model(app.live.backlog().await?),
    })
}

fn by_words(state: ModelState, reason: &str, waiting: u64) -> (u64, ModelReport) {
    let message = format!("Search is by words alone: {reason}.");
    let model = ModelReport { state, embedded: 0, set_aside: 0, message };
    (waiting, model)
}

fn with_a_model(backlog: omnisearch_live::Backlog) -> (u64, ModelReport) {
    let omnisearch_live::Backlog { meaning, embedded, set_aside, .. } = backlog;
    if backlog.is_superseded {
        let reason = "a server of another version now embeds the records. Run one version on all";
        return by_words(ModelState::Superseded, reason, 0);
    }
    if backlog.is_loading {
        return by_words(ModelState::Loading, "the stored vectors are being loaded", meaning);
    }
    let mut message =
        format!("Records that can be found by meaning: {embedded}. Waiting: {meaning}.");
    if let Some(reason) = backlog.why_set_aside {
        message += &format!(" Set aside: {set_aside} ({reason}).");
    }
    let model = ModelReport { state: ModelState::Ready, embedded, set_aside, message };
    (meaning, model)
}
