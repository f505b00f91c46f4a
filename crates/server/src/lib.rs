//! The HTTP server: sign-in, the API, MCP and the site.
//!
//! [`Server`] joins a store, an index and, if Autodesk is set up, the sync engine, as [`Config`]
//! says. Each part uses only those before it: `http/` is plumbing, `app` is the shared state,
//! `auth/` finds out who is calling, `oauth/`, `api/` and `mcp/` answer, and `routes` lists them all.
//! [`WorkServer`], in `work/`, is a process that takes slow work and does nothing else.
//!
//! Searching is `omnisearch-live`'s job. This crate knows nothing of the shapes in which ACC sends
//! its items.

mod api;
mod app;
mod auth;
mod config;
mod http;
mod issuers;
mod mcp;
mod oauth;
mod openapi;
mod released;
mod routes;
mod server;
mod work;

pub use config::Config;
pub use http::WEBHOOK_PATH;
pub use issuers::Issuer;
pub use released::catch_up;
pub use server::Server;
pub use work::WorkServer;
