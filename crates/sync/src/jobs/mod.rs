//! The kinds of work. A job asks ACC through the gate and stores the outcome, or its own failure with
//! a time to try again.
//!
//! `discovery` finds a person's projects, and `listing` the items that they may see in each. Storing
//! an item queues the rest: `details` for its comments, by way of `fetch`, `lookup` for the names
//! behind its ids, and `attachments` for the text of its files, or of a sheet's `export`. `files` works
//! on the tree of folders, and shares `reading` with that. `hooks` registers webhooks, and `references`
//! reads the links between items. `start_up` and `upkeep` send no request.

pub(crate) mod attachments;
pub(crate) mod details;
pub(crate) mod discovery;
mod export;
mod fetch;
pub(crate) mod files;
pub(crate) mod hooks;
pub(crate) mod listing;
pub(crate) mod lookup;
pub(crate) mod reading;
pub(crate) mod references;
pub(crate) mod start_up;
pub(crate) mod upkeep;

/// How many people's tokens are tried for what any of them could fetch.
const TOKENS_TO_TRY: usize = 3;
/// After this many failures in a row the fault is ACC's, and a whole queue waits.
const MOST_FAILURES: u32 = 3;
