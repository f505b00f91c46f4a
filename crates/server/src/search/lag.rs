//! Keeps an index that is behind the store from serving what has been withdrawn.
//!
//! Any change may have deleted a record, restricted it or struck words from it. So a record that
//! has changed since the index took it in is hidden, and the rest of the index goes on answering.

use std::sync::Arc;
use std::time::Duration;

use omnisearch_core::{Code, Kind, Viewer};
use omnisearch_search::{Request, Search, Snapshot};
use omnisearch_store::{LogEnd, Outdated};
use tokio::sync::Mutex;

use super::threads::CancelOnDrop;
use crate::app::App;
use crate::error::{ApiError, Result};

/// How long a search waits for the index, rather than leave something out.
const PATIENCE: Duration = Duration::from_millis(500);
/// One quick commit takes in this many changes.
const FEW_CHANGES: i64 = 100;

/// What is outdated in the latest snapshot, so that searches share the work of finding out.
#[derive(Default)]
pub(super) struct Lag(Mutex<Option<Known>>);

struct Known {
    log: String,
    position: i64,
    outdated: Arc<Outdated>,
}

/// A snapshot that is safe to answer from.
pub(super) struct Basis {
    pub snapshot: Snapshot,
    hidden: Option<Arc<Outdated>>,
    /// The viewer should be told that results may be missing.
    pub has_gaps: bool,
}

impl Basis {
    /// Shows nothing that was withdrawn before this call, or refuses.
    pub(super) async fn for_search(
        app: &App,
        viewer: &Arc<Viewer>,
        request: &Request,
        kinds: &[Kind],
    ) -> Result<Self> {
        // In this order, only a database that has gone back in time is behind the snapshot.
        let snapshot = app.follower.snapshot();
        let end = app.store.log_end().await?;
        let behind = end.head() - snapshot.position();
        if behind < 0 || !end.continues(snapshot.log()) {
            return Err(rebuilding());
        }
        if behind == 0 {
            return Ok(Self { snapshot, hidden: None, has_gaps: false });
        }
        let is_near =
            behind <= FEW_CHANGES && end.id() == snapshot.log() && !app.follower.standing().failing;
        // Another server may have acknowledged these writes already. A lone server has not, so it
        // waits only to keep an edited result from blinking out.
        if !app.store.is_shared() {
            let basis = Self::as_of(app, snapshot, &end, viewer).await?;
            if !is_near {
                return Ok(basis);
            }
            if !basis.has_gaps || !basis.hides_a_match(viewer, request, kinds).await {
                return Ok(Self { has_gaps: false, ..basis });
            }
        }
        app.follower.wait_for(end.head(), PATIENCE).await;
        let basis = Self::as_of(app, app.follower.snapshot(), &end, viewer).await?;
        // The notice must not tell whether a record that is now restricted matches the query.
        Ok(Self { has_gaps: basis.has_gaps && app.store.is_shared(), ..basis })
    }

    async fn as_of(app: &App, snapshot: Snapshot, end: &LogEnd, viewer: &Viewer) -> Result<Self> {
        if !end.continues(snapshot.log()) {
            return Err(rebuilding());
        }
        if snapshot.position() >= end.head() {
            return Ok(Self { snapshot, hidden: None, has_gaps: false });
        }
        let outdated = app.searches.lag.outdated(app, &snapshot, end).await?;
        let has_gaps = viewer.projects.keys().any(|project| outdated.has_edits_in(*project));
        Ok(Self { snapshot, hidden: (!outdated.is_empty()).then_some(outdated), has_gaps })
    }

    pub(super) fn search(&self, viewer: Arc<Viewer>, request: Request) -> Search {
        let search = self.snapshot.search(viewer, request);
        match self.hidden.clone() {
            Some(hidden) => search.among(move |key| !hidden.contains(key)),
            None => search,
        }
    }

    /// Differs whenever what is hidden in this snapshot does.
    pub(super) fn hidden_through(&self) -> Option<i64> {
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
        app: &App,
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
        let outdated = Arc::new(app.store.find_outdated(&known, end).await?);
        *latest = Some(Known { log: log.to_owned(), position, outdated: outdated.clone() });
        Ok(outdated)
    }
}

fn rebuilding() -> ApiError {
    let refusal =
        "The database has been replaced, and the index is being rebuilt. Try again shortly.";
    ApiError::from(Code::Unavailable.because(refusal)).retry_after(PATIENCE)
}
