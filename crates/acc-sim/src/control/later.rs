//! The commands that the released [`Command`] has no room for. They are given only as JSON.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::command::Command;
use crate::world::files::{FileEntry, FolderEntry, Right, Upload};

/// A command of any age.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(crate) enum AnyCommand {
    Released(Command),
    Later(LaterCommand),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "op", rename_all = "camelCase", deny_unknown_fields)]
pub(crate) enum LaterCommand {
    PutFolder { project: String, folder: FolderEntry },
    PutFile { project: String, file: Box<FileEntry> },
    NewVersion(NewVersion),
    RenameFile { id: String, name: String },
    DescribeFile { id: String, description: Option<String>, attributes: Option<Attributes> },
    RenameFolder { id: String, name: String },
    MoveFile { id: String, folder: String },
    MoveFolder { id: String, parent: String },
    HideFile { id: String },
    RestoreFile { id: String },
    HideFolder { id: String },
    RestoreFolder { id: String },
    SetRights { id: String, user: String, right: Option<Right> },
    Attach { id: String, file: String, name: Option<String> },
    Review { id: String, text: String, by: String },
    SetLimits { files: u32 },
}

type Attributes = BTreeMap<String, String>;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewVersion {
    pub id: String,
    #[serde(flatten)]
    pub upload: Upload,
}

const LATER_OPS: &str = "putFolder putFile newVersion renameFile describeFile renameFolder \
    moveFile moveFolder hideFile restoreFile hideFolder restoreFolder setRights review setLimits";

impl TryFrom<Value> for AnyCommand {
    type Error = serde_json::Error;

    /// Goes by `op`, so that an error names what is wrong with the command that was meant.
    fn try_from(json: Value) -> Result<Self, Self::Error> {
        let is_later = LATER_OPS.split_whitespace().any(|op| json["op"] == op)
            || json["op"] == "attach" && json.get("file").is_some();
        match is_later {
            true => serde_json::from_value(json).map(Self::Later),
            false => serde_json::from_value(json).map(Self::Released),
        }
    }
}
