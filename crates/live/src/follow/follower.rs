//! Keeps the index level with the store's change log.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use omnisearch_search::{Index, Snapshot};
use omnisearch_store::Store;
use tokio::sync::{Notify, watch};

const BATCH: u32 = 1000;
/// How soon another process's writes are noticed.
const POLL: Duration = Duration::from_millis(200);
/// During a long catch-up, what has been read becomes searchable this often.
const COMMIT_PERIOD: Duration = Duration::from_secs(2);
/// After a large write, the next is awaited this long before a commit: small segments are dear.
const BULK_PAUSE: Duration = Duration::from_millis(250);
/// With no change for this long, the index is tidied.
const QUIET: Duration = Duration::from_secs(2);
const TIDY_RETRY: Duration = Duration::from_secs(60);
const RETRY: Duration = Duration::from_secs(2);

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Brings an index level with the log when no server is running.
pub async fn catch_up(store: Store, index: Index) -> Result<(), Failure> {
    Follower::new(store, index).drain().await
}

pub(crate) struct Follower {
    pub(super) store: Store,
    index: Arc<Index>,
    standing: watch::Sender<Standing>,
    /// Someone is waiting, so do not rest between commits.
    hurry: Notify,
    /// A search or a commit has failed, so the files should be checked.
    suspect: AtomicBool,
}

/// How far the index has followed the change log.
#[derive(Clone, Copy, Debug, Default)]
pub struct Standing {
    pub position: i64,
    /// It has reached the end of the log at least once since start-up.
    pub caught_up: bool,
    pub failing: bool,
    failures: u64,
}

impl Follower {
    pub(crate) fn new(store: Store, index: Index) -> Self {
        let standing = Standing { position: index.snapshot().position(), ..Standing::default() };
        Self {
            store,
            index: Arc::new(index),
            standing: watch::Sender::new(standing),
            hurry: Notify::new(),
            suspect: AtomicBool::new(false),
        }
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        self.index.snapshot()
    }

    pub(crate) fn standing(&self) -> Standing {
        *self.standing.borrow()
    }

    pub(crate) fn doubt(&self) {
        self.suspect.store(true, Ordering::Relaxed);
    }

    /// Whether the index has been whole at some time since start-up, or became so within `patience`.
    pub(crate) async fn has_started(&self, patience: Duration) -> bool {
        let mut standing = self.standing.subscribe();
        self.standing().caught_up
            || tokio::time::timeout(patience, standing.wait_for(|standing| standing.caught_up))
                .await
                .is_ok()
    }

    /// Whether everything stored so far became searchable within `patience`, and two attempts.
    pub(crate) async fn catch_up(&self, patience: Duration) -> omnisearch_store::Result<bool> {
        let head = self.store.log_head().await?;
        self.wait_for(head, patience).await;
        Ok(self.standing().position >= head)
    }

    /// Waits until the index reaches `head`, for at most `patience` and two attempts.
    pub(crate) async fn wait_for(&self, head: i64, patience: Duration) {
        let (mut standing, before) = (self.standing.subscribe(), self.standing());
        if before.position < head {
            self.hurry.notify_one();
        }
        let ended =
            standing.wait_for(|now| now.position >= head || now.failures >= before.failures + 2);
        drop(tokio::time::timeout(patience, ended).await);
    }

    pub(crate) async fn run(&self) {
        let (mut logged, mut changed_at) = (self.store.watch_log(), Instant::now());
        loop {
            let (began, before) = (Instant::now(), self.standing().position);
            let outcome = self.drain().await;
            self.standing.send_modify(|standing| {
                standing.failing = outcome.is_err();
                standing.failures += u64::from(outcome.is_err());
                standing.caught_up |= outcome.is_ok();
            });
            if let Err(error) = outcome {
                tracing::error!(%error, "the index could not follow the change log");
                if error.is::<omnisearch_search::Error>() {
                    self.doubt();
                }
                tokio::time::sleep(RETRY).await;
                drop(self.blocking(Index::roll_back).await);
                continue;
            }
            if self.standing().position != before {
                changed_at = Instant::now();
            } else if changed_at.elapsed() >= QUIET
                && let Err(error) = self.blocking(Index::tidy).await
            {
                tracing::warn!(%error, "the index could not be tidied");
                self.doubt();
                changed_at = Instant::now() + TIDY_RETRY;
            }
            // A steady trickle of changes must not become a steady stream of commits.
            let rest = async {
                tokio::time::sleep((began.elapsed() * 4).min(POLL)).await;
                drop(tokio::time::timeout(POLL, logged.changed()).await);
            };
            tokio::select! {
                () = rest => {}
                () = self.hurry.notified() => {}
            }
        }
    }

    async fn drain(&self) -> Result<(), Failure> {
        let (log, mut head) = (self.store.id().await?, self.store.log_head().await?);
        let index = self.index.clone();
        let is_damaged = self.suspect.swap(false, Ordering::Relaxed)
            && tokio::task::spawn_blocking(move || index.is_damaged()).await?;
        let rebuilds =
            is_damaged || log != self.snapshot().log() || self.standing().position > head;
        let mut position = if rebuilds { 0 } else { self.standing().position };
        if rebuilds {
            tracing::warn!(is_damaged, "rebuilding the search index");
            self.blocking(Index::clear).await?;
        }
        let mut committed = Instant::now();
        loop {
            let changes = self.store.changes_after(position, BATCH).await?;
            let mut at_end = changes.last().is_none_or(|(last, _)| *last >= head);
            if let Some((last, _)) = changes.last() {
                position = *last;
                self.blocking(|index| index.apply(changes.into_iter().map(|(_, change)| change)))
                    .await?;
            }
            let is_bulk = position - self.standing().position >= BATCH.into();
            if at_end
                && is_bulk
                && committed.elapsed() < COMMIT_PERIOD
                && let Some(later) = self.next_write(position).await
            {
                (head, at_end) = (later, false);
            }
            // The old index answers until a new one is whole.
            let is_due = if rebuilds {
                at_end
            } else {
                position > self.standing().position
                    && (at_end || committed.elapsed() >= COMMIT_PERIOD)
            };
            if is_due {
                let log = log.clone();
                self.blocking(move |index| index.commit_as(&log, position)).await?;
                self.standing.send_modify(|standing| standing.position = position);
                committed = Instant::now();
            }
            if at_end {
                return Ok(());
            }
        }
    }

    /// The log's head once it is past `position`, unless that takes long or someone is waiting.
    async fn next_write(&self, position: i64) -> Option<i64> {
        if self.standing.receiver_count() > 0 {
            return None;
        }
        let mut logged = self.store.watch_log();
        tokio::select! {
            head = logged.wait_for(|head| *head > position) => head.ok().map(|head| *head),
            () = self.hurry.notified() => None,
            () = tokio::time::sleep(BULK_PAUSE) => None,
        }
    }

    async fn blocking(
        &self,
        work: impl FnOnce(&Index) -> Result<(), omnisearch_search::Error> + Send + 'static,
    ) -> Result<(), Failure> {
        let index = self.index.clone();
        Ok(tokio::task::spawn_blocking(move || work(&index)).await??)
    }
}
