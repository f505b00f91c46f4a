//! The records that one record is linked with.

use axum::Json;
use axum::extract::State;
use omnisearch_live::Related;

use crate::app::App;
use crate::auth::Caller;
use crate::http::{Ids, Result};

const MOST_LINKS: usize = 2000;

#[utoipa::path(
    get, path = "/organizations/{org}/records/{id}/related",
    summary = "List what a record cites, what cites it, and its likely duplicates",
    description = "At most 2,000 references each way. `more` says whether there are others.",
    responses((status = 200, body = Related)),
)]
pub(crate) async fn get_related(
    State(app): State<App>,
    caller: Caller,
    Ids((org, id)): Ids<(String, String)>,
) -> Result<Json<Related>> {
    Ok(Json(app.live.related(caller.reader(), (&org, &id), MOST_LINKS).await?))
}
