//! How sync stands, told to people. No job depends on anything here.
//!
//! `status` gives one person's progress or an admin's overview, with the time left from `outlook`.
//! For `doctor`, `probe` tries ACC's routes and `differences` reports what ingesting has noticed.
//! Both give a list of `finding`s.

pub(crate) mod differences;
pub(crate) mod finding;
mod outlook;
pub(crate) mod probe;
pub(crate) mod status;
