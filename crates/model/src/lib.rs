//! The embedding model, all-MiniLM-L6-v2: installing it, and running it in this process.
//!
//! [`install`] puts its two files in a folder, from a [`Source`]. [`Model::load`] reads them, and
//! [`Model::embed`] turns a text into a vector. Both accept only files whose hashes `files` lists.
//!
//! This crate knows nothing of records, the store or the index.

mod error;
mod files;
mod install;
mod model;
mod network;
mod tokens;

pub use error::{Error, Result};
pub use files::{Stamp, default_folder};
pub use install::{Installed, Source, install};
pub use model::Model;
