//! The records that one record is linked with.

use schemars::JsonSchema;
use serde::Serialize;
use utoipa::ToSchema;

use super::SearchResult;

#[derive(Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Related {
    /// What it cites, and what it is linked with in ACC, by type and number.
    pub references: Vec<SearchResult>,
    /// What cites it, newest first.
    pub referenced_by: Vec<SearchResult>,
    /// Its ten likeliest duplicates at most.
    pub similar: Vec<SearchResult>,
    pub more: MoreRelated,
    /// Why links may be missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notice: Option<&'static str>,
}

/// Which lists were cut. The newest are kept.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct MoreRelated {
    pub references: bool,
    pub referenced_by: bool,
}
