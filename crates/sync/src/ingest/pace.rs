//! How long files take to download and read on this server.

use std::time::Duration;

use omnisearch_store::{Store, Tx};
use serde::{Deserialize, Serialize};

use crate::fault::Result;

const FACT: &str = "reading pace";
/// What is assumed until files have been read: two requests and a child process for each, and a rate
/// that allows for both the network and the reader.
const SECONDS_PER_FILE: f64 = 0.5;
const BYTES_PER_SECOND: f64 = 2e6;
/// The assumption counts as much as this many seconds of what has been measured.
const WEIGHT_OF_ASSUMPTION: f64 = 10.0;

/// Seconds, for all the files that have been read.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Pace {
    assumed: f64,
    taken: f64,
}

impl Pace {
    pub(crate) async fn stored(store: &Store) -> Result<Self> {
        Ok(Self::parse(store.fact(FACT).await?))
    }

    pub(crate) async fn note(tx: &mut Tx, bytes: u64, took: Duration) -> Result<()> {
        let mut pace = Self::parse(tx.fact(FACT).await?);
        pace.assumed += assumed(1.0, bytes as f64);
        pace.taken += took.as_secs_f64();
        Ok(tx.set_fact(FACT, &serde_json::json!(pace).to_string()).await?)
    }

    /// For one worker.
    pub(crate) fn seconds_for(self, files: f64, bytes: f64) -> f64 {
        assumed(files, bytes) * (self.taken + WEIGHT_OF_ASSUMPTION)
            / (self.assumed + WEIGHT_OF_ASSUMPTION)
    }

    fn parse(fact: Option<String>) -> Self {
        fact.and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default()
    }
}

fn assumed(files: f64, bytes: f64) -> f64 {
    files * SECONDS_PER_FILE + bytes / BYTES_PER_SECOND
}
