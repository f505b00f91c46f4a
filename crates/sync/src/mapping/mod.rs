//! The means by which a module turns one of its items into a record. Nothing here asks ACC or writes
//! to the store.
//!
//! A module writes the item's fields to a `draft`. The draft turns ids into words with the tables in
//! `names`, and notes the ids that they lack and each `readable` attachment, for jobs to fetch.
//! A file in a folder takes its path from that folder's `lineage`.

pub(crate) mod draft;
pub(crate) mod lineage;
pub(crate) mod names;
pub(crate) mod readable;
