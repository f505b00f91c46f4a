//! Vectors that are spread as real ones are, and cost microseconds.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Result;
use omnisearch_model::Model;
use omnisearch_search::{Embedder, Vector};

const BLENDED: usize = 3;
/// For each dimension. It makes up about a fifth of a blend's squared length.
const NOISE: f32 = 0.075;

type Values = [f32; Vector::DIMENSIONS];

/// Takes the real model's name, so that a server does not embed the same texts again.
pub(crate) struct Blend {
    anchors: Vec<Values>,
    mean: Values,
    made: AtomicUsize,
}

impl Blend {
    pub(crate) fn of(model: &Model, texts: &[String]) -> Result<Self> {
        let anchors = texts.iter().map(|text| model.embed(text)).collect::<Result<Vec<_>, _>>()?;
        let mean =
            |at: usize| anchors.iter().map(|own| own[at]).sum::<f32>() / anchors.len() as f32;
        Ok(Self { mean: std::array::from_fn(mean), anchors, made: AtomicUsize::new(0) })
    }

    pub(crate) fn made(&self) -> usize {
        self.made.load(Ordering::Relaxed)
    }

    pub(crate) fn values(&self, seed: u64) -> Values {
        let mut random = fastrand::Rng::with_seed(seed);
        let picked: [_; BLENDED] =
            std::array::from_fn(|_| &self.anchors[random.usize(..self.anchors.len())]);
        // What all texts have in common would otherwise add up faster than what tells them apart.
        let surplus = BLENDED as f32 - (BLENDED as f32).sqrt();
        std::array::from_fn(|at| {
            let sum: f32 = picked.iter().map(|anchor| anchor[at]).sum();
            sum - surplus * self.mean[at] + NOISE * (2.0 * random.f32() - 1.0)
        })
    }
}

impl Embedder for Blend {
    fn knows(&self, _: &str) -> bool {
        true
    }

    fn name(&self) -> &str {
        Model::NAME
    }

    fn embed(&self, text: &str) -> Result<Vector, Box<dyn std::error::Error + Send + Sync>> {
        self.made.fetch_add(1, Ordering::Relaxed);
        let seed = BuildHasherDefault::<DefaultHasher>::new().hash_one(text);
        Ok(Vector::new(&self.values(seed)))
    }
}
