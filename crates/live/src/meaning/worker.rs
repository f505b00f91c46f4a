//! Takes the most urgent jobs, embeds what no one has yet, and stores the results.
//!
//! Only the model runs at low priority. A transaction there could be kept waiting, and with it
//! every other writer.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use omnisearch_core::{Clock, RecordKey};
use omnisearch_search::{Embedder, Vector};
use omnisearch_store::{FinishedEmbedding, JobKind, Store, TextHash};

use super::Failure;
use super::background::Background;
use super::planner::{self, Cut};
use super::session::Session;

const KIND: JobKind = JobKind::Meaning;
/// Far longer than a batch takes.
const LEASE: Duration = Duration::from_secs(30);
/// A batch begins no further record after this long, so a new record never waits behind many.
const BATCH_TIME: Duration = Duration::from_secs(1);
/// These keep the transaction that stores a batch short.
const MOST_RECORDS: u32 = 250;
const MOST_PASSAGES: usize = 500;

pub(super) struct Worker {
    store: Store,
    session: Arc<Session>,
    clock: Clock,
    thread: Option<Background>,
    /// Twice what the last batch got through.
    batch: u32,
}

#[derive(Default)]
struct Outcome {
    finished: Vec<FinishedEmbedding>,
    failed: Vec<(RecordKey, String)>,
    begun: Vec<RecordKey>,
}

impl Worker {
    pub(super) fn new(store: Store, session: Arc<Session>, clock: Clock) -> Self {
        Self { store, session, clock, thread: None, batch: 1 }
    }

    /// Plans what has changed, and does one batch. False if there was no job to take.
    pub(super) async fn step(&mut self) -> Result<bool, Failure> {
        let progress = planner::catch_up(&self.store).await?;
        if !self.session.is_chosen(&progress)
            || progress.waiting == 0
            || !self.store.has_free_job(KIND, self.clock.now()).await?
        {
            return Ok(false);
        }
        let mut tx = self.store.write().await?;
        let mut taken = tx.take_jobs(KIND, self.batch, self.clock.now(), LEASE).await?;
        tx.commit().await?;

        let Outcome { finished, failed, begun } = self.embed(&taken).await?;
        taken.retain(|record| !begun.contains(record));
        self.batch = (2 * begun.len() as u32).clamp(1, MOST_RECORDS);

        let mut tx = self.store.write().await?;
        tx.finish_embeddings(&progress, &finished).await?;
        tx.give_back_jobs(KIND, &taken).await?;
        for (record, reason) in failed {
            tracing::warn!(key = record.0, reason, "a record could not be embedded");
            tx.fail_job(KIND, record, &reason, self.clock.now()).await?;
        }
        tx.commit().await?;
        self.session.stored.notify_one();
        Ok(true)
    }

    /// In the order given, for as long as a batch may go on.
    async fn embed(&mut self, records: &[RecordKey]) -> Result<Outcome, Failure> {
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
) -> Outcome {
    let (began, mut outcome) = (Instant::now(), Outcome::default());
    for cut in cuts {
        outcome.begun.push(cut.record);
        match catch_unwind(AssertUnwindSafe(|| embed_one(embedder, &cut, &mut known))) {
            Ok(Ok(finished)) => outcome.finished.push(finished),
            Ok(Err(error)) => outcome.failed.push((cut.record, error.to_string())),
            Err(_) => outcome.failed.push((cut.record, "the model panicked".to_owned())),
        }
        if began.elapsed() >= BATCH_TIME {
            break;
        }
    }
    outcome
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
