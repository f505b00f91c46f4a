//! Data Management: the accounts and projects that a person belongs to.

use omnisearch_core::{OrgId, ProjectId};
use serde_json::Value;

use crate::budget::Api;
use crate::error::Error;
use crate::request::Request;

const BASE: &str = "project/v1/hubs";
const ACCOUNT_HUB: &str = "hubs:autodesk.bim360:Account";
const PROJECTS_PER_PAGE: u32 = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Account {
    pub id: OrgId,
    pub name: String,
    pub region: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Accounts {
    pub accounts: Vec<Account>,
    /// Healthy replies have warnings too. With no account, they mean the app is not provisioned.
    pub warnings: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Project {
    pub id: ProjectId,
    pub name: String,
    /// Its issues and RFIs are in other APIs, under the ids that [`containers`] gives.
    pub is_bim360: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Projects {
    pub projects: Vec<Project>,
    pub more: bool,
}

pub fn accounts() -> Request {
    Request::get(Api::Hubs, BASE, &[])
}

/// `page` counts from 0.
pub fn projects(account: &OrgId, page: u32) -> Request {
    Request::get(Api::Hubs, BASE, &[&format!("b.{account}"), "projects"])
        .with("page[number]", page)
        .with("page[limit]", PROJECTS_PER_PAGE)
}

impl Accounts {
    /// Personal and team hubs are left out: they hold no construction projects.
    pub fn from_reply(reply: &Value) -> Result<Self, Error> {
        let is_account = |hub: &&Value| match text(&hub["attributes"]["extension"]["type"]) {
            Some(kind) => kind == ACCOUNT_HUB,
            None => text(&hub["id"]).is_some_and(|id| id.starts_with("b.")),
        };
        let accounts = rows(reply)?.iter().filter(is_account).filter_map(|hub| {
            let (id, name) = id_and_name(hub)?;
            let region = text(&hub["attributes"]["region"]).map(str::to_uppercase);
            Some(Account { id: OrgId::new(id), name, region })
        });
        let warnings = reply["meta"]["warnings"].as_array().map_or(0, Vec::len);
        Ok(Self { accounts: accounts.collect(), warnings })
    }
}

impl Projects {
    /// The link to the next page only tells us that there is one. It is never followed.
    pub fn from_reply(reply: &Value) -> Result<Self, Error> {
        let rows = rows(reply)?;
        let projects = rows.iter().filter_map(|project| {
            let (id, name) = id_and_name(project)?;
            let kind = text(&project["attributes"]["extension"]["data"]["projectType"]);
            Some(Project { id: ProjectId::new(id), name, is_bim360: kind == Some("BIM360") })
        });
        Ok(Self { projects: projects.collect(), more: !rows.is_empty() && has_next_page(reply) })
    }
}

/// From a reply to [`projects`]: a project, a module, and the id under which that module knows it.
pub fn containers(reply: &Value) -> Vec<(ProjectId, &'static str, String)> {
    let of_project = |project: &Value| {
        ["issues", "rfis", "locations"].map(|module| {
            let container = text(&project["relationships"][module]["data"]["id"])?;
            Some((ProjectId::new(id_and_name(project)?.0), module, container.to_owned()))
        })
    };
    rows(reply).into_iter().flatten().flat_map(of_project).flatten().collect()
}

pub(super) fn has_next_page(reply: &Value) -> bool {
    let next = &reply["links"]["next"];
    text(&next["href"]).or(text(next)).is_some()
}

pub(super) fn rows(reply: &Value) -> Result<&Vec<Value>, Error> {
    reply["data"].as_array().ok_or(Error::Unreadable("it holds no list"))
}

fn id_and_name(row: &Value) -> Option<(&str, String)> {
    let id = text(&row["id"])?;
    let id = id.strip_prefix("b.").unwrap_or(id);
    Some((id, text(&row["attributes"]["name"]).unwrap_or(id).to_owned()))
}

pub(super) fn text(value: &Value) -> Option<&str> {
    value.as_str().filter(|text| !text.is_empty())
}
