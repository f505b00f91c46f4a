//! Serves the file that a record was made from, to those who may see the record.

use std::ops::Range;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::Response;
use futures_util::{StreamExt, stream};
use omnisearch_core::{Code, Kind, Source};
use omnisearch_store::CHUNK_BYTES;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use tokio::sync::Semaphore;

use crate::app::App;
use crate::auth::Caller;
use crate::http::{ApiError, Ids, Result};

const WITHDRAWN: &str = "This record's file is no longer offered, because a part of it was deleted, restricted, moved or replaced. Ask an admin to import a new version.";
/// Downloads take turns at the database, whose connections every search needs too. None has a turn
/// while it waits for its client.
static CHUNKS_AT_ONCE: Semaphore = Semaphore::const_new(2);
/// Each turn ends with this pause, so that downloads on a fast network cannot take the cores from search.
/// One download can still fill a gigabit link.
const REST_PER_CHUNK: Duration = Duration::from_millis(4);

#[utoipa::path(
    get, path = "/organizations/{org}/records/{id}/file",
    summary = "Fetch the file that a record was made from",
    responses((status = 200)),
)]
pub(crate) async fn get_original(
    State(app): State<App>,
    caller: Caller,
    Ids((org, id)): Ids<(String, String)>,
    headers: HeaderMap,
) -> Result<Response> {
    let visible = app.live.record_without_text(caller.reader(), &org, &id).await?;
    let absence = match (visible.record.source, visible.record.kind) {
        (Source::Acc, Kind::File | Kind::Spec | Kind::Drawing) => {
            "Files from ACC are not kept here. Open the record's url instead."
        }
        _ if visible.is_from_kept_file => WITHDRAWN,
        _ => "This record was not made from a file.",
    };
    let original = visible.record.original.ok_or_else(|| Code::NotFound.because(absence))?;
    // Only what has been read as a PDF is shown in the browser. Nothing is ever served as a page.
    let (kind, disposition) = if original.is_pdf {
        ("application/pdf", "inline")
    } else {
        ("application/octet-stream", "attachment")
    };
    let name =
        utf8_percent_encode(&original.name, NON_ALPHANUMERIC).to_string().replace("%2E", ".");
    let asked = headers
        .get(header::RANGE)
        .and_then(|range| byte_range(range.to_str().ok()?, original.size));
    let range = asked.clone().unwrap_or(0..original.size);
    let mut response = Response::builder()
        .header(header::CONTENT_TYPE, kind)
        .header(header::CONTENT_DISPOSITION, format!("{disposition}; filename*=UTF-8''{name}"))
        .header(header::CONTENT_LENGTH, range.end - range.start)
        .header(header::ACCEPT_RANGES, "bytes")
        .header(
            header::CONTENT_SECURITY_POLICY,
            "default-src 'none'; object-src 'self'; frame-ancestors 'none'",
        );
    if asked.is_some() {
        let shown = format!("bytes {}-{}/{}", range.start, range.end - 1, original.size);
        response =
            response.status(StatusCode::PARTIAL_CONTENT).header(header::CONTENT_RANGE, shown);
    }
    let chunks = stream::iter(range.start / CHUNK_BYTES..range.end.div_ceil(CHUNK_BYTES)).then(
        move |number| {
            let (store, hash, range) = (app.store.clone(), original.hash.clone(), range.clone());
            async move {
                let _turn = CHUNKS_AT_ONCE.acquire().await;
                let chunk = Bytes::from(store.original_chunk(&hash, number).await?);
                tokio::time::sleep(REST_PER_CHUNK).await;
                let within = |offset: u64| {
                    (offset.saturating_sub(number * CHUNK_BYTES) as usize).min(chunk.len())
                };
                omnisearch_store::Result::Ok(chunk.slice(within(range.start)..within(range.end)))
            }
        },
    );
    response.body(Body::from_stream(chunks)).map_err(ApiError::internal)
}

/// One range, which is how a viewer reaches a page of a large PDF. Anything else gets the whole file.
fn byte_range(header: &str, size: u64) -> Option<Range<u64>> {
    let range = match header.strip_prefix("bytes=")?.split_once('-')? {
        ("", last) => size.saturating_sub(last.parse().ok()?)..size,
        (first, "") => first.parse().ok()?..size,
        (first, last) => first.parse().ok()?..last.parse::<u64>().ok()?.saturating_add(1).min(size),
    };
    (!range.is_empty()).then_some(range)
}
