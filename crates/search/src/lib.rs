//! Finding records.
//!
//! [`Index`] follows the change log and hands out [`Snapshot`]s. A [`Search`] is one
//! [`Request`] by one `Viewer` on one snapshot; there is no way to search without a viewer.
//!
//! Each folder uses only those before it: `analysis` turns text into terms, `index` keeps them,
//! `query` works out what was asked, `rank` finds and orders the matches, `meaning` adds those
//! that say it in other words, and `present` shows why each matched. `search` takes one request
//! through the last four. `links` finds the records that one record cites, is cited by or repeats.
//!
//! This crate knows nothing of axum, Autodesk or SQL.

mod analysis;
mod conditions;
mod error;
mod index;
mod links;
mod meaning;
mod present;
mod query;
mod rank;
mod request;
mod search;

pub use analysis::Shorthand;
pub use conditions::{Assigned, Conditions, Days, Sort};
pub use error::Error;
pub use index::{Index, Snapshot};
pub use links::Links;
pub use meaning::{Embedder, Meaning, Outline, Passages, Vector, Vectors};
pub use present::{
    Caption, Facets, Found, Hit, Marker, Matched, Page, Snippet, Strength, is_same_text,
};
pub use request::Request;
pub use search::Search;
