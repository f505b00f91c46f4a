//! Writing what does not come from ACC. Only admins may.
//!
//! `directory` makes organizations and projects, `lines` and `upload` fill them, and `removal` takes
//! any of it away again. Each answers only once its change can be searched.

pub(crate) mod directory;
pub(crate) mod lines;
pub(crate) mod removal;
pub(crate) mod upload;

use std::time::Duration;

use axum::http::{HeaderMap, header};
use omnisearch_core::{Code, OrgId, ProjectId};
use omnisearch_store::{Org, Project};

use crate::app::App;
use crate::http::Result;

const INDEX_PATIENCE: Duration = Duration::from_secs(300);

async fn org(app: &App, id: &str) -> Result<Org> {
    let missing = || {
        Code::NotFound
            .because("There is no such organization. Create it with PUT /organizations/{org}.")
            .into()
    };
    app.store.org(&OrgId::new(id)).await?.ok_or_else(missing)
}

async fn project(app: &App, org: &str, id: &str) -> Result<Project> {
    let missing = || {
        Code::NotFound.because("There is no such project. Create it with PUT /organizations/{org}/projects/{project}.").into()
    };
    app.store.find_project(&OrgId::new(org), &ProjectId::new(id)).await?.ok_or_else(missing)
}

/// A write is acknowledged only once it can be found.
async fn until_searchable(app: &App) -> Result<()> {
    if app.live.catch_up(INDEX_PATIENCE).await? {
        return Ok(());
    }
    Err(Code::Unavailable
        .because("The change is stored but not yet searchable. If this lasts, the disk may be full; the server's log has the cause. Sending it again is safe.")
        .into())
}

fn declared_length(headers: &HeaderMap) -> Option<u64> {
    headers.get(header::CONTENT_LENGTH)?.to_str().ok()?.parse().ok()
}
