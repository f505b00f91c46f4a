//! The one scheduler.
//!
//! `due` has the rules for when a person's projects and lists are asked for again. `plan` joins
//! those with the store's queues into a list of jobs. The `worker` starts each as an ordinary async
//! function that stops at the gate before every request, and opens the gate for one at a time.

mod documents;
mod due;
mod plan;
pub(crate) mod worker;
