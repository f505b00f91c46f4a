use axum::Json;
use axum::extract::State;
use jiff::Timestamp;
use omnisearch_core::{Code, Email, OrgId, ProjectId, check_id};
use omnisearch_store::Project;
use serde::{Deserialize, Serialize};

use super::until_searchable;
use crate::api::directory::Entry;
use crate::app::App;
use crate::auth::Admin;
use crate::http::{Body, Ids, Result};

const LONGEST_NAME: usize = 500;

#[derive(Deserialize, utoipa::ToSchema)]
pub(crate) struct OrgBody {
    name: String,
}

/// A misspelt `members` must not leave a project open to its old ones unnoticed.
#[derive(Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ProjectBody {
    name: String,
    archived: Option<bool>,
    members: Option<Vec<String>>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub(crate) struct ProjectReply {
    id: String,
    name: String,
    /// `acc` or `native`.
    source: &'static str,
    archived: bool,
    members: Vec<String>,
}

#[utoipa::path(
    put, path = "/organizations/{org}",
    summary = "Create or rename an organization",
    request_body = OrgBody,
    responses((status = 200, body = Entry)),
)]
pub(crate) async fn put_org(
    State(app): State<App>,
    admin: Admin,
    Ids(id): Ids<String>,
    Body(body): Body<OrgBody>,
) -> Result<Json<Entry>> {
    let (id, name) = (OrgId::new(valid_id(&id)?), valid_name(&body.name)?);
    let mut tx = app.store.write().await?;
    tx.put_native_org(&id, name).await?;
    tx.audit(admin.id(), "organization.put", id.as_str()).await?;
    tx.commit().await?;
    Ok(Json(Entry { id: id.to_string(), name: name.to_owned() }))
}

#[utoipa::path(
    put, path = "/organizations/{org}/projects/{project}",
    summary = "Create or change a project",
    request_body = ProjectBody,
    responses((status = 200, body = ProjectReply)),
)]
pub(crate) async fn put_project(
    State(app): State<App>,
    admin: Admin,
    Ids((org, id)): Ids<(String, String)>,
    Body(body): Body<ProjectBody>,
) -> Result<Json<ProjectReply>> {
    let (project, name) = (ProjectId::new(valid_id(&id)?), valid_name(&body.name)?);
    let email = |(at, text): (usize, &String)| {
        Email::new(text).ok_or_else(|| {
            Code::InvalidBody.because(format!("members[{at}] is not an e-mail address."))
        })
    };
    let members: Option<Vec<_>> =
        body.members.map(|members| members.iter().enumerate().map(email).collect()).transpose()?;
    let found = super::org(&app, &org).await?;
    let mut tx = app.store.write().await?;
    let key =
        tx.put_native_project(&found, &project, name, body.archived, Timestamp::now()).await?;
    tx.audit(admin.id(), "project.put", &format!("{}/{project}", found.id)).await?;
    if let Some(members) = members {
        tx.list_members(key, &members, true).await?;
    }
    tx.commit().await?;
    until_searchable(&app).await?;
    described(&app, &super::project(&app, &org, &id).await?).await
}

#[utoipa::path(
    get, path = "/organizations/{org}/projects/{project}",
    summary = "Read a project with its members",
    responses((status = 200, body = ProjectReply)),
)]
pub(crate) async fn get_project(
    State(app): State<App>,
    Admin(caller): Admin,
    Ids((org, id)): Ids<(String, String)>,
) -> Result<Json<ProjectReply>> {
    let project = super::project(&app, &org, &id).await?;
    if !caller.view(&app).await?.org(&project.org.id)?.viewer.projects.contains_key(&project.key) {
        return Err(Code::Forbidden
            .because("This is an ACC project that you are not a member of.")
            .into());
    }
    described(&app, &project).await
}

async fn described(app: &App, project: &Project) -> Result<Json<ProjectReply>> {
    let members = app.store.listed_members(project.key).await?;
    Ok(Json(ProjectReply {
        id: project.id.to_string(),
        name: project.name.clone(),
        source: project.source().name(),
        archived: project.archived,
        members,
    }))
}

fn valid_id(id: &str) -> Result<&str> {
    check_id(id).map_err(|remedy| {
        Code::InvalidParameter.because(format!("The id is not valid: {remedy}.")).into()
    })
}

fn valid_name(name: &str) -> Result<&str> {
    let name = Some(name.trim()).filter(|name| (1..=LONGEST_NAME).contains(&name.chars().count()));
    name.ok_or_else(|| {
        Code::InvalidBody.because(format!("name must have 1 to {LONGEST_NAME} characters.")).into()
    })
}
