//! The kinds of work. A job stores its own failure, with a time to try again.

pub(crate) mod attachments;
pub(crate) mod details;
pub(crate) mod discovery;
mod fetch;
pub(crate) mod hooks;
pub(crate) mod listing;
pub(crate) mod lookup;
pub(crate) mod start_up;
pub(crate) mod upkeep;

/// How many people's tokens are tried for what any of them could fetch.
const TOKENS_TO_TRY: usize = 3;
