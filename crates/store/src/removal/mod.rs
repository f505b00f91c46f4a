//! Taking projects, organizations and people out of the database.

mod directory;
mod person;

pub(crate) use directory::{REMOVED, project_is_gone};
pub use person::RemovedPerson;
