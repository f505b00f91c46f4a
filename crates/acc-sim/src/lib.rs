//! A local stand-in for Autodesk Construction Cloud, for the demo, tests and benchmarks.
//!
//! A [`Scenario`] says who and what exists, a [`Simulator`] serves it over HTTP, and a [`Command`]
//! changes it or injects a fault. The simulator is strict wherever Autodesk documents a rule, and
//! has one of the [`Switches`] where the documentation is silent.
//!
//! The `server` hands each request, in the types of `http`, to a handler in `api`, `auth` or
//! `webhooks`. Handlers share one `state`, which holds the `world` and imports no handler.
//!
//! It knows nothing of omnisearch and shares no type with its Autodesk client, so one misreading of
//! the API cannot pass on both sides. Nor does it know ACC's visibility rules: each item lists the
//! people who see it. Only the rights on folders are worked out, as Autodesk documents them.

mod api;
mod auth;
mod config;
mod control;
mod http;
mod released;
mod sample;
mod scenario;
mod server;
mod state;
mod switches;
mod time;
mod webhooks;
mod world;

pub use config::{Config, Limits};
pub use control::command::{Command, CommandError, ProjectChange};
pub use control::fault::{Fault, FaultKind};
pub use control::log::LoggedRequest;
pub use released::Switches;
pub use scenario::{Scenario, ScenarioError};
pub use server::Simulator;
pub use world::Module;
