//! Account Admin: a project's members. Ordinary members may get a 403.

use omnisearch_core::ProjectId;
use serde::{Deserialize, Serialize};

use crate::wire::{List, NameOf, Stamp, Text};
use crate::{Lane, Request, Window};

pub const PAGE_SIZE: u64 = 200;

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

pub fn members(project: &ProjectId) -> Request {
    Request::get(Lane::Admin, "construction/admin/v1/projects", &[project.as_str(), "users"])
        .with("limit", PAGE_SIZE)
}

pub fn list(project: &ProjectId, window: Window) -> Request {
    members(project).window(window)
}
