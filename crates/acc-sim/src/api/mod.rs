//! The read APIs: a file or a folder for each Autodesk service, and the parts they share.
//!
//! A handler checks the caller's access with `visit`, picks rows with `listing` or `plain_list`,
//! and cuts them to a page with `paging`. `range` reads the filters on dates.

pub(crate) mod admin;
pub(crate) mod bim;
pub(crate) mod cost;
pub(crate) mod exports;
pub(crate) mod files;
pub(crate) mod forms;
pub(crate) mod hubs;
pub(crate) mod issues;
mod listing;
pub(crate) mod locations;
pub(crate) mod oss;
mod paging;
mod plain_list;
mod range;
pub(crate) mod relationships;
pub(crate) mod reviews;
pub(crate) mod rfis;
pub(crate) mod sheets;
pub(crate) mod submittals;
mod visit;
