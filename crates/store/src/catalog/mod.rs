//! What can be found, and where it is.
//!
//! `projects` is the directory of organizations and projects, and `native` adds those that an admin
//! makes. `records` holds every record, and doubles as the change log that each index follows; `lag`
//! says what an index has yet to take from it. `originals` keeps the bytes of uploaded files, and
//! `files` keeps a file, its pieces and its bytes in step. `logs` says which log an imported row is of.
//! `finding` looks a record up without reading a large body.

mod files;
pub(crate) mod finding;
pub(crate) mod lag;
pub(crate) mod logs;
mod native;
pub(crate) mod originals;
pub(crate) mod projects;
pub(crate) mod records;
