//! What tests use to steer and observe the simulator. None of it exists at Autodesk.
//!
//! A `command`, or a `later` one, changes the world or sets a `fault`, which waits for a matching
//! request. The `log` records what was asked and shown. The server carries the commands out.

pub(crate) mod command;
pub(crate) mod fault;
pub(crate) mod later;
pub(crate) mod log;
