//! Webhooks for issues.
//!
//! `api` registers hooks in the state, where a change to an issue queues an event for each of them.
//! `delivery` sends what is queued.

pub(crate) mod api;
mod delivery;

pub(crate) use delivery::deliver;
