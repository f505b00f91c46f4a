//! The read APIs: one file for each Autodesk service, and the parts they share.

pub(crate) mod admin;
pub(crate) mod hubs;
pub(crate) mod issues;
mod listing;
mod paging;
mod range;
pub(crate) mod rfis;
pub(crate) mod submittals;
mod visit;
