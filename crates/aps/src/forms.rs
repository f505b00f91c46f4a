//! Forms v2.

use omnisearch_core::ProjectId;
use serde::{Deserialize, Serialize};

use crate::wire::{NameOf, Prose, Stamp, Text};
use crate::{Lane, Request, Window};

pub const PAGE_SIZE: u64 = 50;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Form {
    pub id: Text,
    pub form_num: Text,
    pub name: Prose,
    pub description: Prose,
    pub notes: Prose,
    pub status: Text,
    pub form_template: NameOf,
    pub updated_at: Stamp,
}

pub fn list(project: &ProjectId, window: Window) -> Request {
    Request::get(Lane::Forms, "construction/forms/v2/projects", &[project.as_str(), "forms"])
        .window(window)
}
