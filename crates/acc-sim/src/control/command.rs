//! The changes that a test can make.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::fault::Fault;
use crate::world::Module;

/// A change to the simulated world. `docs/simulator.md` describes each one.
#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "op", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[serde(deny_unknown_fields)]
pub enum Command {
    PutItem {
        project: String,
        module: Module,
        item: Map<String, Value>,
    },
    EditItem {
        id: String,
        set: Map<String, Value>,
        /// Unless false, `updatedAt` moves to the clock.
        touch: Option<bool>,
    },
    Comment {
        id: String,
        body: String,
        by: String,
    },
    Attach {
        id: String,
        name: String,
        /// An RFI's `attachmentType` or a submittal's `categoryId`.
        category: Option<String>,
        /// The text of each page of a PDF.
        pages: Option<Vec<String>>,
        /// The file's bytes, instead of `pages`.
        base64: Option<String>,
    },
    Detach {
        id: String,
        name: String,
    },
    Respond {
        id: String,
        text: String,
        by: String,
        draft: Option<bool>,
    },
    DeleteItem {
        id: String,
    },
    RestoreItem {
        id: String,
    },
    VoidItem {
        id: String,
    },
    SetVisibleTo {
        id: String,
        users: Vec<String>,
    },
    SetMembers {
        project: String,
        members: Option<Vec<String>>,
        admins: Option<Vec<String>>,
    },
    SetProject(ProjectChange),
    SetHub {
        hub: String,
        name: Option<String>,
        provisioned: Option<bool>,
    },
    ExpireAccessTokens,
    RevokeUser {
        user: String,
    },
    AddServiceAccount {
        id: String,
        key_id: String,
        public_key_pem: String,
    },
    /// Switches that are not named keep their values.
    SetSwitches {
        switches: Map<String, Value>,
    },
    SetDown {
        down: bool,
    },
    Fault(Fault),
    ClearFaults,
}

/// The settings and lookup tables that `setProject` replaces.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ProjectChange {
    pub(crate) project: String,
    pub(crate) name: Option<String>,
    pub(crate) archived: Option<bool>,
    pub(crate) modules: Option<Vec<String>>,
    pub(crate) cost_users: Option<Vec<String>>,
    pub(crate) export_users: Option<Vec<String>>,
    pub(crate) hidden_from_list: Option<bool>,
    #[serde(flatten)]
    pub(crate) lookups: Map<String, Value>,
}

/// Why a command was refused.
#[derive(Debug, thiserror::Error)]
#[error("invalid command: {0}")]
pub struct CommandError(pub(crate) String);
