//! What every route needs of HTTP. Nothing here knows the app or any handler.
//!
//! `listen` accepts connections. On its way in a request gets an id from `observe` and a time limit
//! from `bodies`, and `extract` reads it. A refusal goes out as an [`ApiError`] in JSON or, to a
//! person who is signing in, as a [`Detour`] page.

pub(crate) mod bodies;
mod error;
mod extract;
mod limits;
pub(crate) mod listen;
pub(crate) mod observe;
mod page;

pub(crate) use error::{ApiError, ErrorBody, ROUTE_NAMES, Result, with_pointer};
pub(crate) use extract::{Body, Ids, Parameters, query_pairs, read_body};
pub(crate) use limits::Limit;
pub(crate) use page::{Detour, card};

pub const WEBHOOK_PATH: &str = "/webhooks/autodesk";
pub(crate) const SEARCH_PATH: &str = "/search";
pub(crate) const MCP_PATH: &str = "/mcp";
pub(crate) const RESOURCE_METADATA_PATH: &str = "/.well-known/oauth-protected-resource/mcp";
