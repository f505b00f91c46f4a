//! The kinds of work. A job asks ACC through the gate and stores the outcome, or its own failure with
//! a time to try again.
//!
//! `discovery` finds a person's projects, and `listing` the items that they may see in each. Storing
//! an item queues the rest: `details` for its comments, by way of `fetch`, `lookup` for the names
//! behind its ids, and `attachments` for the text of its files. `hooks` registers webhooks.
//! `references` reads the links between items. `start_up` and `upkeep` send no request.

pub(crate) mod attachments;
pub(crate) mod details;
pub(crate) mod discovery;
mod fetch;
pub(crate) mod hooks;
pub(crate) mod listing;
pub(crate) mod lookup;
pub(crate) mod references;
pub(crate) mod start_up;
pub(crate) mod upkeep;

/// How many people's tokens are tried for what any of them could fetch.
const TOKENS_TO_TRY: usize = 3;
