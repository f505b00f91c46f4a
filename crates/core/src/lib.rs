//! The words every other crate shares.
//!
//! A [`Record`] is anything that can be found. A [`Viewer`] is one caller in one organization,
//! and holds the only rule for who may see a record. [`Code`] is the table of errors.
//!
//! This crate knows nothing of I/O.

mod clock;
mod email;
mod error;
mod html;
mod ids;
mod record;
mod text;
mod viewer;

pub use clock::Clock;
pub use email::Email;
pub use error::{Code, Error};
pub use html::html_to_text;
pub use ids::{OrgId, PersonId, ProjectId, ProjectKey, RecordId, RecordKey, check_id};
pub use record::{
    Assignee, Change, Column, Facts, Format, Kind, Moment, Original, Parent, Part, Place, Record,
    Section, Source, State,
};
pub use text::printable;
pub use viewer::{Gate, Identity, Sight, Viewer, VisibleProject};
