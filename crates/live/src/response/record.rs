//! A record with all of its text.

use serde::Serialize;
use utoipa::ToSchema;

use super::{SearchResult, Time};

#[derive(Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct WholeRecord {
    #[serde(flatten)]
    pub result: SearchResult,
    pub parts: Vec<RecordPart>,
    /// Of the whole record, whichever pages were asked for.
    pub last_page: Option<u32>,
}

#[derive(Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct RecordPart {
    #[serde(rename = "in")]
    pub place: &'static str,
    pub label: Option<String>,
    pub text: String,
    pub at: Option<Time>,
    pub page: Option<u32>,
    /// The matches of `q`, as `[start, end)` in UTF-16 units.
    pub ranges: Vec<[usize; 2]>,
}
