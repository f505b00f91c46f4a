//! Keeps the store in step with Autodesk Construction Cloud.
//!
//! [`Engine`] is the handle: it connects people, takes requests for a pass and reports [`Status`].
//! Its [`Worker`] plans jobs and lets their requests out one at a time, within Autodesk's limits.
//!
//! Each folder uses only the folders above it:
//!
//! | Folder | Does |
//! |---|---|
//! | `auth` | Says who may sign in, and keeps a live token for each who has |
//! | `mapping` | Gives the means to turn an item into a record |
//! | `modules` | Describes each ACC module, for the jobs to share |
//! | `reading` | Downloads a document and reads it, on this server or as a [`Taker`] on another |
//! | `context` | Holds what every job shares |
//! | `ingest` | Stores what ACC said, and the records made from it |
//! | `gate` | Holds each request until its priority and the budgets let it go |
//! | `jobs` | Asks ACC for one kind of thing each |
//! | `schedule` | Decides which jobs are due, and runs them |
//! | `report` | Tells people and `doctor` how sync stands |
//!
//! This crate knows nothing of axum or tantivy.

mod auth;
mod context;
mod download;
mod engine;
mod fault;
mod file_settings;
mod gate;
mod ingest;
mod jobs;
mod links;
mod mapping;
mod modules;
mod reading;
mod report;
mod schedule;
mod settings;

pub use auth::admission::Admission;
pub use download::Download;
pub use engine::Engine;
pub use fault::Fault;
pub use file_settings::FileSettings;
pub use links::Links;
pub use mapping::names::company_of;
pub use reading::taker::Taker;
pub use report::differences::differences;
pub use report::finding::{Finding, Verdict};
pub use report::forecast::Forecast;
pub use report::probe::Probe;
pub use report::status::{ModuleStatus, Status};
pub use schedule::worker::Worker;
pub use settings::{Settings, Webhooks};
