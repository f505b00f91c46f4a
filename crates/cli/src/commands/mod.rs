//! The commands. Each takes the settings and its arguments, and wires up the crates that do the work.
//!
//! `serve` and `demo` run a server, and `work` only its slow work. `search`, `status` and `mcp` are
//! clients of a running one, and reach it through `Remote`. `model` touches only the model's folder,
//! and the rest open the data folder themselves.

mod demo;
mod doctor;
mod import;
mod mcp;
mod model;
mod person;
mod recovery;
mod search;
mod serve;
mod status;
mod token;
mod work;

pub(crate) use demo::{DemoArguments, demo};
pub(crate) use doctor::doctor;
pub(crate) use import::{ImportArguments, import};
pub(crate) use mcp::mcp;
pub(crate) use model::{ModelCommand, model};
pub(crate) use person::{PersonCommand, person};
pub(crate) use recovery::{backup, reindex, restore};
pub(crate) use search::{SearchArguments, search};
pub(crate) use serve::serve;
pub(crate) use status::status;
pub(crate) use token::{TokenCommand, token};
pub(crate) use work::work;
