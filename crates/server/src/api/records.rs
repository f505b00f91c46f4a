//! One record, whole.

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use omnisearch_live::WholeRecord;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::app::App;
use crate::auth::Caller;
use crate::http::{Ids, Parameters, Result};

const LONGEST_QUERY: usize = 500;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Wanted {
    /// Marks this query's matches.
    q: Option<String>,
    /// Only these pages, such as 7 or 7-9.
    pages: Option<String>,
}

#[utoipa::path(
    get, path = "/organizations/{org}/records/{id}",
    summary = "Read a whole record",
    params(Wanted),
    responses((status = 200, body = WholeRecord)),
)]
pub(crate) async fn get_record(
    State(app): State<App>,
    caller: Caller,
    Ids((org, id)): Ids<(String, String)>,
    Parameters(wanted): Parameters<Wanted>,
) -> Result<Response> {
    let query = wanted.q.map(|query| query.chars().take(LONGEST_QUERY).collect());
    let pages = wanted.pages.as_deref().filter(|pages| !pages.is_empty());
    let as_json = |whole: WholeRecord| Json(whole).into_response();
    let whole = app.live.whole_record(caller.reader(), (&org, &id), pages, query, as_json).await?;
    caller.note_opening(&app, &id);
    Ok(whole)
}
