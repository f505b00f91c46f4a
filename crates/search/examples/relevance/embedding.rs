//! The real model. Its vectors are kept beside the program, since making them takes minutes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use omnisearch_core::{Record, RecordKey};
use omnisearch_model::Model;
use omnisearch_search::{Embedder, Meaning, Passages, Vector, Vectors};
use parking_lot::Mutex;

use crate::Result;

pub(crate) struct Cached {
    model: Model,
    file: PathBuf,
    made: Mutex<HashMap<String, Vec<u8>>>,
}

impl Cached {
    pub(crate) fn load(folder: &Path) -> Result<Self> {
        let file = std::env::current_exe()?.with_file_name(format!("{}.json", Model::NAME));
        let saved = std::fs::read(&file).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        Ok(Self { model: Model::load(folder)?, file, made: Mutex::new(saved.unwrap_or_default()) })
    }

    pub(crate) fn save(&self) -> Result<()> {
        Ok(std::fs::write(&self.file, serde_json::to_vec(&*self.made.lock())?)?)
    }

    /// A record's place in the list is its key.
    pub(crate) fn meaning_of(self: &Arc<Self>, records: &[Record]) -> Result<Meaning> {
        let (vectors, waiting) = (Vectors::default(), Mutex::new((0..).zip(records)));
        let work = || -> Result<()> {
            for (key, record) in std::iter::from_fn(|| waiting.lock().next()) {
                let passages = Passages::of(record.clone());
                let made = passages.texts().iter().map(|text| self.embed(text));
                vectors.put([(RecordKey(key), passages.outline(), made.collect::<Result<_>>()?)]);
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let other = scope.spawn(work);
            work().and(other.join().map_err(|_| "the model panicked")?)
        })?;
        Ok(Meaning::new(self.clone(), Arc::new(vectors)))
    }
}

impl Embedder for Cached {
    fn name(&self) -> &str {
        Model::NAME
    }

    fn embed(&self, text: &str) -> Result<Vector> {
        if let Some(vector) = self.made.lock().get(text).and_then(|bytes| Vector::from_bytes(bytes))
        {
            return Ok(vector);
        }
        let vector = Vector::new(&self.model.embed(text)?);
        self.made.lock().insert(text.to_owned(), vector.to_bytes());
        Ok(vector)
    }

    fn knows(&self, word: &str) -> bool {
        self.model.knows(word)
    }

    fn knows_whole(&self, word: &str) -> bool {
        self.model.knows_whole(word)
    }
}
