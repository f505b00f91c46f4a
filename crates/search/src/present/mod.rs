//! Turns ranked matches into [`Hit`]s that show why they matched.
//!
//! `snippet` marks a query's matches in one text and cuts a window around them. `explain` does that
//! for the likeliest parts of a record, and picks the one that shows the most of the query. `facets`
//! counts all of the matches, and `strength` lets the first hits of different types be compared.
//! `caption` adds a field's name to a snippet, or the start of the text where there is none.

mod caption;
mod explain;
mod facets;
mod hit;
mod snippet;
mod strength;

pub use caption::Caption;
pub(crate) use explain::{Explanation, explain, explain_passage};
pub use facets::Facets;
pub use hit::{Found, Hit, Matched, Page, Snippet};
pub use snippet::Marker;
pub use strength::{Strength, is_same_text};
