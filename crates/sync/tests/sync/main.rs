//! The engine against the simulator, over real HTTP and SQLite, on a virtual clock.

mod access;
mod budgets;
mod content;
mod copies;
mod facts;
mod faults;
mod fixtures;
mod histories;
mod references;
mod rig;
mod tokens;
