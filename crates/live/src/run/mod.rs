//! Where a search's work is done, and how it is saved.
//!
//! `threads` runs each type of a search off the async threads, and gives up on one that takes too
//! long. `cache` keeps each person's recent answers.

mod cache;
mod threads;

pub(crate) use cache::{AnswerCache, CacheKey};
pub(crate) use threads::{CancelOnDrop, answers};
