//! The HTTP server: sign-in, the search stream and the site. It also feeds the index from the
//! store's change log.
//!
//! [`Server`] joins a store, an index and, if Autodesk is set up, the sync engine, as [`Config`]
//! says. This crate knows nothing of the shapes in which ACC sends its items.

mod app;
mod auth;
mod config;
mod connection;
mod directory;
mod error;
mod follower;
mod health;
mod routes;
mod search;
mod site;
mod webhook;

pub use app::Server;
pub use config::{Config, WEBHOOK_PATH};
