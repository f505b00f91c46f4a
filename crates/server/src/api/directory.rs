//! The pickers: which organizations and projects the caller may see.

use axum::Json;
use axum::extract::State;
use omnisearch_core::OrgId;
use serde::Serialize;

use crate::app::App;
use crate::auth::Caller;
use crate::http::{Ids, Result};

#[derive(Serialize, schemars::JsonSchema, utoipa::ToSchema)]
pub(crate) struct Entry {
    pub id: String,
    pub name: String,
}

#[utoipa::path(
    get, path = "/organizations",
    summary = "List your organizations",
    responses((status = 200, body = [Entry])),
)]
pub(crate) async fn organizations(
    State(app): State<App>,
    caller: Caller,
) -> Result<Json<Vec<Entry>>> {
    organizations_of(&app, &caller).await.map(Json)
}

#[utoipa::path(
    get, path = "/organizations/{org}/projects",
    summary = "List your projects",
    responses((status = 200, body = [Entry])),
)]
pub(crate) async fn projects(
    State(app): State<App>,
    caller: Caller,
    Ids(org): Ids<String>,
) -> Result<Json<Vec<Entry>>> {
    projects_of(&app, &caller, &org).await.map(Json)
}

pub(crate) async fn organizations_of(app: &App, caller: &Caller) -> Result<Vec<Entry>> {
    let view = caller.view(app).await?;
    Ok(by_name(
        view.access
            .orgs
            .iter()
            .filter(|(_, org)| org.is_listed)
            .map(|(id, org)| (id.as_str(), &org.name)),
    ))
}

pub(crate) async fn projects_of(app: &App, caller: &Caller, org: &str) -> Result<Vec<Entry>> {
    let view = caller.view(app).await?;
    let projects = view.org(&OrgId::new(org))?.viewer.projects.values();
    Ok(by_name(projects.map(|project| (project.id.as_str(), &project.name))))
}

fn by_name<'a>(entries: impl Iterator<Item = (&'a str, &'a String)>) -> Vec<Entry> {
    let mut entries: Vec<_> =
        entries.map(|(id, name)| Entry { id: id.to_owned(), name: name.clone() }).collect();
    entries.sort_by_cached_key(|entry| (entry.name.to_lowercase(), entry.id.clone()));
    entries
}
