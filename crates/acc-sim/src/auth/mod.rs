//! Authentication v2: sign-in, tokens and the user's profile.

mod assertion;
pub(crate) mod authorize;
mod grant;
mod ledger;
mod page;
pub(crate) mod profile;
pub(crate) mod token;

pub(crate) use grant::{App, Grant};
pub(crate) use ledger::Ledger;
