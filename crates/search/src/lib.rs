//! Finding records.
//!
//! [`Index`] follows the change log and hands out [`Snapshot`]s. A [`Search`] is one
//! [`Request`] by one `Viewer` on one snapshot; there is no way to search without a viewer.
//!
//! This crate knows nothing of axum, Autodesk or SQL.

mod analysis;
mod bits;
mod error;
mod explain;
mod index;
mod lexicon;
mod merging;
mod query;
mod rank;
mod request;
mod schema;
mod search;
mod segment;
mod snapshot;
mod snippet;
mod stored;
mod traits;
mod vocabulary;

pub use error::Error;
pub use index::Index;
pub use query::Shorthand;
pub use request::{Hit, Matched, Page, Request, Snippet};
pub use search::Search;
pub use snapshot::Snapshot;
pub use snippet::Marker;
