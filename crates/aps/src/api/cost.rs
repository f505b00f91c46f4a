//! Cost Management's change orders. Amounts are never read, so they cannot be stored.

use omnisearch_core::ProjectId;
use serde::{Deserialize, Serialize};

use crate::budget::Api;
use crate::request::{Request, Window};
use crate::wire::{Prose, RichText, Stamp, Text};

/// The default. The most is undocumented.
pub const PAGE_SIZE: u64 = 100;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct ChangeOrder {
    pub id: Text,
    pub number: Text,
    pub name: Prose,
    pub description: RichText,
    pub scope_of_work: RichText,
    pub note: RichText,
    pub budget_status: Text,
    pub cost_status: Text,
    pub updated_at: Stamp,
}

/// `kind` is `pco`, `rfq`, `rco`, `oco` or `sco`.
pub fn list(project: &ProjectId, kind: &str, window: Window) -> Request {
    Request::get(Api::Cost, "cost/v1/containers", &[project.as_str(), "change-orders", kind])
        .window(window)
}
