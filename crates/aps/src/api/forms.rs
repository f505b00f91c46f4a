//! Forms v2, and the templates of v1.

use omnisearch_core::ProjectId;
use serde::{Deserialize, Serialize};

use crate::budget::Api;
pub use crate::released::Form;
use crate::request::{Request, Window};
use crate::wire::{Prose, Stamp, Text};

pub const PAGE_SIZE: u64 = 50;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Item {
    pub id: Text,
    pub form_num: Text,
    pub name: Prose,
    pub description: Prose,
    pub notes: Prose,
    pub status: Text,
    pub form_template_id: Text,
    pub location_id: Text,
    pub updated_at: Stamp,
}

pub fn list(project: &ProjectId, window: Window) -> Request {
    Request::get(Api::Forms, "construction/forms/v2/projects", &[project.as_str(), "forms"])
        .window(window)
}

pub fn templates(project: &ProjectId) -> Request {
    Request::get(
        Api::Forms,
        "construction/forms/v1/projects",
        &[project.as_str(), "form-templates"],
    )
    .with("limit", PAGE_SIZE)
}
