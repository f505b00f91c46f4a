//! The database: the truth from which the index is derived.
//!
//! [`Store`] reads. [`Store::write`] gives a [`Tx`], through which everything is written, so a
//! page of records, its grants, its cursor and its change-log entries commit together.
//! [`Access`] is what one person may see. The SQL is portable between SQLite and PostgreSQL.
//!
//! This crate knows nothing of HTTP, Autodesk's APIs or tantivy.

mod access;
mod attachments;
mod audit;
mod backup;
mod connections;
mod db;
mod details;
mod dialect;
mod error;
mod files;
mod grants;
mod items;
mod keys;
mod lag;
mod lead;
mod leftovers;
mod listings;
mod location;
mod lookups;
mod memberships;
mod migrations;
mod native;
mod oauth;
mod originals;
mod people;
mod projects;
mod records;
mod removal;
mod secret;
mod sessions;
mod sql;
mod subjects;
mod ways_in;
mod webhooks;

pub use access::{Access, AccessPolicy, OrgAccess};
pub use attachments::WantedAttachment;
pub use audit::AuditEntry;
pub use connections::{Connection, ConnectionState, Tokens};
pub use db::{Store, Tx};
pub use details::{Backlog, DetailsDue, DetailsView, FetchedDetails};
pub use error::{Error, Result};
pub use grants::Holder;
pub use items::{Item, Scope};
pub use keys::ApiKey;
pub use lag::{LogEnd, Outdated};
pub use lead::Lead;
pub use listings::{Due, DueListing, Listing, ListingState};
pub use lookups::LookupRow;
pub use memberships::Membership;
pub use oauth::{Consent, OAuthClient, TokenKind};
pub use originals::CHUNK_BYTES;
pub use people::{AutodeskUser, Person};
pub use projects::{Org, Origin, Project};
pub use records::{Put, Standing};
pub use removal::RemovedPerson;
pub use secret::SecretKey;
pub use sessions::SignIn;
pub use subjects::Subject;
pub use ways_in::WaysIn;
