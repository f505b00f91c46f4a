//! Account Admin: a project's members and companies. Ordinary members may get a 403.

use omnisearch_core::{OrgId, ProjectId};
use serde::{Deserialize, Serialize};

use crate::budget::Api;
use crate::request::{Request, Window};
use crate::wire::{List, NameOf, Stamp, Text};

pub const PAGE_SIZE: u64 = 200;
const COMPANIES_PER_PAGE: u64 = 100;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Member {
    pub id: Text,
    pub autodesk_id: Text,
    pub name: Text,
    pub email: Text,
    pub phone: NameOf,
    pub job_title: Text,
    pub company_id: Text,
    pub company_name: Text,
    pub roles: List<Role>,
    pub updated_at: Stamp,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Role {
    pub id: Text,
    pub name: Text,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Company {
    pub name: Text,
    /// The id by which issues, RFIs and submittals name the company.
    pub member_group_id: Text,
}

/// Needs the app's own token.
pub fn companies(account: &OrgId, project: &ProjectId) -> Request {
    let path = [account.as_str(), "projects", project.as_str(), "companies"];
    Request::get(Api::Companies, "hq/v1/accounts", &path).with("limit", COMPANIES_PER_PAGE)
}

pub fn members(project: &ProjectId) -> Request {
    Request::get(Api::Admin, "construction/admin/v1/projects", &[project.as_str(), "users"])
        .with("limit", PAGE_SIZE)
}

pub fn list(project: &ProjectId, window: Window) -> Request {
    members(project).window(window)
}
