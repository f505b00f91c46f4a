//! The database as a whole: opening it, changing its format, and copying it.
//!
//! `open` connects and runs the `migrations` that are missing. These end with `leftovers`, which
//! repairs rows that an earlier release left behind. `backup` writes out every row, and restores by
//! migrating to the backup's format, filling the tables, and migrating the rest of the way.

mod backup;
mod leftovers;
mod migrations;
mod open;
