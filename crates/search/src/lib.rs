//! Finding records.
//!
//! [`Index`] follows the change log and hands out [`Snapshot`]s. A [`Search`] is one
//! [`Request`] by one `Viewer` on one snapshot; there is no way to search without a viewer.
//!
//! This crate knows nothing of axum, Autodesk or SQL.

mod error;
mod filter;
mod index;
mod request;
mod schema;
mod search;
mod words;

pub use error::Error;
pub use index::{Index, Snapshot};
pub use request::{Hit, Matched, Page, Request, Snippet};
pub use search::Search;
