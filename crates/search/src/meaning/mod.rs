//! Finding records by what they mean.
//!
//! Whoever runs the model takes each record's [`Passages`], and puts a [`Vector`] for each into
//! [`Vectors`], which lives beside the index.

mod passages;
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
}
