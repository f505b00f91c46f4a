//! Keeps the index level with the store, and safe to search while it is not.
//!
//! The [`Follower`] reads the change log into the index. Before each search, `lag` compares the
//! index's position with the log's end, and gives a [`Basis`]: a snapshot in which whatever has
//! changed since is hidden.

mod follower;
mod lag;

pub(crate) use follower::Follower;
pub use follower::{Standing, catch_up};
pub(crate) use lag::{Basis, Lag};
