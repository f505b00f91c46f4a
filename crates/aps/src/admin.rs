//! Account Admin: a project's members. Ordinary members may get a 403.

use omnisearch_core::ProjectId;
use serde::Deserialize;

use crate::wire::{List, Named, Text};
use crate::{Lane, Request};

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Member {
    pub autodesk_id: Text,
    pub name: Text,
    pub company_id: Text,
    pub company_name: Text,
    pub roles: List<Named>,
}

pub fn members(project: &ProjectId) -> Request {
    Request::get(Lane::Admin, "construction/admin/v1/projects", &[project.as_str(), "users"])
        .with("limit", 200)
}
