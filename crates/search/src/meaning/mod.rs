//! Finding records by what they mean.
//!
//! Whoever runs the model takes each record's [`Passages`], and puts a [`Vector`] for each into
//! [`Vectors`], which lives beside the index. For a search, `gate` decides whether the model is
//! asked at all, `scan` finds the nearest of the records that pass the filter, and `fusion` merges
//! those with the partial matches. `numbers` keeps out what contradicts the query.

pub(crate) mod fusion;
pub(crate) mod gate;
mod numbers;
mod passages;
pub(crate) mod scan;
mod shortlist;
mod vector;
mod vectors;

use std::sync::Arc;

pub use passages::{Outline, Passages};
pub use vector::Vector;
pub use vectors::Vectors;

/// Turns text into a vector. It blocks for some milliseconds.
pub trait Embedder: Send + Sync {
    /// Vectors are comparable only between embedders of the same name.
    fn name(&self) -> &str;

    fn embed(&self, text: &str) -> Result<Vector, Box<dyn std::error::Error + Send + Sync>>;

    /// Whether it takes this for a word of the language. This must not run the model.
    fn knows(&self, word: &str) -> bool;

    /// Whether it is sure that this is a whole word, and not only the start of one.
    fn knows_whole(&self, word: &str) -> bool {
        self.knows(word)
    }
}

/// What a search needs in order to find by meaning.
#[derive(Clone)]
pub struct Meaning {
    pub(crate) embedder: Arc<dyn Embedder>,
    pub(crate) vectors: Arc<Vectors>,
}

impl Meaning {
    pub fn new(embedder: Arc<dyn Embedder>, vectors: Arc<Vectors>) -> Self {
        Self { embedder, vectors }
    }

    /// Differs after every change to the vectors.
    pub fn generation(&self) -> u64 {
        self.vectors.generation()
    }
}
