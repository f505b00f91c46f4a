//! The kinds of work. A job stores its own failure, with a time to try again.

pub(crate) mod attachments;
pub(crate) mod details;
pub(crate) mod discovery;
pub(crate) mod hooks;
pub(crate) mod listing;
pub(crate) mod lookup;
pub(crate) mod upkeep;
