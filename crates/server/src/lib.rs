//! The HTTP server: sign-in, the search stream and the site. It also feeds the index from the
//! store's change log.
//!
//! [`Server`] joins a store, an index and, if Autodesk is set up, the sync engine, as [`Config`]
//! says. This crate knows nothing of the shapes in which ACC sends its items.

mod app;
mod audit;
mod auth;
mod bodies;
mod config;
mod connection;
mod directory;
mod error;
mod extract;
mod follower;
mod health;
mod keys;
mod limits;
mod listen;
mod mcp;
mod native;
mod oauth;
mod observe;
mod openapi;
mod prometheus;
mod reading;
mod routes;
mod search;
mod site;
mod sync;
mod time;
mod webhook;

pub use app::Server;
pub use auth::Issuer;
pub use config::{Config, WEBHOOK_PATH};
pub use follower::catch_up;
