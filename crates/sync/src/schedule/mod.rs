//! The one scheduler.
//!
//! `due` has the rules for when a person's projects and lists are asked for again. `plan` joins
//! those with the store's queues into a list of jobs. The `worker` starts each as an ordinary async
//! function that stops at the gate before every request, and opens the gate for one at a time.
//!
//! There can be more lists to poll than budget. `polls` ranks them, by who is searching and by who
//! each project's `watchers` are, and each begins only when its turn comes.

mod documents;
mod due;
mod plan;
mod polls;
mod watchers;
pub(crate) mod worker;
