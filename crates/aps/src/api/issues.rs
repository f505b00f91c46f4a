//! Issues v1.

use omnisearch_core::ProjectId;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::budget::Api;
pub use crate::released::Issue;
use crate::request::{Request, Window};
use crate::wire::{Count, Flag, List, Prose, Stamp, Text};

pub const PAGE_SIZE: u64 = 100;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Item {
    pub id: Text,
    pub display_id: Text,
    pub title: Prose,
    pub description: Prose,
    pub status: Text,
    pub deleted: Flag,
    pub issue_type_id: Text,
    pub issue_subtype_id: Text,
    pub root_cause_id: Text,
    pub assigned_to: Text,
    /// `user`, `company` or `role`.
    pub assigned_to_type: Text,
    pub location_id: Text,
    pub linked_documents: List<PinnedView>,
    pub location_details: Text,
    pub due_date: Text,
    pub custom_attributes: List<Attribute>,
    pub comment_count: Count,
    /// Autodesk calls it not relevant: a change is a hint, but 0 proves nothing.
    pub attachment_count: Count,
    pub created_at: Stamp,
    pub updated_at: Stamp,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Attribute {
    pub title: Text,
    #[serde(rename = "type")]
    pub kind: Text,
    pub value: List<Text>,
}

/// A pin in a drawing or a model, of which the name of its view and the id of its file are kept.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct PinnedView {
    name: Text,
    urn: Text,
}

impl PinnedView {
    pub fn name(&self) -> Option<&str> {
        self.name.get()
    }

    pub fn file(&self) -> Option<&str> {
        self.urn.get()
    }
}

impl<'de> Deserialize<'de> for PinnedView {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let pin = Value::deserialize(deserializer)?;
        let text = |value| Text::deserialize(value).ok().filter(|text| text.0.is_some());
        // A stored copy has the name beside the id, or else the name alone.
        let name =
            [&pin["details"]["viewable"]["name"], &pin["name"], &pin].into_iter().find_map(text);
        Ok(Self { name: name.unwrap_or_default(), urn: text(&pin["urn"]).unwrap_or_default() })
    }
}

fn request(project: &ProjectId, path: &[&str]) -> Request {
    let segments = [&[project.as_str()], path].concat();
    Request::get(Api::Issues, "construction/issues/v1/projects", &segments)
}

/// Newest first. The number breaks ties, so that rows keep their place from page to page.
pub fn list(project: &ProjectId, window: Window) -> Request {
    request(project, &["issues"]).with("sortBy", "-updatedAt,displayId").window(window)
}

pub fn by_ids(project: &ProjectId, ids: &[&str]) -> Request {
    request(project, &["issues"]).with("filter[id]", ids.join(",")).with("limit", PAGE_SIZE)
}

/// Sends no `limit`, as the largest allowed is undocumented. So do `types` and `root_causes`.
pub fn comments(project: &ProjectId, issue: &str) -> Request {
    request(project, &["issues", issue, "comments"]).with("sortBy", "createdAt")
}

pub fn attachments(project: &ProjectId, issue: &str) -> Request {
    request(project, &["attachments", issue, "items"])
}

pub fn types(project: &ProjectId) -> Request {
    request(project, &["issue-types"]).with("include", "subtypes")
}

pub fn root_causes(project: &ProjectId) -> Request {
    request(project, &["issue-root-cause-categories"]).with("include", "rootcauses")
}

pub fn attribute_definitions(project: &ProjectId) -> Request {
    request(project, &["issue-attribute-definitions"]).with("limit", 200)
}

pub fn me(project: &ProjectId) -> Request {
    request(project, &["users", "me"])
}

/// Reads the reply to [`me`].
pub fn is_project_admin(me: &Value) -> Option<bool> {
    Flag::deserialize(&me["isProjectAdmin"]).ok()?.0
}
