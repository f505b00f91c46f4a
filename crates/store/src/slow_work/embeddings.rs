//! Each record's vectors, as a log that every server follows into its memory.

use std::collections::HashMap;

use omnisearch_core::RecordKey;

use super::ROWS_PER_STATEMENT;
use super::jobs::JobKind;
use super::progress::EmbeddingProgress;
use super::vectors::{Passage, TextHash};
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::Result;

/// The result of a job.
#[derive(Clone, Debug)]
pub struct FinishedEmbedding {
    record: RecordKey,
    change: i64,
    outline: Vec<u8>,
    vectors: Vec<(TextHash, Vec<u8>)>,
}

impl FinishedEmbedding {
    /// `change` is the record's position in the change log when it was read.
    pub fn new(
        record: RecordKey,
        change: i64,
        outline: Vec<u8>,
        vectors: Vec<(TextHash, Vec<u8>)>,
    ) -> Self {
        let outline = if vectors.is_empty() { Vec::new() } else { outline };
        Self { record, change, outline, vectors }
    }
}

/// An entry in the log of embeddings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Embedding {
    pub position: i64,
    pub record: RecordKey,
    pub outline: Vec<u8>,
    /// In the order of the passages. After an edit, only those before the first that it changed.
    pub vectors: Vec<Vec<u8>>,
}

#[derive(sqlx_macros::FromRow)]
struct EmbeddingRow {
    position: i64,
    record: i64,
    outline: Vec<u8>,
    number: Option<i64>,
    bytes: Option<Vec<u8>>,
}

impl Store {
    /// Up to `limit` records after `position`, oldest first. Each appears once, at its latest.
    pub async fn embeddings_after(&self, position: i64, limit: u32) -> Result<Vec<Embedding>> {
        // Given a join, PostgreSQL may read every vector for each batch.
        let query = "SELECT e.position, e.record, e.outline, p.number,
                            (SELECT bytes FROM vectors WHERE id = p.vector) AS bytes
                     FROM (SELECT * FROM embeddings WHERE position > $1 ORDER BY position LIMIT $2) e
                     LEFT JOIN passages p ON p.record = e.record ORDER BY e.position, p.number";
        let rows: Vec<EmbeddingRow> = sql!(query, position, limit).all(&self.pool).await?;
        let mut embeddings: Vec<Embedding> = Vec::new();
        for EmbeddingRow { position, record, outline, number, bytes } in rows {
            if embeddings.last().is_none_or(|last| last.position != position) {
                let record = RecordKey(record as u32);
                embeddings.push(Embedding { position, record, outline, vectors: Vec::new() });
            }
            if let Some(Embedding { vectors, .. }) = embeddings.last_mut()
                && number == Some(vectors.len() as i64)
            {
                vectors.extend(bytes);
            }
        }
        Ok(embeddings)
    }
}

impl Tx {
    /// Stores results, and ends their jobs. `begun` is from before their records were read.
    ///
    /// A result for a record that has changed since is kept only if planning has yet to see that
    /// change, and so to correct it. Otherwise the record already has a new job, or needs none.
    pub async fn finish_embeddings(
        &mut self,
        begun: &EmbeddingProgress,
        results: &[FinishedEmbedding],
    ) -> Result<()> {
        let now = self.embedding_progress().await?;
        if !now.continues(begun) {
            return Ok(());
        }
        let changes = self.latest_changes(results).await?;
        let stands = |result: &&FinishedEmbedding| {
            let latest = changes.get(&i64::from(result.record.0));
            latest.is_some_and(|latest| *latest == result.change || *latest > now.planned)
        };
        let results = Vec::from_iter(results.iter().filter(stands));
        let vectors = Vec::from_iter(results.iter().flat_map(|result| &result.vectors));
        let ids = self.put_vectors(vectors).await?;
        let (mut outlines, mut passages) = (Vec::new(), Vec::new());
        for &FinishedEmbedding { record, ref outline, ref vectors, .. } in results {
            outlines.push((record, &outline[..]));
            for (number, (hash, _)) in (0..).zip(vectors) {
                passages.push(Passage { record, number, vector: ids[hash] });
            }
        }
        let records = Vec::from_iter(outlines.iter().map(|(record, _)| *record));
        self.log_embeddings(&outlines).await?;
        self.replace_passages(&records, &passages).await?;
        self.delete_jobs(JobKind::Meaning, &records).await
    }

    /// Gives each record its outline, and a new position.
    pub(super) async fn log_embeddings(&mut self, outlines: &[(RecordKey, &[u8])]) -> Result<()> {
        for outlines in outlines.chunks(ROWS_PER_STATEMENT) {
            let mut position = self.counter("embedding").await?;
            let mut upsert = sql!(format!(
                "INSERT INTO embeddings (record, position, outline) VALUES {} ON CONFLICT (record)
                 DO UPDATE SET position = excluded.position, outline = excluded.outline",
                self.dialect.rows(outlines.len(), 3)
            ));
            for (record, outline) in outlines {
                position += 1;
                upsert = upsert.bind(record).bind(position).bind(outline.to_vec());
            }
            upsert.run(self.db()).await?;
            self.set_counter("embedding", position).await?;
        }
        Ok(())
    }

    /// By key.
    async fn latest_changes(&mut self, results: &[FinishedEmbedding]) -> Result<HashMap<i64, i64>> {
        let mut changes = HashMap::new();
        for results in results.chunks(ROWS_PER_STATEMENT) {
            let list = self.dialect.rows(1, results.len());
            let query = sql!(format!("SELECT key, change FROM records WHERE key IN {list}"));
            let records = results.iter().map(|result| result.record);
            changes.extend(query.bind_all(records).all::<(i64, i64)>(self.db()).await?);
        }
        Ok(changes)
    }
}
