//! Keeps the store in step with Autodesk Construction Cloud.
//!
//! [`Engine`] is the handle: it connects people, takes requests for a pass and reports [`Status`].
//! Its [`Worker`] plans jobs and lets their requests out one at a time, within Autodesk's limits.
//! Each ACC module is only a description, in `modules/`, that the jobs share.
//!
//! This crate knows nothing of axum or tantivy.

mod admission;
mod app_token;
mod copy;
mod differences;
mod draft;
mod engine;
mod fault;
mod files;
mod ingest;
mod jobs;
mod links;
mod modules;
mod names;
mod probe;
mod progress;
mod schedule;
mod settings;
mod status;
mod tokens;

pub use admission::Admission;
pub use differences::differences;
pub use engine::Engine;
pub use fault::Fault;
pub use links::Links;
pub use probe::{Finding, Probe, Verdict};
pub use schedule::Worker;
pub use settings::{Settings, Webhooks};
pub use status::{ModuleStatus, Status};
