//! Removing a project or an organization. What ACC has stays.

use axum::extract::State;
use axum::http::StatusCode;
use omnisearch_core::{Code, OrgId, ProjectId};

use super::until_searchable;
use crate::app::App;
use crate::auth::Admin;
use crate::error::Result;
use crate::extract::Ids;

pub(crate) async fn delete_org(
    State(app): State<App>,
    admin: Admin,
    Ids(org): Ids<String>,
) -> Result<StatusCode> {
    let org = OrgId::new(&org);
    let mut tx = app.store.write().await?;
    if !tx.remove_org(&org).await? {
        let refusal = "There is no such organization. GET /organizations lists them.";
        return Err(Code::NotFound.because(refusal).into());
    }
    tx.audit(admin.id(), "organization.delete", org.as_str()).await?;
    tx.commit().await?;
    until_searchable(&app).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub(crate) async fn delete_project(
    State(app): State<App>,
    admin: Admin,
    Ids((org, project)): Ids<(String, String)>,
) -> Result<StatusCode> {
    let (org, project) = (OrgId::new(&org), ProjectId::new(&project));
    let mut tx = app.store.write().await?;
    if !tx.remove_project(&org, &project).await? {
        let refusal = "There is no such project. GET /organizations/{org}/projects lists them.";
        return Err(Code::NotFound.because(refusal).into());
    }
    tx.audit(admin.id(), "project.delete", &format!("{org}/{project}")).await?;
    tx.commit().await?;
    until_searchable(&app).await?;
    Ok(StatusCode::NO_CONTENT)
}
