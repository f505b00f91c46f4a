//! The database: the truth from which the index is derived.
//!
//! [`Store`] reads. [`Store::write`] gives a [`Tx`], through which everything is written, so a
//! page of records, its grants, its cursor and its change-log entries commit together.
//! [`Access`] is what one person may see. The SQL is portable between SQLite and PostgreSQL.
//!
//! Each folder adds its own methods to those two handles, and uses only the folders above it:
//!
//! | Folder | Holds |
//! |---|---|
//! | `db` | Connections, transactions, and what differs between the two databases |
//! | `catalog` | Organizations, projects, records, files and the change log |
//! | `auth` | People, the credentials that stand for them, and their saved searches |
//! | `access` | Who may see what |
//! | `slow_work` | Jobs that any server may take, and what embedding and OCR give |
//! | `tree` | The folders and files of ACC Files, and the work that waits on them |
//! | `sync_state` | What sync has fetched, and its queues |
//! | `removal` | Taking a project, an organization or a person out of all of these |
//! | `schema` | Opening, migrating, backing up and restoring |
//!
//! This crate knows nothing of HTTP, Autodesk's APIs or tantivy.

mod access;
mod auth;
mod catalog;
mod db;
mod error;
mod released;
mod removal;
mod schema;
mod slow_work;
mod sync_state;
mod tree;

pub use access::grants::Holder;
pub use access::memberships::Membership;
pub use access::viewers::{Access, AccessPolicy, OrgAccess};
pub use auth::audit::AuditEntry;
pub use auth::connections::{ConnectionState, Tokens};
pub use auth::keys::ApiKey;
pub use auth::oauth::{Consent, OAuthClient, TokenKind};
pub use auth::people::{AutodeskUser, Person};
pub use auth::saved_searches::SavedSearch;
pub use auth::sessions::SignIn;
pub use auth::subjects::Subject;
pub use auth::ways_in::WaysIn;
pub use catalog::finding::{FoundRecord, RecordVersion};
pub use catalog::lag::{LogEnd, Outdated};
pub use catalog::logs::LogRow;
pub use catalog::originals::CHUNK_BYTES;
pub use catalog::projects::{Org, Origin, Project, Scope};
pub use catalog::records::{LogEntry, Put, Standing};
pub use db::lead::Lead;
pub use db::secret::SecretKey;
pub use db::{Store, Tx};
pub use error::{Error, Result};
pub use released::{Due, DueListing};
pub use removal::person::RemovedPerson;
pub use slow_work::embeddings::{Embedding, FinishedEmbedding};
pub use slow_work::jobs::JobKind;
pub use slow_work::leases::Lease;
pub use slow_work::planning::WantedEmbedding;
pub use slow_work::progress::{EmbeddingProgress, Recipe};
pub use slow_work::readings::{DocumentId, FinishedReading, OpenReadings};
pub use slow_work::scans::{KeptFile, ReadingBacklog};
pub use slow_work::taking::LeasedJobs;
pub use slow_work::vectors::TextHash;
pub use slow_work::workers::Workers;
pub use sync_state::attachments::WantedAttachment;
pub use sync_state::conditions::{DiscoveryCondition, ListingCondition};
pub use sync_state::details::{Backlog, DetailsDue, FetchedDetails};
pub use sync_state::items::{DetailsView, Item};
pub use sync_state::listings::{FoundListing, Listing, ListingState};
pub use sync_state::lookups::LookupRow;
pub use sync_state::passes::Connection;
pub use sync_state::progress::Holding;
pub use tree::TreeTally;
pub use tree::{
    Audience, DueFolder, FILES_MODULE, FileTotals, Folder, FolderDue, Guard, GuardTally, TextState,
    TreeFile, TreeWork,
};
