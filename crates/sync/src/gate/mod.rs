//! The gate at which every request of a job waits its turn.
//!
//! A job holds a `caller`, which sends a message to the `queue` before each request and sleeps until
//! it is answered. The queue lets the request of the highest `priority` go, as slots and Autodesk's
//! budgets allow. It also keeps the `locks` by which jobs avoid asking one question twice.

pub(crate) mod caller;
mod locks;
mod priority;
pub(crate) mod queue;
