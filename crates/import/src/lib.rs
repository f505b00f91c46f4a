//! Turns the files that people export into records.
//!
//! [`read_table`] reads a log or a list, however it was saved, and reports what it understood.
//!
//! This crate knows nothing of organizations, projects, the store or HTTP.

mod table;

pub use table::{
    DateOrder, LineNote, Mapping, Row, TableError, TableOptions, TableReport, Target, Understood,
    looks_like_table, read_table,
};
