//! Authentication v2: sign-in, tokens and the user's profile.
//!
//! `authorize` shows the sign-in `page` and issues a code. `token` exchanges that code, a refresh
//! token or a service account's `assertion` for tokens, and `profile` says whose a token is. What
//! they issue is kept in the state's ledger.

mod assertion;
pub(crate) mod authorize;
mod page;
pub(crate) mod profile;
pub(crate) mod token;
