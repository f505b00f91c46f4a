use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::HeaderMap;
use omnisearch_core::Code;
use omnisearch_import::{Line, Upserted};

use super::{declared_length, until_searchable};
use crate::app::App;
use crate::auth::Admin;
use crate::http::{Ids, Result, read_body};

const LARGEST_REQUEST: usize = 64 << 20;

#[utoipa::path(
    post, path = "/organizations/{org}/records",
    summary = "Upsert records, one on each line",
    request_body(content = Line, content_type = "application/x-ndjson"),
    responses((status = 200, body = Upserted)),
)]
pub(crate) async fn post_records(
    State(app): State<App>,
    admin: Admin,
    Ids(org): Ids<String>,
    headers: HeaderMap,
    body: Body,
) -> Result<Json<Upserted>> {
    let too_large = "A request may have at most 64 MiB. Send the lines in several.";
    if declared_length(&headers).is_some_and(|length| length > LARGEST_REQUEST as u64) {
        return Err(Code::TooLarge.because(too_large).into());
    }
    let org = super::org(&app, &org).await?;
    let _turn = app.writes.acquire().await;
    let body = read_body(body, LARGEST_REQUEST, too_large).await?;
    let upserted = app.importer.upsert_lines(&org.id, body).await?;
    app.store
        .audit(admin.id(), "records.upsert", &format!("{}: {} records", org.id, upserted.accepted))
        .await?;
    until_searchable(&app).await?;
    Ok(Json(upserted))
}
