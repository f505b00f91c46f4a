//! Hands the embedding model to the live index, or to a worker, as soon as its folder holds a sound one.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use omnisearch_live::Live;
use omnisearch_model::{Error, Model, Source, Stamp};
use omnisearch_search::{Embedder, Vector};
use tokio::sync::Mutex;

const LOOK_PERIOD: Duration = Duration::from_secs(2);

/// Each fault comes with what is wrong, and its remedy.
#[derive(Clone)]
pub(crate) enum ModelStatus {
    Installing,
    Missing(String),
    Damaged(String),
    Loaded,
}

pub(crate) struct ModelWatch {
    folder: PathBuf,
    /// None in a process that does not search.
    live: Option<Live>,
    embedder: OnceLock<Arc<dyn Embedder>>,
    is_installing: AtomicBool,
    /// What the files were like when they were last read, and what came of that.
    last_look: Mutex<Option<(Stamp, ModelStatus)>>,
}

impl ModelWatch {
    pub(crate) fn new(folder: PathBuf, live: Live, installs: bool) -> Self {
        Self { live: Some(live), is_installing: installs.into(), ..Self::without_search(folder) }
    }

    pub(crate) fn without_search(folder: PathBuf) -> Self {
        Self {
            folder,
            live: None,
            embedder: OnceLock::new(),
            is_installing: false.into(),
            last_look: Mutex::default(),
        }
    }

    /// Loads the model first if it has just been installed, so the answer is never out of date.
    pub(crate) async fn status(&self) -> ModelStatus {
        let is_installing = self.is_installing.load(Ordering::Acquire);
        let mut last_look = self.last_look.lock().await;
        if let Some((_, ModelStatus::Loaded)) = &*last_look {
            return ModelStatus::Loaded;
        }
        let folder = self.folder.clone();
        let stamp =
            tokio::task::spawn_blocking(move || Stamp::of(&folder)).await.unwrap_or_default();
        let status = match &*last_look {
            Some((seen, status)) if *seen == stamp => status.clone(),
            _ => last_look.insert((stamp, self.load(is_installing).await)).1.clone(),
        };
        match status {
            ModelStatus::Missing(_) | ModelStatus::Damaged(_) if is_installing => {
                ModelStatus::Installing
            }
            status => status,
        }
    }

    /// Never ends.
    pub(crate) async fn run(&self) {
        if matches!(self.status().await, ModelStatus::Installing) {
            if let Err(error) = omnisearch_model::install(&self.folder, Source::Hub).await {
                tracing::warn!("searching by words alone: {error}");
            }
            self.is_installing.store(false, Ordering::Release);
        }
        self.loaded().await;
        std::future::pending().await
    }

    /// Waits until the folder holds the model.
    pub(crate) async fn loaded(&self) -> Arc<dyn Embedder> {
        loop {
            self.status().await;
            if let Some(embedder) = self.embedder.get() {
                return embedder.clone();
            }
            tokio::time::sleep(LOOK_PERIOD).await;
        }
    }

    async fn load(&self, is_installing: bool) -> ModelStatus {
        let folder = self.folder.clone();
        let loaded = tokio::task::spawn_blocking(move || Model::load(folder)).await;
        match loaded.unwrap_or_else(|panic| Err(Error::Failed(panic.into()))) {
            Ok(model) => {
                let embedder = self.embedder.get_or_init(|| Arc::new(Loaded(model)));
                if let Some(live) = &self.live {
                    live.use_embedder(embedder.clone());
                    tracing::info!(model = Model::NAME, "searching by meaning as well as by words");
                }
                ModelStatus::Loaded
            }
            Err(error) => {
                if self.live.is_none() {
                    tracing::warn!("nothing is embedded here: {error}");
                } else if !is_installing {
                    tracing::warn!("searching by words alone: {error}");
                }
                match error {
                    Error::Missing(_) => ModelStatus::Missing(error.to_string()),
                    _ => ModelStatus::Damaged(error.to_string()),
                }
            }
        }
    }
}

struct Loaded(Model);

impl Embedder for Loaded {
    fn name(&self) -> &str {
        Model::NAME
    }

    fn embed(&self, text: &str) -> Result<Vector, Box<dyn std::error::Error + Send + Sync>> {
        Ok(Vector::new(&self.0.embed(text)?))
    }

    fn knows(&self, word: &str) -> bool {
        self.0.knows(word)
    }

    fn knows_whole(&self, word: &str) -> bool {
        self.0.knows_whole(word)
    }
}
