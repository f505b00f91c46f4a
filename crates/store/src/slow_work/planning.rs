//! Turns changes into jobs. It comes after the write and needs no model, so a write pays nothing,
//! and deleted text loses its vectors even on a server whose model has gone.

use std::collections::HashMap;

use omnisearch_core::RecordKey;

use super::ROWS_PER_STATEMENT;
use super::jobs::JobKind;
use super::progress::EmbeddingProgress;
use super::vectors::{Passage, TextHash};
use crate::db::Tx;
use crate::db::sql::sql;
use crate::error::Result;

/// What a changed record should have embedded.
#[derive(Clone, Debug)]
pub struct WantedEmbedding {
    record: RecordKey,
    priority: i64,
    outline: Vec<u8>,
    texts: Vec<TextHash>,
}

impl WantedEmbedding {
    /// With no `texts`, the record is to have no vectors.
    pub fn new(record: RecordKey, priority: i64, outline: Vec<u8>, texts: Vec<TextHash>) -> Self {
        Self { record, priority, outline, texts }
    }
}

/// What a record has now.
struct Held {
    position: i64,
    outline: Vec<u8>,
    passages: Vec<(TextHash, Passage)>,
}

impl Held {
    fn is(&self, wanted: &WantedEmbedding) -> bool {
        self.outline == wanted.outline
            && self.passages.iter().map(|(hash, _)| hash).eq(&wanted.texts)
    }
}

#[derive(sqlx_macros::FromRow)]
struct HeldRow {
    record: i64,
    position: i64,
    outline: Vec<u8>,
    number: Option<i64>,
    vector: Option<i64>,
    hash: Option<Vec<u8>>,
}

impl Tx {
    /// Takes in the changes after `from.planned`, up to the position `through`. False, with nothing
    /// done, if another server has been quicker or `from` no longer applies.
    pub async fn plan_embeddings(
        &mut self,
        from: &EmbeddingProgress,
        through: i64,
        changes: &[WantedEmbedding],
    ) -> Result<bool> {
        let now = self.embedding_progress().await?;
        if !now.continues(from) || now.planned != from.planned {
            return Ok(false);
        }
        let mut held = self.held(changes).await?;
        let (mut queued, mut settled, mut emptied) = (Vec::new(), Vec::new(), Vec::new());
        let (mut trimmed, mut kept) = (Vec::new(), Vec::new());
        for wanted in changes {
            let (record, held) = (wanted.record, held.remove(&wanted.record));
            let is_done = |held: &Held| held.position > now.floor && held.is(wanted);
            if wanted.texts.is_empty() || held.as_ref().is_some_and(is_done) {
                settled.push(record);
            } else {
                queued.push((record, wanted.priority));
            }
            let Some(held) = held.filter(|held| !is_done(held)) else { continue };
            if wanted.texts.is_empty() {
                emptied.push((record, &[][..]));
            }
            // What is still wanted stays, so that the job need not embed it again.
            trimmed.push(record);
            let still_wanted =
                held.passages.into_iter().filter(|(hash, _)| wanted.texts.contains(hash));
            kept.extend(still_wanted.map(|(_, passage)| passage));
        }
        self.log_embeddings(&emptied).await?;
        self.replace_passages(&trimmed, &kept).await?;
        self.delete_jobs(JobKind::Meaning, &settled).await?;
        self.queue_jobs(JobKind::Meaning, &queued).await?;
        self.set_counter("embedding_planned", through).await?;
        Ok(true)
    }

    async fn held(&mut self, changes: &[WantedEmbedding]) -> Result<HashMap<RecordKey, Held>> {
        let mut held = HashMap::new();
        for changes in changes.chunks(ROWS_PER_STATEMENT) {
            let query = format!(
                "SELECT e.record, e.position, e.outline, p.number, p.vector,
                        (SELECT hash FROM vectors WHERE id = p.vector) AS hash
                 FROM embeddings e LEFT JOIN passages p ON p.record = e.record
                 WHERE e.record IN {} AND LENGTH(e.outline) > 0 ORDER BY e.record, p.number",
                self.dialect.rows(1, changes.len())
            );
            let records = changes.iter().map(|wanted| wanted.record);
            let rows: Vec<HeldRow> = sql!(query).bind_all(records).all(self.db()).await?;
            for HeldRow { record, position, outline, number, vector, hash } in rows {
                let record = RecordKey(record as u32);
                let held =
                    held.entry(record).or_insert(Held { position, outline, passages: Vec::new() });
                if let (Some(number), Some(vector), Some(hash)) = (number, vector, hash) {
                    let passage = Passage { record, number, vector };
                    held.passages.push((TextHash::from_stored(&hash)?, passage));
                }
            }
        }
        Ok(held)
    }
}
