//! Sheets v1.

use omnisearch_core::ProjectId;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::budget::Api;
use crate::error::Error;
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

/// How the making of a sheet's PDF stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Export {
    /// With its id.
    Processing(String),
    /// With what [`Client::download`](crate::Client::download) takes.
    Ready(Value),
    Failed,
}

fn request(project: &ProjectId, path: &[&str]) -> Request {
    let segments = [&[project.as_str()], path].concat();
    Request::get(Api::Sheets, "construction/sheets/v1/projects", &segments)
}

/// Without `collectionId`, only the sheets that are in no collection would come.
pub fn list(project: &ProjectId, window: Window) -> Request {
    request(project, &["sheets"]).with("collectionId", "*").window(window)
}

/// Needs the scope `data:write`. By default the asker's private markups would be drawn in.
pub fn export(project: &ProjectId, sheet: &str) -> Request {
    let options = json!({"standardMarkups": {"includeUnpublishedMarkups": false}});
    request(project, &["exports"]).post(json!({"sheets": [sheet], "options": options}))
}

/// Only the person who asked for the export may follow it.
pub fn export_status(project: &ProjectId, export: &str) -> Request {
    request(project, &["exports", export])
}

impl Export {
    pub fn from_reply(reply: Value) -> Result<Self, Error> {
        let url = reply["result"]["output"]["signedUrl"].as_str();
        match (reply["status"].as_str(), url, reply["id"].as_str()) {
            (Some("failed"), ..) => Ok(Self::Failed),
            (Some("successful"), Some(url), _) => Ok(Self::Ready(json!({"url": url}))),
            (.., Some(id)) => Ok(Self::Processing(id.to_owned())),
            _ => Err(Error::Unreadable("it holds no export")),
        }
    }
}
