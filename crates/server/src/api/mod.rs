//! The JSON API and the site: one file for each resource.
//!
//! A handler's `utoipa::path` attribute is both its route and its entry in `/openapi.json`, and
//! `routes` says who may call it. `native/` holds the routes with which admins write.

pub(crate) mod audit;
pub(crate) mod backlog;
pub(crate) mod connection;
pub(crate) mod directory;
pub(crate) mod export;
pub(crate) mod health;
pub(crate) mod keys;
pub(crate) mod metrics;
pub(crate) mod native;
pub(crate) mod original;
pub(crate) mod pages;
pub(crate) mod records;
pub(crate) mod related;
pub(crate) mod saved_searches;
pub(crate) mod search;
pub(crate) mod site;
pub(crate) mod sync;
pub(crate) mod webhook;
