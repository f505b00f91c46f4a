//! The Autodesk Platform Services client.
//!
//! Each API module ([`issues`], [`rfis`], …) builds [`Request`]s and names the wire types of their
//! replies. [`Client`] sends one request once. [`Ledger`] says when the next may go. Deciding
//! what to send, and whether to try again, is the caller's job.
//!
//! This crate knows nothing of the store or the index.

mod api;
mod budget;
mod client;
mod error;
mod released;
mod request;
pub mod wire;

pub use api::{
    admin, bim360, cost, folders, forms, hubs, issues, locations, relationships, rfis, sheets,
    storage, submittals, webhooks,
};
pub use budget::{Api, Ledger, RateLimits, Share, Spender, Usage};
pub use client::oauth::{Authorization, TokenSet};
pub use client::profile::{Profile, USERINFO_URLS};
pub use client::service_account::ServiceAccount;
pub use client::service_key::KeyError;
pub use client::{Client, Config, http_client, is_private_channel};
pub use error::Error;
pub use released::{Budgets, Lane, Use};
pub use request::{Request, Window};
