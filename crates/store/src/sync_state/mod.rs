//! What sync has done and has yet to do, so that a restart or another server carries on.
//!
//! `passes` follows each person's discovery of their projects, and `listings` their progress through
//! each module. `items` holds what ACC said. `details`, `attachments`, `lookups` and `webhooks` are
//! queues, whose entries carry the time that sync gave them. `links` has the references between items,
//! and `containers` the ids that BIM 360 needs. `attention` notes what people are waiting for.
//!
//! Nothing here decides what is due. Sync states its rules in the terms of `conditions`, and the
//! database finds the rows that meet them.

pub(crate) mod attachments;
mod attention;
pub(crate) mod conditions;
mod containers;
pub(crate) mod details;
pub(crate) mod items;
mod links;
pub(crate) mod listings;
pub(crate) mod lookups;
pub(crate) mod passes;
pub(crate) mod progress;
mod scan;
mod service_account;
mod webhooks;
