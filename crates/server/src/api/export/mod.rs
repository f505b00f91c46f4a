//! `GET /search/export`: every page of one search, as a spreadsheet.
//!
//! `columns` says what a row holds, and `csv` and `xlsx` each write rows in one format.

mod columns;
mod csv;
mod xlsx;

use axum::extract::{RawQuery, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use omnisearch_core::Kind;
use omnisearch_live::{Param, Parameter, SearchRequest, read_parameters};
use schemars::{JsonSchema, Schema};
use serde::Deserialize;

use crate::app::App;
use crate::auth::Caller;
use crate::http::{Result, query_pairs};
use crate::openapi::QueryOf;
use columns::Table;

const MOST_ROWS: usize = 50_000;
const CSV: &str = "text/csv; charset=utf-8";
const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

#[derive(Deserialize, JsonSchema)]
struct ExportRequest {
    /// The kind of file. csv by default.
    #[serde(default, rename = "as")]
    file_type: Param<FileType>,
    #[serde(flatten)]
    search: SearchRequest,
}

#[derive(Clone, Copy)]
enum FileType {
    Csv,
    Xlsx,
}

impl Parameter for FileType {
    fn read(text: &str) -> std::result::Result<Option<Self>, String> {
        match text.to_lowercase().as_str() {
            "csv" => Ok(Some(Self::Csv)),
            "xlsx" => Ok(Some(Self::Xlsx)),
            _ => Err("must be csv or xlsx".to_owned()),
        }
    }

    fn schema() -> Schema {
        schemars::json_schema!({"type": "string", "enum": ["csv", "xlsx"]})
    }
}

#[utoipa::path(
    get, path = "/search/export",
    summary = "Download every result of one type, as CSV or XLSX",
    params(QueryOf<ExportRequest>),
    responses((status = 200, content((String = CSV), (String = XLSX)))),
)]
pub(crate) async fn export(
    State(app): State<App>,
    caller: Caller,
    RawQuery(query): RawQuery,
) -> Result<Response> {
    let ExportRequest { file_type, search } = read_parameters(query_pairs(query))?;
    let (kind, zone) = (
        search.kind.0.unwrap_or(Kind::Document),
        search.selection.tz.0.clone().unwrap_or(TimeZone::UTC),
    );
    let today = zone.to_datetime(Timestamp::now()).date();
    let table = Table::new(kind, zone, caller.export(&app, search, MOST_ROWS).await?);
    let (content_type, extension, body) = match file_type.0.unwrap_or(FileType::Csv) {
        FileType::Csv => (CSV, "csv", csv::body(table)),
        FileType::Xlsx => (XLSX, "xlsx", xlsx::body(table, app.config.spool.clone()).await?),
    };
    let disposition = format!("attachment; filename=\"{}-{today}.{extension}\"", kind.plural());
    let headers =
        [(header::CONTENT_TYPE, content_type), (header::CONTENT_DISPOSITION, &disposition)];
    Ok((headers, body).into_response())
}
