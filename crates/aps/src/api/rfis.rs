//! RFIs v3.

use omnisearch_core::ProjectId;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::budget::Api;
pub use crate::released::Rfi;
use crate::request::{Request, Window};
use crate::wire::{Count, List, Party, Prose, Stamp, Text};

pub const PAGE_SIZE: u64 = 200;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Item {
    pub id: Text,
    pub custom_identifier: Text,
    pub title: Prose,
    pub question: Prose,
    pub suggested_answer: Prose,
    pub official_response: Prose,
    pub status: Text,
    pub assigned_to: List<Party>,
    pub manager_id: Text,
    pub reviewers: List<Party>,
    pub co_reviewers: List<Party>,
    pub due_date: Text,
    pub priority: Text,
    pub discipline: List<Text>,
    pub category: List<Text>,
    /// Ids in the tree of locations.
    pub locations: List<Text>,
    pub location_description: Text,
    pub reference: Text,
    pub custom_attributes: List<Attribute>,
    pub comments_count: Count,
    /// Rows may lack it. A BIM 360 RFI has a field of its own by this name, which must not be doubled.
    #[serde(skip_serializing_if = "is_absent")]
    pub attachments_count: Count,
    pub responded_at: Stamp,
    pub created_at: Stamp,
    pub updated_at: Stamp,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Attribute {
    pub id: Text,
    /// Text, or the ids of options.
    pub values: List<Text>,
}

/// What [`get`] adds to a listed RFI. `draftResponses` is never read, so it cannot be stored.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Thread {
    pub id: Text,
    pub responses: List<Value>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Response {
    pub text: Prose,
    pub state: Text,
    pub created_by: Text,
    pub on_behalf: Text,
    pub created_at: Stamp,
    pub deleted_at: Text,
}

impl Response {
    pub fn is_published(&self) -> bool {
        matches!(self.state.get(), None | Some("submitted")) && self.deleted_at.0.is_none()
    }
}

fn is_absent(count: &Count) -> bool {
    count.0.is_none()
}

fn request(project: &ProjectId, path: &[&str]) -> Request {
    let segments = [&[project.as_str()], path].concat();
    Request::get(Api::Rfis, "construction/rfis/v3/projects", &segments)
}

/// Newest first. The reference puts the offset in the body and Autodesk's own sample in the
/// query; a caller that sees it ignored adds [`Request::at_offset`].
pub fn list(project: &ProjectId, Window { offset, limit }: Window) -> Request {
    let sort = json!([{"field": "updatedAt", "order": "DESC"}]);
    request(project, &["search:rfis"]).post(json!({"limit": limit, "offset": offset, "sort": sort}))
}

pub fn by_ids(project: &ProjectId, ids: &[&str]) -> Request {
    request(project, &["search:rfis"]).post(json!({"limit": PAGE_SIZE, "filter": {"id": ids}}))
}

pub fn get(project: &ProjectId, rfi: &str) -> Request {
    request(project, &["rfis", rfi])
}

pub fn comments(project: &ProjectId, rfi: &str) -> Request {
    request(project, &["rfis", rfi, "comments"]).with("limit", PAGE_SIZE)
}

pub fn attachments(project: &ProjectId, rfi: &str) -> Request {
    request(project, &["rfis", rfi, "attachments"]).with("limit", PAGE_SIZE)
}

pub fn attributes(project: &ProjectId) -> Request {
    request(project, &["attributes"]).with("limit", PAGE_SIZE)
}

pub fn me(project: &ProjectId) -> Request {
    request(project, &["users", "me"])
}

/// Reads the reply to [`me`].
pub fn is_project_admin(me: &Value) -> Option<bool> {
    me["user"]["role"].as_str().map(|role| role == "project_admin")
}
