//! A page of a file as a picture, and where a query matches on it.
//!
//! Whoever may download the file may see its pages, and each request asks that anew. For a file in
//! ACC it asks ACC too, with the reader's own token.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use omnisearch_core::{Code, Original};
use omnisearch_live::VisibleRecord;
use omnisearch_pdf::{Fault, Word};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use utoipa::{IntoParams, ToSchema};

use crate::app::{App, Drawable, Source, Undrawn};
use crate::auth::Caller;
use crate::http::{ApiError, Ids, Parameters, Result};

const USUAL_WIDTH: u32 = 1200;
const WIDTHS: std::ops::RangeInclusive<u32> = 16..=6000;
const LONGEST_QUERY: usize = 500;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Size {
    /// In pixels, from 16 to 6,000. Default: 1,200.
    width: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Sought {
    q: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Marks {
    /// The left, top, right and bottom of each word that matches, as shares of the picture.
    marks: Vec<[f32; 4]>,
}

#[utoipa::path(
    get, path = "/organizations/{org}/records/{id}/pages/{page}",
    summary = "Draw a page of the PDF or scan that a record was made from",
    description = "`page` is its number in the file, from 1, and `.png`: `3.png`.",
    params(Size),
    responses((status = 200, content_type = "image/png")),
)]
pub(crate) async fn get_picture(
    State(app): State<App>,
    caller: Caller,
    Ids((org, id, page)): Ids<(String, String, String)>,
    Parameters(size): Parameters<Size>,
    headers: HeaderMap,
) -> Result<Response> {
    let visible = app.live.record_without_text(caller.reader(), &org, &id).await?;
    let width = size.width.filter(|width| !width.is_empty());
    let width = width.map_or(Some(USUAL_WIDTH), |width| width.parse().ok());
    let width = width.filter(|width| WIDTHS.contains(width)).ok_or_else(|| {
        Code::InvalidParameter.because("width must be a number of pixels from 16 to 6000.")
    })?;
    let page = page.strip_suffix(".png").unwrap_or_default();
    let (file, page) = page_of(&app, &caller, &visible, page).await?;
    // A browser may keep it, but must ask each time, so that a loss of access counts at once.
    let tag = format!("\"{}-{page}-{width}\"", file.hash);
    let is_held = headers.get(header::IF_NONE_MATCH).is_some_and(|held| *held == *tag);
    let caching = [(header::ETAG, tag), (header::CACHE_CONTROL, "private, no-cache".to_owned())];
    if is_held {
        return Ok((StatusCode::NOT_MODIFIED, caching).into_response());
    }
    let png = app.pictures.png(file, page, width).await.map_err(explain)?;
    Ok((caching, [(header::CONTENT_TYPE, "image/png")], png).into_response())
}

#[utoipa::path(
    get, path = "/organizations/{org}/records/{id}/pages/{page}/marks",
    summary = "Find a query's matches on the picture of a page",
    params(Sought),
    responses((status = 200, body = Marks)),
)]
pub(crate) async fn get_marks(
    State(app): State<App>,
    caller: Caller,
    Ids((org, id, page)): Ids<(String, String, String)>,
    Parameters(sought): Parameters<Sought>,
) -> Result<Json<Marks>> {
    let visible = app.live.record_without_text(caller.reader(), &org, &id).await?;
    let (file, page) = page_of(&app, &caller, &visible, &page).await?;
    let query = String::from_iter(sought.q.unwrap_or_default().chars().take(LONGEST_QUERY));
    let words = app.pictures.words(file, page).await.map_err(explain)?;
    let find = move || {
        let text = Vec::from_iter(words.iter().map(|word| word.text.as_str())).join(" ");
        marked(&words, &visible.matches_in(&app.live, &query, &text))
    };
    Ok(Json(Marks { marks: tokio::task::spawn_blocking(find).await.map_err(ApiError::internal)? }))
}

async fn page_of(
    app: &App,
    caller: &Caller,
    visible: &VisibleRecord,
    number: &str,
) -> Result<(Drawable, u32)> {
    let page = number.parse().map_err(|_| explain(Fault::NoSuchPage.into()));
    if let Some(original) = visible.record.original.clone().filter(Original::has_pictures) {
        return Ok((
            Drawable { hash: original.hash.clone(), source: Source::Kept(original) },
            page?,
        ));
    }
    let (storage, engine) =
        visible.record.pictures_in_acc().zip(app.engine.as_ref()).ok_or_else(|| {
            Code::NotFound.because("This record has no PDF or scan whose pages can be drawn.")
        })?;
    let page = page?;
    let download = engine.ask_to_download(caller.person.id, storage).await;
    let source = Source::InAcc(download.map_err(|fault| explain(fault.into()))?);
    Ok((Drawable { hash: hex::encode(Sha256::digest(storage)), source }, page))
}

/// `ranges` are in order, in UTF-16 units of the words with a space between each two.
fn marked(words: &[Word], ranges: &[[usize; 2]]) -> Vec<[f32; 4]> {
    let mut next = 0;
    let is_matched = |word: &&Word| {
        let (start, end) = (next, next + word.text.encode_utf16().count());
        next = end + 1;
        let first = ranges.partition_point(|[_, to]| *to <= start);
        ranges.get(first).is_some_and(|[from, _]| *from < end)
    };
    words.iter().filter(is_matched).map(|word| word.bounds).collect()
}

fn explain(failure: Undrawn) -> ApiError {
    match failure {
        Undrawn::Store(error) => error.into(),
        Undrawn::Disk(error) => error.into(),
        Undrawn::Acc(omnisearch_sync::Fault::Store(error)) => error.into(),
        Undrawn::Acc(omnisearch_sync::Fault::Autodesk(error)) if error.is_transient() => {
            Code::Unavailable
                .because(format!("The file could not be fetched: {error}. Try again shortly."))
                .into()
        }
        Undrawn::Acc(fault) => Code::NotFound
            .because(format!("The file could not be fetched for you: {fault}."))
            .into(),
        Undrawn::File(Fault::NoSuchPage) => Code::NotFound
            .because("Its file has no such page. Pages are counted from 1, as in pages/1.png.")
            .into(),
        Undrawn::File(fault @ Fault::CouldNotStart(_)) => ApiError::internal(fault),
        Undrawn::File(fault) => {
            Code::NotFound.because(format!("This page cannot be drawn, since {fault}.")).into()
        }
    }
}
