//! Takes the most urgent jobs, embeds what no one has yet, and stores the results.
//!
//! Only the model runs at low priority. A transaction there could be kept waiting, and with it
//! every other writer.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use omnisearch_core::RecordKey;
use omnisearch_search::{Embedder, Vector};
use omnisearch_store::{EmbeddingProgress, FinishedEmbedding, JobKind, Store, TextHash};
use tokio::time::{sleep, timeout};

use super::background::Background;
use super::planner::{self, Cut};
use super::session::Session;
use super::{Failure, POLL, REST, RETRY};

const KIND: JobKind = JobKind::Meaning;
/// A batch begins no further record after this long, so a new record never waits behind many.
const BATCH_TIME: Duration = Duration::from_secs(1);
/// These keep the transaction that stores a batch short.
const MOST_RECORDS: u32 = 250;
const MOST_PASSAGES: usize = 500;

pub(super) struct Worker {
    store: Store,
    session: Arc<Session>,
    thread: Option<Background>,
    /// Twice what the last batch got through.
    batch: u32,
}

/// Of the records that were begun. An error is the reason to show.
type Outcomes = HashMap<RecordKey, Result<FinishedEmbedding, String>>;

impl Worker {
    pub(super) fn new(store: Store, session: Arc<Session>) -> Self {
        Self { store, session, thread: None, batch: 1 }
    }

    /// Never ends.
    pub(super) async fn run(mut self) {
        let mut logged = self.store.watch_log();
        loop {
            match self.step().await {
                Ok(true) => {}
                Ok(false) => {
                    drop(timeout(POLL, logged.changed()).await);
                    sleep(REST).await;
                }
                Err(error) => {
                    tracing::error!(%error, "records could not be embedded");
                    sleep(RETRY).await;
                }
            }
        }
    }

    /// Plans what has changed, and does one batch. False if there was no job to take.
    pub(super) async fn step(&mut self) -> Result<bool, Failure> {
        let progress = planner::catch_up(&self.store).await?;
        self.do_batch(&progress).await
    }

    pub(super) async fn step_without_planning(&mut self) -> Result<bool, Failure> {
        let progress = self.store.embedding_progress().await?;
        self.do_batch(&progress).await
    }

    async fn do_batch(&mut self, progress: &EmbeddingProgress) -> Result<bool, Failure> {
        if !self.session.is_chosen(progress) || progress.waiting == 0 {
            return Ok(false);
        }
        let Some(jobs) = self.store.lease_jobs(KIND, self.batch).await? else { return Ok(false) };
        let mut outcomes = self.embed(jobs.records()).await?;
        self.batch = (2 * outcomes.len() as u32).clamp(1, MOST_RECORDS);

        let mut tx = self.store.write().await?;
        let (mut finished, mut not_begun) = (Vec::new(), Vec::new());
        for record in tx.still_held(&jobs).await? {
            match outcomes.remove(&record) {
                Some(Ok(embedding)) => finished.push(embedding),
                Some(Err(reason)) => {
                    tracing::warn!(key = record.0, reason, "a record could not be embedded");
                    let now = tx.now().await?;
                    tx.fail_job(KIND, record, &reason, now).await?;
                }
                None => not_begun.push(record),
            }
        }
        tx.finish_embeddings(progress, &finished).await?;
        tx.give_back_jobs(KIND, &not_begun).await?;
        tx.commit().await?;
        metrics::counter!("omnisearch_jobs_done_total", "work" => "meaning")
            .increment(finished.len() as u64);
        self.session.stored.notify_one();
        Ok(true)
    }

    /// In the order given, for as long as a batch may go on.
    async fn embed(&mut self, records: &[RecordKey]) -> Result<Outcomes, Failure> {
        let thread = match &mut self.thread {
            Some(thread) => thread,
            none => none.insert(Background::start()?),
        };
        let mut entries = self.store.log_entries_of(records).await?;
        entries.sort_by_cached_key(|entry| records.iter().position(|key| *key == entry.key()));
        let embedder = self.session.embedder.clone();
        let cutting = move || {
            let mut passages = 0;
            let cuts = entries.into_iter().map(|entry| Cut::of(entry, embedder.name()));
            Vec::from_iter(cuts.take_while(|cut| {
                let has_room = passages < MOST_PASSAGES;
                passages += cut.texts.len();
                has_room
            }))
        };
        let cuts = thread.run(cutting).await?;
        let hashes = Vec::from_iter(cuts.iter().flat_map(|cut| &cut.texts).map(|(hash, _)| *hash));
        let mut known = self.store.vectors(&hashes).await?;
        known.retain(|_, bytes| Vector::from_bytes(bytes).is_some());
        let embedder = self.session.embedder.clone();
        thread.run(move || embed_all(&*embedder, cuts, known)).await
    }
}

fn embed_all(
    embedder: &dyn Embedder,
    cuts: Vec<Cut>,
    mut known: HashMap<TextHash, Vec<u8>>,
) -> Outcomes {
    let (began, mut outcomes) = (Instant::now(), Outcomes::new());
    for cut in cuts {
        let outcome = catch_unwind(AssertUnwindSafe(|| embed_one(embedder, &cut, &mut known)));
        let outcome = outcome.unwrap_or_else(|_| Err("the model panicked".into()));
        outcomes.insert(cut.record, outcome.map_err(|error| error.to_string()));
        if began.elapsed() >= BATCH_TIME {
            break;
        }
    }
    outcomes
}

fn embed_one(
    embedder: &dyn Embedder,
    cut: &Cut,
    known: &mut HashMap<TextHash, Vec<u8>>,
) -> Result<FinishedEmbedding, Failure> {
    let mut vectors = Vec::new();
    for (hash, text) in &cut.texts {
        let bytes = match known.entry(*hash) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => unknown.insert(embedder.embed(text)?.to_bytes()),
        };
        vectors.push((*hash, bytes.clone()));
    }
    Ok(FinishedEmbedding::new(cut.record, cut.change, cut.outline.to_bytes(), vectors))
}
