//! What can be asked of a search.
//!
//! These structs are the only list of parameters. The query string of `GET /search`, its OpenAPI
//! description and the arguments of the MCP tools are all derived from them, so a field's comment
//! is what users and models read. `values` says how each type is read from text.

mod param;
mod values;

use omnisearch_core::{Format, Kind, OrgId, ProjectId, Source};
use schemars::JsonSchema;
use serde::Deserialize;

pub use param::{Param, Parameter, read_parameters};
pub use values::{Limit, Offset, Statuses};

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(extend("required" = ["orgId"]))]
#[non_exhaustive]
pub struct SearchRequest {
    /// 2 to 500 characters. Leave it out, with a type, to list the newest.
    #[serde(rename = "q")]
    pub text: Param<String>,
    /// Only this type of result.
    #[serde(rename = "type")]
    pub kind: Param<Kind>,
    #[serde(flatten)]
    pub selection: Selection,
}

/// Which records count, and which page of them to give. A list takes these without any words.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[schemars(extend("required" = ["orgId"]))]
#[non_exhaustive]
pub struct Selection {
    /// An id from the list of organizations (organizations_list).
    pub org_id: Param<OrgId>,
    /// An id from the list of projects (projects_list). Leave it out for every project.
    pub project_id: Param<ProjectId>,
    /// Only documents of this format.
    pub format: Param<Format>,
    /// Only these statuses, comma-separated, such as open,pending.
    pub status: Param<Statuses>,
    /// Only what is from Autodesk Construction Cloud, or only what is not.
    pub source: Param<Source>,
    /// Results of each type, at most 50. By default 5, or 20 in documents_list.
    pub limit: Param<Limit>,
    /// How many results to skip.
    pub offset: Param<Offset>,
}

impl SearchRequest {
    /// The newest of one type.
    pub fn browse(kind: Kind, selection: Selection) -> Self {
        Self { text: Param::default(), kind: kind.into(), selection }
    }

    pub(crate) fn kinds(&self) -> Vec<Kind> {
        self.kind.0.map_or_else(|| Kind::ALL.to_vec(), |kind| vec![kind])
    }
}
