//! Who is calling, and what they may see.

mod admin;
mod caller;
mod cookies;
mod issuers;
mod page;
mod sign_in;
mod viewers;

pub(crate) use admin::Admin;
pub(crate) use caller::Caller;
pub(crate) use cookies::layer as cookies;
pub use issuers::Issuer;
pub(crate) use issuers::Issuers;
pub(crate) use page::{Detour, card};
pub(crate) use sign_in::{callback, login, logout};
pub(crate) use viewers::{View, Viewers};
