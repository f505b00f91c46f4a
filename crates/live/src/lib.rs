//! The live index: the one way to search, and to read a record, as a person.
//!
//! [`Live`] joins the store to an index that follows its change log. [`Live::search`] takes a
//! [`Reader`] and a [`SearchRequest`], and gives each type's [`SearchResult`]s as soon as they are
//! ready. [`Live::whole_record`] reads one of them in full, and [`Live::related`] gives its links.
//! All go through the reader's [`View`], so there is no way to reach a record without the access rule.
//!
//! This crate knows nothing of HTTP, MCP or Autodesk. Each transport translates once, to and from
//! the types in `request/` and `response/`.

mod error;
mod follow;
mod live;
mod meaning;
mod records;
mod related;
mod request;
mod response;
mod run;
mod search;
mod understanding;
mod viewers;

pub use error::{Error, Pointer, Refusal};
pub use follow::{Standing, catch_up};
pub use live::{Companies, Live, Options};
pub use meaning::{Backlog, embed_in_background};
pub use records::VisibleRecord;
pub use request::{
    Limit, List, Offset, Param, Parameter, SearchRequest, SectionStart, Selection, read_parameters,
};
pub use response::{
    Answer, Best, Facet, Facets, MoreRelated, Notice, Outcome, RecordPart, Related, SearchResult,
    Snippet, Time, WholeRecord,
};
pub use search::{Rows, Searching};
pub use understanding::Understood;
pub use viewers::{Reader, View};
