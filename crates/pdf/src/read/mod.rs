//! Gets what is wanted out of a file, in a child process, so that a bad one cannot harm the caller.
//!
//! `reader` is the parent and `worker` the child. Only the child parses the file. For a PDF's text
//! it prints a line of JSON for each page; for any of the other `tasks`, one answer.

pub(crate) mod reader;
pub(crate) mod tasks;
pub(crate) mod worker;
