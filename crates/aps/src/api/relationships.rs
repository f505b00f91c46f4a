//! Relationships v2: the references that people add between items. They hold only ids, have no
//! direction, and are shown to every member of the project.

use omnisearch_core::ProjectId;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::budget::Api;
use crate::error::Error;
use crate::request::Request;
use crate::wire::{Flag, List, Text};

/// One page of what has changed since a token was given.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Changes {
    pub current: Vec<Relationship>,
    /// Their ids.
    pub deleted: Vec<String>,
    pub has_more: bool,
    /// Whatever was read before must be forgotten.
    pub overwrites: bool,
    pub next_token: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Relationship {
    pub id: Text,
    pub is_deleted: Flag,
    pub entities: List<Entity>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Entity {
    pub domain: Text,
    #[serde(rename = "type")]
    pub kind: Text,
    pub id: Text,
}

/// Without a token, everything.
pub fn sync(project: &ProjectId, token: Option<&str>) -> Request {
    let path = [project.as_str(), "relationships:sync"];
    Request::get(Api::Relationships, "bim360/relationship/v2/containers", &path)
        .post(token.map_or_else(|| json!({}), |token| json!({"syncToken": token})))
}

impl Changes {
    /// A row that cannot be read is passed over.
    pub fn from_reply(reply: Value) -> Result<Self, Error> {
        let has_more = reply["moreData"].as_bool().ok_or(Error::Unreadable("it lacks moreData"))?;
        let rows = |name: &str| {
            let rows = reply[name]["data"].as_array().into_iter().flatten();
            rows.filter_map(|row| Relationship::deserialize(row).ok())
        };
        // A row under `deleted` may still say that it is not.
        let (marked, current): (Vec<_>, _) =
            rows("current").partition(|row| row.is_deleted.is_set());
        Ok(Self {
            current,
            deleted: rows("deleted").chain(marked).filter_map(|row| row.id.0).collect(),
            has_more,
            overwrites: reply["overwrite"] == true,
            next_token: reply["nextSyncToken"].as_str().map(str::to_owned),
        })
    }
}
