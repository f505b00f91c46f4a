//! On whose behalf we ask Autodesk.
//!
//! `admission` says who may sign in. `keyring` then keeps each person's tokens alive, and hands one
//! out for every request. It also holds the app's own token, from `app_token`, which is good for
//! tables of names only. `lifetime` says when either kind must be replaced.

pub(crate) mod admission;
mod app_token;
pub(crate) mod keyring;
mod lifetime;
