//! What a search or a read gives back, in the shape that clients are written against.
//!
//! `result` turns a hit of the index into a [`SearchResult`], and `record` adds the parts of a
//! [`WholeRecord`]. `counts` labels the facets, and `outcome` picks the best hit of all types.
//! The JSON, the OpenAPI schemas and the MCP output schemas derive from these types.

mod counts;
mod outcome;
mod record;
mod related;
mod result;
mod time;

use std::sync::Arc;

pub use counts::{Facet, Facets};
pub use outcome::{Best, Outcome};
pub use record::{RecordPart, WholeRecord};
pub use related::{MoreRelated, Related};
pub(crate) use result::is_project;
pub use result::{SearchResult, Snippet};
pub use time::Time;

use crate::error::Pointer;

/// One page of one type.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Answer {
    pub results: Arc<[SearchResult]>,
    /// Whether another page exists.
    pub more: bool,
    /// Whether the reader's own cache served it.
    pub cached: bool,
    /// How many results paging would give, if counts were asked for.
    pub total: Option<u64>,
    /// For documents, if counts were asked for.
    pub facets: Option<Arc<Facets>>,
    /// The state of the vectors, if they had a part in it.
    pub(crate) vectors: Option<u64>,
    pub(crate) strength: Option<omnisearch_search::Strength>,
}

/// Why results may be missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    pub text: &'static str,
    pub see: Option<Pointer>,
}

impl Notice {
    pub(crate) const ACCESS_EXPIRED: Self = Self {
        text: "Some items are hidden because your access to them expired before ACC could confirm it.",
        see: Some(Pointer::SyncStatus),
    };
    pub(crate) const EMBEDDING: Self = Self {
        text: "Search by meaning is still being prepared, so some items are found only by their words.",
        see: None,
    };
    pub(crate) const INDEXING: Self = Self {
        text: "Items that have just changed are left out until they are indexed. Try again shortly.",
        see: None,
    };
}
