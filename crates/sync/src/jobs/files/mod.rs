//! The work on a project's tree that is done once for everyone, with the token of whoever has the right.
//!
//! `walk` lists the folders that are due, `absence` asks about what has left one, and `relisting` makes
//! each due now and then. `attributes` and `text` fetch the rest of each file. `remaking` brings records
//! into line with their folders. `tokens` says who may be asked.

mod absence;
pub(crate) mod attributes;
pub(crate) mod relisting;
pub(crate) mod remaking;
pub(crate) mod text;
mod tokens;
pub(crate) mod walk;
