//! Kept files that are to be read again, and their pages that OCR is to read.

use std::collections::BTreeMap;

use jiff::Timestamp;
use omnisearch_core::{ProjectKey, Record, RecordId, RecordKey};

use super::jobs::JobKind;
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::Result;

/// Those of ACC's files that no one may download are set aside for ever, and are not counted.
const SCANNED_FILES: &str = "FROM files WHERE scans > 0 AND retry_at < 9223372036854775807";

/// A kept file as it is stored now.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct KeptFile {
    pub project: ProjectKey,
    pub file: Record,
    pub pieces: Vec<Record>,
    /// What `--as` said it is, which is empty for nothing. None if that was not recorded.
    pub target: Option<String>,
}

/// What waits to be read, in kept files and in ACC's attachments and folders.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ReadingBacklog {
    /// Kept files that are to be read again.
    pub files: u64,
    /// Files with pages that wait for OCR.
    pub scanned_files: u64,
    pub scanned_pages: u64,
    /// Files that could never be read to the end, or whose new text is not used.
    pub set_aside: u64,
    /// The reason for one of those.
    pub why_set_aside: Option<String>,
}

impl Store {
    /// For each of a file's pages that needs OCR, what was read there, once it has been.
    pub async fn scans_of(&self, hash: &str) -> Result<BTreeMap<u32, Option<String>>> {
        let query = "SELECT page, recognition FROM scans WHERE original = $1";
        let rows: Vec<(i64, Option<String>)> = sql!(query, hash).all(&self.pool).await?;
        Ok(rows.into_iter().map(|(page, read)| (page as u32, read)).collect())
    }

    pub async fn scan_of(&self, hash: &str, page: u32) -> Result<Option<String>> {
        let query = "SELECT recognition FROM scans WHERE original = $1 AND page = $2";
        Ok(sql!(query, hash, page).first(&self.pool).await?.and_then(|(read,)| read))
    }

    pub async fn next_scan_of(&self, hash: &str) -> Result<Option<u32>> {
        let query = "SELECT MIN(page) FROM scans WHERE original = $1 AND recognition IS NULL";
        Ok(Some(sql!(query, hash).number(&self.pool).await? as u32).filter(|page| *page > 0))
    }

    pub async fn reading_backlog(&self) -> Result<ReadingBacklog> {
        let jobs = |kinds: &str, state: &str| {
            format!(
                "SELECT COUNT(*) FROM jobs j JOIN records r ON r.key = j.record
                 WHERE j.kind IN ({kinds}) AND j.set_aside IS {state} AND r.body IS NOT NULL"
            )
        };
        let count =
            async |query: &str| sql!(query).number(&self.pool).await.map(|count| count as u64);
        let in_acc = "SELECT COUNT(set_aside), COALESCE(MIN(set_aside), '') FROM readings";
        let (set_aside_in_acc, why_in_acc): (i64, String) =
            sql!(in_acc).first(&self.pool).await?.unwrap_or_default();
        let why = "SELECT j.set_aside FROM jobs j JOIN records r ON r.key = j.record
                   WHERE j.kind IN ('files', 'ocr') AND j.attempts > 0 AND j.set_aside IS NOT NULL
                     AND r.body IS NOT NULL LIMIT 1";
        let why = sql!(why).first(&self.pool).await?.map(|(why,)| why);
        Ok(ReadingBacklog {
            files: count(&jobs("'files'", "NULL")).await?,
            scanned_files: count(&jobs("'ocr'", "NULL")).await?
                + count("SELECT COUNT(*) FROM attachments WHERE scans > 0").await?
                + count(&format!("SELECT COUNT(*) {SCANNED_FILES}")).await?,
            scanned_pages: count("SELECT COUNT(*) FROM scans WHERE recognition IS NULL").await?
                + count("SELECT CAST(SUM(scans) AS BIGINT) FROM attachments WHERE scans > 0")
                    .await?
                + count(&format!("SELECT CAST(SUM(scans) AS BIGINT) {SCANNED_FILES}")).await?,
            set_aside: count(&(jobs("'files', 'ocr'", "NOT NULL") + " AND j.attempts > 0")).await?
                + set_aside_in_acc as u64,
            why_set_aside: why.or((set_aside_in_acc > 0).then_some(why_in_acc)),
        })
    }

    /// As [`Tx::file_to_reread`], without a writer's turn.
    pub async fn file_to_reread(&self, file: RecordKey) -> Result<Option<KeptFile>> {
        let mut snapshot = self.snapshot().await?;
        let kept = snapshot.file_to_reread(file).await?;
        snapshot.commit().await?;
        Ok(kept)
    }
}

impl Tx {
    /// Notes which pages of a file wait for OCR, and queues it if any does. That ends any other job
    /// to read it. `target` is as in [`KeptFile`].
    pub async fn want_scans(
        &mut self,
        file: &RecordId,
        hash: &str,
        pages: &[u32],
        target: &str,
        now: Timestamp,
    ) -> Result<()> {
        let key = sql!("SELECT key FROM records WHERE id = $1", file).number(self.db()).await?;
        let key = RecordKey(key as u32);
        self.end_rereading(key).await?;
        if pages.is_empty() {
            return Ok(());
        }
        for page in pages {
            let insert =
                "INSERT INTO scans (original, page) VALUES ($1, $2) ON CONFLICT DO NOTHING";
            sql!(insert, hash, page).run(self.db()).await?;
        }
        sql!("INSERT INTO rereads (record, target) VALUES ($1, $2)", key, target)
            .run(self.db())
            .await?;
        self.queue_jobs(JobKind::Ocr, &[(key, now.as_microsecond())]).await
    }

    /// `recognition` is JSON that only the reader understands.
    pub async fn put_scan(&mut self, hash: &str, page: u32, recognition: &str) -> Result<()> {
        let update = "UPDATE scans SET recognition = $3 WHERE original = $1 AND page = $2";
        sql!(update, hash, page, recognition).run(self.db()).await.map(drop)
    }

    pub async fn end_rereading(&mut self, file: RecordKey) -> Result<()> {
        if sql!("DELETE FROM rereads WHERE record = $1", file).run(self.db()).await? > 0 {
            self.delete_jobs(JobKind::Files, &[file]).await?;
            self.delete_jobs(JobKind::Ocr, &[file]).await?;
        }
        Ok(())
    }

    /// None if it has been deleted, or replaced by a record that was made from no file.
    pub async fn file_to_reread(&mut self, file: RecordKey) -> Result<Option<KeptFile>> {
        let query = "SELECT r.id, w.target FROM rereads w JOIN records r ON r.key = w.record
                     WHERE w.record = $1";
        let row: Option<(String, Option<String>)> = sql!(query, file).first(self.db()).await?;
        let Some((id, target)) = row else { return Ok(None) };
        let id = RecordId::new(&id);
        let mut records = self.records_made_from(&id).await?;
        records.sort_by(|(_, a), (_, b)| a.source_id.cmp(&b.source_id));
        let Some(at) = records.iter().position(|(_, record)| record.id == id) else {
            return Ok(None);
        };
        let (project, file) = records.remove(at);
        let pieces = records.into_iter().map(|(_, piece)| piece).collect();
        Ok(Some(KeptFile { project, file, pieces, target }))
    }
}
