//! The live index: the one way to search, and to read a record, as a person.
//!
//! [`Live`] joins the store to an index that follows its change log. [`Live::search`] takes a
//! [`Reader`] and a [`SearchRequest`], and gives each type's [`SearchResult`]s as soon as they are
//! ready. [`Live::whole_record`] reads one of them in full. Both go through the reader's [`View`],
//! so there is no way to reach a record without the access rule.
//!
//! This crate knows nothing of HTTP, MCP or Autodesk. Each transport translates once, to and from
//! the types in `request/` and `response/`.

mod error;
mod follow;
mod live;
mod records;
mod request;
mod response;
mod run;
mod search;
mod viewers;

pub use error::{Error, Pointer, Refusal};
pub use follow::{Standing, catch_up};
pub use live::{Live, Options};
pub use records::VisibleRecord;
pub use request::{
    Limit, Offset, Param, Parameter, SearchRequest, Selection, Statuses, read_parameters,
};
pub use response::{Answer, Notice, RecordPart, SearchResult, Snippet, Time, WholeRecord};
pub use search::Searching;
pub use viewers::{Reader, View};
