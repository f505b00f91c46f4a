//! Sheets v1.

use omnisearch_core::ProjectId;
use serde::{Deserialize, Serialize};

use crate::budget::Api;
use crate::request::{Request, Window};
use crate::wire::{Flag, List, NameOf, Prose, Stamp, Text};

pub const PAGE_SIZE: u64 = 100;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Sheet {
    pub id: Text,
    pub number: Text,
    pub title: Prose,
    pub tags: List<Text>,
    pub version_set: NameOf,
    pub collection: NameOf,
    pub deleted: Flag,
    pub updated_at: Stamp,
}

/// Without `collectionId`, only the sheets that are in no collection would come.
pub fn list(project: &ProjectId, window: Window) -> Request {
    Request::get(Api::Sheets, "construction/sheets/v1/projects", &[project.as_str(), "sheets"])
        .with("collectionId", "*")
        .window(window)
}
