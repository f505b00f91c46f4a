//! How sync stands, told to people. No job depends on anything here.
//!
//! `status` gives one person's progress or an admin's overview, from the `work` that is left in the
//! `queues` and the time that `outlook` gives it. `forecast` says what reading ACC's files will cost.
//!
//! For `doctor`, `probe` tries ACC's routes and the `shapes` of their replies, `survey` samples the
//! folders, and `differences` reports what ingesting has noticed. Each gives a list of `finding`s.

pub(crate) mod differences;
pub(crate) mod finding;
pub(crate) mod forecast;
mod outlook;
pub(crate) mod probe;
pub(crate) mod queues;
mod shapes;
pub(crate) mod status;
mod survey;
mod work;
