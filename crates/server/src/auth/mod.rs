//! Who is calling.
//!
//! A handler asks for a [`Caller`] or an [`Admin`], and is refused before it runs if the request
//! proves neither. The proof is a bearer token, or a cookie from `sign_in`, whose state `cookies`
//! keeps in the store.

mod admin;
mod caller;
mod cookies;
pub(crate) mod sign_in;

pub(crate) use admin::Admin;
pub(crate) use caller::Caller;
pub(crate) use cookies::layer as cookies;
