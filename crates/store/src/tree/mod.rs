//! Our copy of each project's tree in ACC Files, and the queues of work on it.
//!
//! `folders` holds its shape, and `walk` which of them are to be listed. `files` holds what ACC said of
//! each file, and `file_queues` which await their text or their attributes. `audiences` has the keys
//! that people are granted. `work` says what is due, `tally` counts what is left, and `upkeep` forgets
//! what no one may see.
//!
//! A *guard* is what rights are set on: a folder, or a file that has rights of its own.

mod audiences;
mod file_queues;
mod files;
mod folders;
mod tally;
mod upkeep;
mod walk;
mod work;

pub use audiences::Audience;
pub use files::{TextState, TreeFile};
pub use folders::{Folder, Guard};
pub use tally::{FileTotals, GuardTally, TreeTally};
pub use walk::{DueFolder, FolderDue};
pub use work::TreeWork;

/// The name of the module whose listings and grants are of a tree.
pub const FILES_MODULE: &str = "files";
