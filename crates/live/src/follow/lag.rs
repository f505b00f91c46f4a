//! Keeps an index that is behind the store from serving what has been withdrawn.
//!
//! Any change may have deleted a record, restricted it or struck words from it. So a record that
//! has changed since the index took it in is hidden, and the rest of the index goes on answering.

use std::sync::Arc;
use std::time::Duration;

use omnisearch_core::{Kind, Viewer};
use omnisearch_search::{Request, Search, Snapshot};
use omnisearch_store::{LogEnd, Outdated, Store};
use tokio::sync::Mutex;

use super::Follower;
use crate::error::{Error, Result};
use crate::run::CancelOnDrop;

/// How long a search waits for the index, rather than leave something out.
const PATIENCE: Duration = Duration::from_millis(500);
/// One quick commit takes in this many changes.
const FEW_CHANGES: i64 = 100;

/// What is outdated in the latest snapshot, so that searches share the work of finding out.
#[derive(Default)]
pub(crate) struct Lag(Mutex<Option<Known>>);

struct Known {
    log: String,
    position: i64,
    outdated: Arc<Outdated>,
}

/// A snapshot that is safe to answer from.
pub(crate) struct Basis {
    pub snapshot: Snapshot,
    hidden: Option<Arc<Outdated>>,
    /// The viewer should be told that results may be missing.
    pub has_gaps: bool,
}

impl Basis {
    /// Shows nothing that was withdrawn before the request arrived, or refuses.
    pub(crate) async fn for_search(
        follower: &Follower,
        lag: &Lag,
        end_at_arrival: Option<&LogEnd>,
        viewer: &Arc<Viewer>,
        request: &Request,
        kinds: &[Kind],
    ) -> Result<Self> {
        let snapshot = follower.snapshot();
        let is_level =
            |end: &LogEnd| end.id() == snapshot.log() && end.head() == snapshot.position();
        if end_at_arrival.is_some_and(is_level) {
            return Ok(Self { snapshot, hidden: None, has_gaps: false });
        }
        // Read after the snapshot, only a database that has gone back in time is behind it.
        let end = follower.store.log_end().await?;
        let behind = end.head() - snapshot.position();
        if behind < 0 || !end.continues(snapshot.log()) {
            return Err(rebuilding());
        }
        if behind == 0 {
            return Ok(Self { snapshot, hidden: None, has_gaps: false });
        }
        let is_near =
            behind <= FEW_CHANGES && end.id() == snapshot.log() && !follower.standing().failing;
        // Another server may have acknowledged these writes already. A lone server has not, so it
        // waits only to keep an edited result from blinking out.
        if !follower.store.is_shared() {
            let basis = Self::as_of(follower, lag, snapshot, &end, viewer).await?;
            if !is_near {
                return Ok(basis);
            }
            if !basis.has_gaps || !basis.hides_a_match(viewer, request, kinds).await {
                return Ok(Self { has_gaps: false, ..basis });
            }
        }
        follower.wait_for(end.head(), PATIENCE).await;
        let basis = Self::as_of(follower, lag, follower.snapshot(), &end, viewer).await?;
        // The notice must not tell whether a record that is now restricted matches the query.
        Ok(Self { has_gaps: basis.has_gaps && follower.store.is_shared(), ..basis })
    }

    async fn as_of(
        follower: &Follower,
        lag: &Lag,
        snapshot: Snapshot,
        end: &LogEnd,
        viewer: &Viewer,
    ) -> Result<Self> {
        if !end.continues(snapshot.log()) {
            return Err(rebuilding());
        }
        if snapshot.position() >= end.head() {
            return Ok(Self { snapshot, hidden: None, has_gaps: false });
        }
        let outdated = lag.outdated(&follower.store, &snapshot, end).await?;
        let has_gaps = viewer.projects.keys().any(|project| outdated.has_edits_in(*project));
        Ok(Self { snapshot, hidden: (!outdated.is_empty()).then_some(outdated), has_gaps })
    }

    pub(crate) fn search(&self, viewer: Arc<Viewer>, request: Request) -> Search {
        let search = self.snapshot.search(viewer, request);
        match self.hidden.clone() {
            Some(hidden) => search.among(move |key| !hidden.contains(key)),
            None => search,
        }
    }

    /// Differs whenever what is hidden in this snapshot does.
    pub(crate) fn hidden_through(&self) -> Option<i64> {
        self.hidden.as_ref().map(|hidden| hidden.known_through())
    }

    async fn hides_a_match(&self, viewer: &Arc<Viewer>, request: &Request, kinds: &[Kind]) -> bool {
        let Some(hidden) = self.hidden.clone() else { return false };
        let any_at_all = Request { offset: 0, limit: 0, ..request.clone() };
        let search =
            self.snapshot.search(viewer.clone(), any_at_all).among(move |key| hidden.contains(key));
        let guard = CancelOnDrop(Arc::default());
        let (kinds, cancelled) = (kinds.to_vec(), guard.0.clone());
        let looking = tokio::task::spawn_blocking(move || {
            kinds.into_iter().any(|kind| search.run(kind, &cancelled).is_ok_and(|page| page.more))
        });
        !matches!(tokio::time::timeout(PATIENCE, looking).await, Ok(Ok(false)))
    }
}

impl Lag {
    async fn outdated(
        &self,
        store: &Store,
        snapshot: &Snapshot,
        end: &LogEnd,
    ) -> Result<Arc<Outdated>> {
        let (log, position) = (snapshot.log(), snapshot.position());
        let mut latest = self.0.lock().await;
        let known = match &*latest {
            Some(known) if known.log == log && known.position == position => known.outdated.clone(),
            _ => Arc::new(Outdated::new(position, snapshot.highest_key())),
        };
        if known.known_through() >= end.head() {
            return Ok(known);
        }
        let outdated = Arc::new(store.find_outdated(&known, end).await?);
        *latest = Some(Known { log: log.to_owned(), position, outdated: outdated.clone() });
        Ok(outdated)
    }
}

fn rebuilding() -> Error {
    let refusal =
        "The database has been replaced, and the index is being rebuilt. Try again shortly.";
    Error::unavailable_for(PATIENCE, refusal)
}
