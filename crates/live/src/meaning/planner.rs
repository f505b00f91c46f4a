//! Reads the change log, and tells the store what each changed record should have embedded.

use omnisearch_core::{Change, RecordKey};
use omnisearch_search::{Outline, Passages};
use omnisearch_store::{EmbeddingProgress, LogEntry, Store, TextHash, WantedEmbedding};

use super::Failure;

/// Few enough that a write never waits long for their transaction.
const BATCH: u32 = 250;

/// What there is to embed in one version of a record.
pub(super) struct Cut {
    pub record: RecordKey,
    pub change: i64,
    /// The record's own date, so that the newest is embedded first.
    pub priority: i64,
    pub outline: Outline,
    pub texts: Vec<(TextHash, String)>,
}

impl Cut {
    /// It parses the whole record, so keep it off the async threads.
    pub(super) fn of(entry: LogEntry, model: &str) -> Self {
        let (record, change) = (entry.key(), entry.position());
        let Change::Put { record: body, .. } = entry.parse() else {
            return Self {
                record,
                change,
                priority: 0,
                outline: Outline::default(),
                texts: Vec::new(),
            };
        };
        let priority = body.updated_at.map_or(0, |time| time.as_microsecond());
        let passages = Passages::of(*body);
        let texts = passages.texts().iter().map(|text| (TextHash::new(model, text), text.clone()));
        Self { record, change, priority, outline: passages.outline(), texts: texts.collect() }
    }

    fn wanted(self) -> WantedEmbedding {
        let hashes = self.texts.iter().map(|(hash, _)| *hash).collect();
        WantedEmbedding::new(self.record, self.priority, self.outline.to_bytes(), hashes)
    }
}

/// Plans every change that there is now, under the database's own recipe. Gives its state after.
pub(super) async fn catch_up(store: &Store) -> Result<EmbeddingProgress, Failure> {
    let mut progress = store.embedding_progress().await?;
    let head = progress.changed;
    while let Some(recipe) = progress.recipe.clone()
        && progress.planned < head.min(progress.changed)
    {
        let entries = store.log_after(progress.planned, BATCH).await?;
        let through = entries.last().map_or(progress.changed, LogEntry::position);
        let wanted = move |entry| Cut::of(entry, recipe.model()).wanted();
        let wanted = move || Vec::from_iter(entries.into_iter().map(wanted));
        let wanted = tokio::task::spawn_blocking(wanted).await?;
        let mut tx = store.write().await?;
        tx.plan_embeddings(&progress, through, &wanted).await?;
        tx.commit().await?;
        progress = store.embedding_progress().await?;
    }
    Ok(progress)
}
