//! Removing a record, a project or an organization. What ACC has stays.

use axum::extract::State;
use axum::http::StatusCode;
use omnisearch_core::{Code, OrgId, ProjectId, Source};

use super::until_searchable;
use crate::app::App;
use crate::auth::Admin;
use crate::http::{Ids, Result};

#[utoipa::path(
    delete, path = "/organizations/{org}",
    summary = "Remove an organization, apart from what ACC has",
    responses((status = 204)),
)]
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

#[utoipa::path(
    delete, path = "/organizations/{org}/projects/{project}",
    summary = "Remove a project, apart from what ACC has",
    responses((status = 204)),
)]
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

#[utoipa::path(
    delete, path = "/organizations/{org}/records/{id}",
    summary = "Delete a native record",
    responses((status = 204)),
)]
pub(crate) async fn delete_record(
    State(app): State<App>,
    Admin(caller): Admin,
    Ids((org, id)): Ids<(String, String)>,
) -> Result<StatusCode> {
    let visible = app.live.record_without_text(caller.reader(), &org, &id).await?;
    if visible.record.source == Source::Acc || visible.is_project() {
        return Err(Code::Forbidden.because("Only native records can be deleted. Change ACC's items in ACC, and archive a project.").into());
    }
    let mut tx = app.store.write().await?;
    tx.withdraw_record(&visible.record.id).await?;
    tx.audit(
        Some(caller.person.id),
        "record.delete",
        &format!("{org}/{}", visible.record.source_id),
    )
    .await?;
    tx.commit().await?;
    until_searchable(&app).await?;
    Ok(StatusCode::NO_CONTENT)
}
