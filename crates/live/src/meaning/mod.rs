//! Gives every record its vectors, and keeps them all in memory.
//!
//! `planner` turns the change log into jobs. `worker` does those, on a thread of `background`, and
//! stores the results. `loader` follows what any server has stored into this one's memory. The last
//! two belong to a `session`, which lasts as long as one embedder is in use. `alone` runs workers
//! with no loader.

mod alone;
mod background;
mod loader;
mod planner;
mod session;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::Arc;
use std::time::Duration;

use omnisearch_search::Embedder;
use omnisearch_store::{JobKind, Store};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use crate::error::Result;
pub use alone::embed_in_background;
pub(crate) use session::Readiness;
use session::Session;
use worker::Worker;

/// How soon another process's writes are noticed.
const POLL: Duration = Duration::from_millis(250);
const POLL_WITHOUT_MODEL: Duration = Duration::from_secs(30);
/// A steady trickle of changes must not become a steady stream of transactions.
const REST: Duration = Duration::from_millis(100);
const REST_WITHOUT_MODEL: Duration = Duration::from_secs(2);
const RETRY: Duration = Duration::from_secs(2);

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// How far this server is from finding every record by meaning. All is 0 without an embedder.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Backlog {
    /// Records that wait. It may count too many, but is 0 only when none does.
    pub meaning: u64,
    /// Records whose vectors are in memory.
    pub embedded: u64,
    /// Records that failed every time, and wait no longer.
    pub set_aside: u64,
    pub why_set_aside: Option<String>,
    /// The stored vectors are not yet all in memory.
    pub is_loading: bool,
    /// Another server has since chosen another model, or another way to cut passages.
    pub is_superseded: bool,
}

pub(crate) struct Meaning {
    store: Store,
    session: watch::Sender<Option<Arc<Session>>>,
}

impl Meaning {
    pub(crate) fn new(store: Store) -> Self {
        Self { store, session: watch::Sender::new(None) }
    }

    pub(crate) fn use_embedder(&self, embedder: Arc<dyn Embedder>) {
        self.session.send_replace(Some(Arc::new(Session::new(embedder))));
    }

    pub(crate) fn readiness(&self) -> Readiness {
        self.session.borrow().as_ref().map_or(Readiness::Off, |session| session.readiness())
    }

    /// How many records waited when that was last worked out, a moment ago.
    pub(crate) fn waiting(&self) -> u64 {
        self.session.borrow().as_ref().map_or(0, |session| session.waiting())
    }

    /// `indexed` is the index's position, if it is of this database. Vectors find only what it has.
    pub(crate) async fn backlog(&self, indexed: Option<i64>) -> Result<Backlog> {
        let Some(session) = self.session.borrow().clone() else { return Ok(Backlog::default()) };
        let progress = self.store.embedding_progress().await?;
        let mut backlog = session.backlog(&progress);
        if backlog.is_superseded {
            return Ok(backlog);
        }
        let unindexed = (progress.changed - indexed.unwrap_or(0)).unsigned_abs();
        backlog.meaning = backlog.meaning.max(unindexed.min(progress.records));
        if backlog.set_aside > 0 {
            backlog.why_set_aside = self.store.why_set_aside(JobKind::Meaning).await?;
        }
        Ok(backlog)
    }

    /// Never ends.
    pub(crate) async fn run(&self) {
        let mut sessions = self.session.subscribe();
        loop {
            let session = sessions.borrow_and_update().clone();
            let work = async {
                match &session {
                    Some(session) => {
                        let worker = Worker::new(self.store.clone(), session.clone());
                        tokio::join!(self.load(session), worker.run());
                    }
                    None => self.clean_up().await,
                }
            };
            tokio::select! {
                () = work => {}
                _ = sessions.changed() => {}
            }
        }
    }

    async fn load(&self, session: &Session) {
        loop {
            if let Err(error) = loader::catch_up(&self.store, session).await {
                tracing::error!(%error, "the stored vectors could not be loaded");
                sleep(RETRY).await;
            }
            drop(timeout(POLL, session.stored.notified()).await);
        }
    }

    /// With no embedder, what an earlier one left must still go when its text does.
    async fn clean_up(&self) {
        let mut logged = self.store.watch_log();
        loop {
            match planner::catch_up(&self.store).await {
                // Only a server with a model can change this, and a SQLite file has no other server.
                Ok(progress) if progress.recipe.is_none() && !self.store.is_shared() => {
                    std::future::pending().await
                }
                Ok(_) => drop(timeout(POLL_WITHOUT_MODEL, logged.changed()).await),
                Err(error) => tracing::warn!(%error, "unused vectors could not be deleted"),
            }
            sleep(REST_WITHOUT_MODEL).await;
        }
    }
}
