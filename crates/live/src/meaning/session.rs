//! One embedder, and the vectors that are in memory for it.

use std::sync::Arc;

use omnisearch_search::{Embedder, Meaning, Passages, Vectors};
use omnisearch_store::{EmbeddingProgress, Recipe};
use parking_lot::Mutex;
use roaring::RoaringBitmap;
use tokio::sync::Notify;

use super::Backlog;

pub(crate) enum Readiness {
    Off,
    /// The stored vectors are not yet all in memory.
    Loading,
    Ready(Meaning),
}

pub(super) struct Session {
    pub embedder: Arc<dyn Embedder>,
    pub recipe: Recipe,
    pub memory: Mutex<Memory>,
    /// This server has just stored something.
    pub stored: Notify,
}

#[derive(Default)]
pub(super) struct Memory {
    pub vectors: Arc<Vectors>,
    /// The records that have any.
    pub embedded: RoaringBitmap,
    /// The database as it was last seen. None until the recipe has been put to it.
    pub seen: Option<EmbeddingProgress>,
    /// In the log of embeddings.
    pub position: i64,
    /// It has reached the end of that log at least once.
    pub is_whole: bool,
    waiting: u64,
}

impl Session {
    pub(super) fn new(embedder: Arc<dyn Embedder>) -> Self {
        let recipe = Recipe::new(embedder.name(), Passages::VERSION);
        Self { embedder, recipe, memory: Mutex::default(), stored: Notify::new() }
    }

    pub(super) fn is_chosen(&self, progress: &EmbeddingProgress) -> bool {
        progress.recipe.as_ref() == Some(&self.recipe)
    }

    pub(super) fn readiness(&self) -> Readiness {
        let memory = self.memory.lock();
        if self.is_superseded(&memory) {
            Readiness::Off
        } else if memory.is_whole {
            Readiness::Ready(Meaning::new(self.embedder.clone(), memory.vectors.clone()))
        } else {
            Readiness::Loading
        }
    }

    pub(super) fn waiting(&self) -> u64 {
        self.memory.lock().waiting
    }

    /// Compares the database, as `now` found it, with what is in memory.
    pub(super) fn backlog(&self, now: &EmbeddingProgress) -> Backlog {
        let mut memory = self.memory.lock();
        // The loader may have looked either before `now` or after it.
        let is_known = |seen: &EmbeddingProgress| now.continues(seen) || seen.continues(now);
        let is_known = memory.seen.as_ref().is_some_and(is_known);
        let backlog = if is_known && self.is_superseded(&memory) {
            Backlog { is_superseded: true, ..Backlog::default() }
        } else {
            let is_loading = !(is_known && memory.is_whole);
            let unplanned = (now.changed - now.planned).max(0) as u64;
            let unloaded = (now.embedded - memory.position).max(0) as u64;
            let on_the_way = unplanned + now.waiting + unloaded;
            let waiting = if is_known { on_the_way.max(is_loading.into()) } else { now.records };
            Backlog {
                meaning: waiting.min(now.records),
                embedded: memory.embedded.len(),
                set_aside: now.set_aside,
                is_loading,
                ..Backlog::default()
            }
        };
        memory.waiting = backlog.meaning;
        backlog
    }

    fn is_superseded(&self, memory: &Memory) -> bool {
        memory.seen.as_ref().is_some_and(|seen| !self.is_chosen(seen))
    }
}

impl Memory {
    pub(super) fn empty_at(progress: &EmbeddingProgress) -> Self {
        Self { seen: Some(progress.clone()), position: progress.floor, ..Self::default() }
    }
}
