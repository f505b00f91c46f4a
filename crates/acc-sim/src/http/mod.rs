//! What a handler takes and gives.
//!
//! It takes a [`Request`], which carries the `grant` of its bearer token. It gives a [`Reply`], or
//! a [`Refusal`] that is later worded as the service would word it. Nothing here knows a route.

pub(crate) mod grant;
mod refusal;
mod reply;
mod request;

pub(crate) use refusal::Refusal;
pub(crate) use reply::{Outcome, Reply};
pub(crate) use request::{JSON_API, Params, Request};
