//! Issues v2 and RFIs v2, which serve BIM 360 projects. Each takes a container's id, which may differ
//! from the project's. Their fields are known only from a third party.

use omnisearch_core::ProjectId;
use serde::{Deserialize, Serialize};

use super::{folders, issues, rfis};
use crate::budget::Api;
use crate::request::{Request, Window};
use crate::wire::{Attachment, Count, Prose, Stamp, Text};

/// RFIs may allow 200, but the sources disagree.
pub const PAGE_SIZE: u64 = 100;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Issue {
    #[serde(flatten)]
    pub common: issues::Item,
    pub owner_id: Text,
    pub official_response: Option<OfficialResponse>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct OfficialResponse {
    pub response: Prose,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Rfi {
    #[serde(flatten)]
    pub common: rfis::Item,
    pub assigned_to_type: Text,
    pub location: Option<Location>,
    pub attachments_count: Count,
    /// The file that it is pinned in.
    pub linked_document: Text,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Location {
    pub description: Text,
}

/// An attachment of an issue or an RFI.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Attached {
    id: Text,
    name: Text,
    /// Its `urnType` is not read, because the docs mix up the two kinds.
    urn: Text,
    status: Text,
    deleted_at: Stamp,
}

impl Attached {
    /// The id of the file in a folder that it stands for, if it is no upload of its own.
    pub fn file(&self) -> Option<String> {
        folders::file_of(self.urn.get()?).filter(|_| self.deleted_at.0.is_none())
    }

    /// None unless it is an upload that has not been deleted. One that is not complete has only a name.
    pub fn upload(self) -> Option<Attachment> {
        let is_upload = self.deleted_at.0.is_none() && self.file().is_none();
        let is_complete = matches!(self.status.get(), None | Some("completed"));
        let storage_urn = if is_complete { self.urn } else { Text(None) };
        is_upload.then(|| Attachment {
            id: self.id,
            name: self.name,
            storage_urn,
            ..Default::default()
        })
    }
}

fn of_issues(container: &ProjectId, path: &[&str]) -> Request {
    Request::get(Api::Issues, "issues/v2/containers", &[&[container.as_str()], path].concat())
}

/// Its limit is unpublished, so it counts against that of v3.
fn of_rfis(container: &ProjectId, path: &[&str]) -> Request {
    Request::get(Api::Rfis, "bim360/rfis/v2/containers", &[&[container.as_str()], path].concat())
}

/// Newest first, by those of the two possible `parameters` that are given: `sort` and `sortBy`.
pub fn issues(container: &ProjectId, window: Window, parameters: &[&'static str]) -> Request {
    let unsorted = of_issues(container, &["issues"]).window(window);
    parameters.iter().fold(unsorted, |request, name| request.with(name, "-updatedAt"))
}

pub fn issues_by_ids(container: &ProjectId, ids: &[&str]) -> Request {
    of_issues(container, &["issues"]).with("filter[id]", ids.join(",")).with("limit", PAGE_SIZE)
}

pub fn issue_comments(container: &ProjectId, issue: &str) -> Request {
    of_issues(container, &["issues", issue, "comments"]).with("limit", PAGE_SIZE)
}

pub fn issue_attachments(container: &ProjectId, issue: &str) -> Request {
    of_issues(container, &["issues", issue, "attachments"]).with("limit", PAGE_SIZE)
}

pub fn issue_types(container: &ProjectId) -> Request {
    of_issues(container, &["issue-types"]).with("include", "subtypes")
}

pub fn root_causes(container: &ProjectId) -> Request {
    of_issues(container, &["issue-root-cause-categories"]).with("include", "rootcauses")
}

pub fn attribute_definitions(container: &ProjectId) -> Request {
    of_issues(container, &["issue-attribute-definitions"])
}

/// In no known order. Its offset may count pages instead of rows.
pub fn rfis(container: &ProjectId, window: Window) -> Request {
    of_rfis(container, &["rfis"]).window(window)
}

pub fn newest_rfis(container: &ProjectId, window: Window) -> Request {
    rfis(container, window).with("sort", "updatedAt DESC")
}

pub fn rfis_by_ids(container: &ProjectId, ids: &[&str]) -> Request {
    of_rfis(container, &["rfis"]).with("filter[id]", ids.join(",")).with("limit", PAGE_SIZE)
}

pub fn rfi_comments(container: &ProjectId, rfi: &str) -> Request {
    of_rfis(container, &["rfis", rfi, "comments"]).with("limit", PAGE_SIZE)
}

pub fn rfi_attachments(container: &ProjectId, rfi: &str) -> Request {
    of_rfis(container, &["rfis", rfi, "attachments"]).with("limit", PAGE_SIZE)
}

pub fn locations(container: &ProjectId) -> Request {
    let path = [container.as_str(), "trees", "default", "nodes"];
    Request::get(Api::Locations, "bim360/locations/v2/containers", &path)
}
