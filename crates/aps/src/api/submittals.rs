//! Submittals v2.

use omnisearch_core::ProjectId;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::budget::Api;
pub use crate::released::Submittal;
use crate::request::{Request, Window};
use crate::wire::{List, Prose, Stamp, Text};

pub const PAGE_SIZE: u64 = 50;
const BASE: &str = "construction/submittals/v2/projects";
const ADMIN_ROLE: &str = "4";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Item {
    pub id: Text,
    pub identifier: Text,
    pub custom_identifier: Text,
    pub custom_identifier_human_readable: Text,
    pub title: Prose,
    pub description: Prose,
    pub state_id: Text,
    pub status_id: Text,
    pub spec_id: Text,
    pub spec_identifier: Text,
    pub spec_title: Text,
    pub subsection: Text,
    pub type_id: Text,
    pub package_id: Text,
    pub package_identifier: Text,
    pub package_title: Text,
    pub priority: Text,
    pub revision: Text,
    pub response_id: Text,
    pub response_comment: Prose,
    pub manager: Text,
    pub manager_type: Text,
    pub subcontractor: Text,
    /// `1` for a user, `2` for a company and `3` for a role.
    pub subcontractor_type: Text,
    pub ball_in_court_type: Text,
    pub ball_in_court_users: List<Text>,
    pub ball_in_court_companies: List<Text>,
    pub ball_in_court_roles: List<Text>,
    pub due_date: Text,
    pub created_at: Stamp,
    pub updated_at: Stamp,
}

/// A stage of an item's review. Its tasks may come with it, or only from [`tasks`].
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Step {
    pub id: Text,
    pub tasks: Option<List<Value>>,
}

/// One reviewer's part in a step.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Task {
    pub response_comment: Prose,
    pub responded_by: Text,
    pub responded_at: Stamp,
}

impl Task {
    /// A comment that no one has sent yet is a draft.
    pub fn has_sent_comment(&self) -> bool {
        self.response_comment.0.is_some()
            && (self.responded_at.0.is_some() || self.responded_by.0.is_some())
    }
}

fn request(project: &ProjectId, path: &[&str]) -> Request {
    let segments = [&[project.as_str()], path].concat();
    Request::get(Api::Submittals, BASE, &segments).with("limit", PAGE_SIZE)
}

/// Newest first. The id breaks ties, so that rows keep their place from page to page.
pub fn list(project: &ProjectId, window: Window) -> Request {
    request(project, &["items"]).with("sort", "updatedAt desc,id asc").window(window)
}

pub fn by_ids(project: &ProjectId, ids: &[&str]) -> Request {
    request(project, &["items"]).with("filter[id]", ids.join(","))
}

pub fn attachments(project: &ProjectId, item: &str) -> Request {
    request(project, &["items", item, "attachments"])
}

pub fn steps(project: &ProjectId, item: &str) -> Request {
    request(project, &["items", item, "steps"])
}

pub fn tasks(project: &ProjectId, item: &str, step: &str) -> Request {
    request(project, &["items", item, "steps", step, "tasks"])
}

pub fn item_types(project: &ProjectId) -> Request {
    request(project, &["item-types"])
}

/// The project's list of verdicts, such as "Approved as noted".
pub fn verdicts(project: &ProjectId) -> Request {
    request(project, &["responses"])
}

pub fn specs(project: &ProjectId) -> Request {
    request(project, &["specs"])
}

pub fn packages(project: &ProjectId) -> Request {
    request(project, &["packages"])
}

pub fn me(project: &ProjectId) -> Request {
    Request::get(Api::Submittals, BASE, &[project.as_str(), "users", "me"])
}

/// Reads the reply to [`me`].
pub fn is_project_admin(me: &Value) -> Option<bool> {
    me["roles"].as_array().map(|roles| roles.iter().any(|role| role == ADMIN_ROLE))
}
