//! Runs a simulation. Only this folder knows all of the handlers.
//!
//! A [`Simulator`] listens. `transport` takes each request off the connection, and `gateway` passes
//! it through faults, the token check and rate limits to its handler in `routes`. `apply` and
//! `apply_later` carry out a test's commands, which come by a call, through `control_routes` or
//! from a fault.

mod apply;
mod apply_later;
mod control_routes;
mod gateway;
mod routes;
mod simulator;
mod transport;

pub use simulator::Simulator;
