//! The handle, and the state that searching and reading share.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;
use omnisearch_core::ProjectKey;
use omnisearch_search::{Embedder, Index};
use omnisearch_store::{AccessPolicy, LogEnd, Person, Store};
use url::Url;

use crate::error::Result;
use crate::follow::{Follower, Lag, Standing};
use crate::meaning::{Backlog, Meaning};
use crate::run::AnswerCache;
use crate::viewers::{Reader, View, Viewers};

/// Knows which company a person works for, which decides what is assigned to "me".
pub trait Companies: Send + Sync {
    /// The company's name in each of `projects` where it is known.
    fn of<'a>(
        &'a self,
        person: &'a Person,
        projects: Vec<ProjectKey>,
    ) -> BoxFuture<'a, omnisearch_store::Result<Vec<(ProjectKey, String)>>>;
}

#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// Where links to kept files lead.
    pub site: Url,
    pub access: AccessPolicy,
    /// For each type of result.
    pub timeout: Duration,
    pub caches_answers: bool,
    pub companies: Option<Arc<dyn Companies>>,
}

impl Options {
    pub fn new(site: Url, access: AccessPolicy) -> Self {
        Self {
            site,
            access,
            timeout: Duration::from_secs(15),
            caches_answers: true,
            companies: None,
        }
    }
}

/// A store and the index that follows it. Cheap to clone.
#[derive(Clone)]
pub struct Live(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub options: Options,
    pub store: Store,
    pub follower: Follower,
    pub lag: Lag,
    pub meaning: Meaning,
    pub answers: AnswerCache,
    viewers: Viewers,
}

impl Live {
    pub fn new(store: Store, index: Index, options: Options) -> Self {
        Self(Arc::new(Shared {
            follower: Follower::new(store.clone(), index),
            lag: Lag::default(),
            meaning: Meaning::new(store.clone()),
            answers: AnswerCache::new(options.caches_answers),
            viewers: Viewers::new(store.clone(), options.access),
            store,
            options,
        }))
    }

    /// Keeps the index and the vectors level with the store until dropped. Searches are refused
    /// until this runs.
    pub async fn follow(self) {
        tokio::join!(self.0.follower.run(), self.0.meaning.run());
    }

    /// From now on, records are embedded in the background and can be found by meaning.
    pub fn use_embedder(&self, embedder: Arc<dyn Embedder>) {
        self.0.meaning.use_embedder(embedder);
    }

    /// Counts everything that was stored before the call.
    pub async fn backlog(&self) -> Result<Backlog> {
        let is_of_this_log = self.follows(&self.0.store.log_end().await?);
        self.0.meaning.backlog(is_of_this_log.then(|| self.standing().position)).await
    }

    pub fn standing(&self) -> Standing {
        self.0.follower.standing()
    }

    /// False while the index is of a database that has since been replaced. Search then refuses.
    pub fn follows(&self, end: &LogEnd) -> bool {
        end.continues(self.0.follower.snapshot().log())
    }

    /// Whether everything stored so far became searchable within `patience`.
    pub async fn catch_up(&self, patience: Duration) -> Result<bool> {
        Ok(self.0.follower.catch_up(patience).await?)
    }

    pub async fn view(&self, reader: Reader<'_>) -> Result<Arc<View>> {
        self.0.viewers.of(reader).await
    }
}
