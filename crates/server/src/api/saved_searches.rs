//! A person's own saved searches. Only the question is kept, never its results.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use omnisearch_core::{Code, OrgId};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::app::App;
use crate::auth::Caller;
use crate::http::{Body, Ids, Result};

const MOST_SEARCHES: usize = 100;
const LONGEST_NAME: usize = 100;
const LONGEST_QUERY: usize = 2000;

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct NewSearch {
    name: String,
    org_id: String,
    /// A query string, such as `q=open+RFIs&sort=due`.
    query: String,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SavedSearch {
    id: String,
    name: String,
    org_id: String,
    query: String,
}

impl From<omnisearch_store::SavedSearch> for SavedSearch {
    fn from(saved: omnisearch_store::SavedSearch) -> Self {
        Self { id: saved.id, name: saved.name, org_id: saved.org, query: saved.query }
    }
}

#[utoipa::path(
    get, path = "/api/searches",
    summary = "List your saved searches",
    responses((status = 200, body = [SavedSearch])),
)]
pub(crate) async fn list(State(app): State<App>, caller: Caller) -> Result<Json<Vec<SavedSearch>>> {
    let searches = app.store.saved_searches(caller.person.id).await?;
    Ok(Json(searches.into_iter().map(SavedSearch::from).collect()))
}

#[utoipa::path(
    post, path = "/api/searches",
    summary = "Save a search, replacing one of the same name",
    request_body = NewSearch,
    responses((status = 201, body = SavedSearch)),
)]
pub(crate) async fn save(
    State(app): State<App>,
    caller: Caller,
    Body(new): Body<NewSearch>,
) -> Result<(StatusCode, Json<SavedSearch>)> {
    let (name, org) = (new.name.trim(), OrgId::new(&new.org_id));
    check("name", name, 1, LONGEST_NAME)?;
    check("query", &new.query, 0, LONGEST_QUERY)?;
    caller.view(&app).await?.org(&org)?;

    let mut tx = app.store.write().await?;
    let saved = tx.save_search(caller.person.id, &org, name, &new.query, MOST_SEARCHES).await?;
    let saved = saved.ok_or_else(|| {
        Code::InvalidBody.because(format!(
            "You have {MOST_SEARCHES} saved searches, which is the most. Delete one first."
        ))
    })?;
    tx.commit().await?;
    Ok((StatusCode::CREATED, Json(saved.into())))
}

fn check(field: &str, text: &str, shortest: usize, longest: usize) -> Result<()> {
    if (shortest..=longest).contains(&text.chars().count()) && !text.contains(char::is_control) {
        return Ok(());
    }
    let rule = format!("{field} must have {shortest} to {longest} characters, on one line.");
    Err(Code::InvalidBody.because(rule).into())
}

#[utoipa::path(
    delete, path = "/api/searches/{id}",
    summary = "Delete a saved search",
    responses((status = 204)),
)]
pub(crate) async fn delete(
    State(app): State<App>,
    caller: Caller,
    Ids(id): Ids<String>,
) -> Result<StatusCode> {
    let mut tx = app.store.write().await?;
    if !tx.delete_saved_search(caller.person.id, &id).await? {
        let absence = "You have no such saved search. GET /api/searches lists yours.";
        return Err(Code::NotFound.because(absence).into());
    }
    tx.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}
