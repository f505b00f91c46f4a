//! The Autodesk Platform Services client.
//!
//! Each API module ([`issues`], [`rfis`], …) builds [`Request`]s and names the wire types of their
//! replies. [`Client`] sends one request once. [`Ledger`] says when the next may go. Deciding
//! what to send, and whether to try again, is the caller's job.
//!
//! This crate knows nothing of the store or the index.

pub mod admin;
mod budget;
mod client;
pub mod cost;
mod error;
pub mod forms;
pub mod hubs;
pub mod issues;
mod json;
pub mod locations;
mod oauth;
mod profile;
mod released;
mod request;
pub mod rfis;
mod scopes;
mod service_account;
mod service_key;
pub mod sheets;
pub mod storage;
pub mod submittals;
pub mod webhooks;
pub mod wire;

pub use budget::{Api, Ledger, RateLimits, Share, Spender, Usage};
pub use client::{Client, Config, http_client, is_private_channel};
pub use error::Error;
pub use oauth::{Authorization, TokenSet};
pub use profile::{Profile, USERINFO_URLS};
pub use released::{Budgets, Lane, Use};
pub use request::{Request, Window};
pub use service_account::ServiceAccount;
pub use service_key::KeyError;
