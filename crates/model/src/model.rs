use std::path::Path;

use crate::error::{Error, Result};
use crate::files::{TOKENIZER, WEIGHTS};
use crate::network::Network;
use crate::tokens::Tokenizer;

/// Nearly any shorter run of letters can be made of two pieces.
const SHORTEST_IN_TWO_PIECES: usize = 5;

/// Any number of threads may use it at once, and none waits for another.
pub struct Model {
    tokenizer: Tokenizer,
    network: Network,
}

impl Model {
    /// Stored vectors are filed under this. Change it when the same text would give another vector.
    pub const NAME: &str = "all-MiniLM-L6-v2";
    pub const DIMENSIONS: usize = 384;

    /// Checks the hashes of the files in `folder`, and then loads them.
    pub fn load(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let (weights, tokenizer) = (WEIGHTS.read_in(folder)?, TOKENIZER.read_in(folder)?);
        Ok(Self {
            tokenizer: Tokenizer::from_json(&tokenizer).map_err(Error::Failed)?,
            network: Network::from_onnx(weights).map_err(Error::Failed)?,
        })
    }

    /// Whether its vocabulary has the word, whole or as two pieces. Nonsense falls into more.
    pub fn knows(&self, word: &str) -> bool {
        let most = if word.chars().count() < SHORTEST_IN_TWO_PIECES { 1 } else { 2 };
        self.tokenizer.pieces(word).is_some_and(|pieces| (1..=most).contains(&pieces))
    }

    /// Whether its vocabulary has the word as one piece.
    pub fn knows_whole(&self, word: &str) -> bool {
        self.tokenizer.pieces(word) == Some(1)
    }

    /// The mean over the first 128 tokens, scaled to a length of 1. It blocks, and uses one core.
    pub fn embed(&self, text: &str) -> Result<[f32; Self::DIMENSIONS]> {
        let tokens = self.tokenizer.tokens(text).map_err(Error::Failed)?;
        let states = self.network.states(&tokens).map_err(Error::Failed)?;
        let mut sum = [0.0; Self::DIMENSIONS];
        for state in states.chunks_exact(Self::DIMENSIONS) {
            sum.iter_mut().zip(state).for_each(|(sum, value)| *sum += value);
        }
        let length = sum.iter().map(|value| value * value).sum::<f32>().sqrt();
        Ok(sum.map(|value| value / length.max(f32::MIN_POSITIVE)))
    }
}
