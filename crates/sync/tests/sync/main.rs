//! The engine against the simulator, over real HTTP and SQLite, on a virtual clock.

mod access;
mod answers;
mod bim360;
mod budgets;
mod content;
mod copies;
mod crowds;
mod facts;
mod faults;
mod file_costs;
mod files;
mod fixtures;
mod histories;
mod offers;
mod references;
mod renaming;
mod rig;
mod robot;
mod sheet_text;
mod tokens;
