//! Turns ranked matches into [`Hit`]s that show why they matched.
//!
//! `snippet` marks a query's matches in one text and cuts a window around them. `explain` does that
//! for the likeliest parts of a record, and picks the one that shows the most of the query.

mod explain;
mod hit;
mod snippet;

pub(crate) use explain::{Explanation, explain};
pub use hit::{Hit, Matched, Page, Snippet};
pub use snippet::Marker;
