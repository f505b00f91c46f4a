//! Taking projects, organizations and people out of the database.
//!
//! A removal reaches the tables of every other folder in one transaction. `directory` removes a
//! project or an organization, and `person` everyone with one address.

mod directory;
pub(crate) mod person;
