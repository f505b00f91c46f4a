//! Gets the pages out of a file, in a child process, so that a bad PDF cannot harm the caller.
//!
//! `reader` is the parent and `worker` the child, which prints each page as a line of JSON. Only
//! the child parses the file, through `extract`.

pub(crate) mod extract;
pub(crate) mod reader;
pub(crate) mod worker;
