//! The text of ACC's attachments, and the queue of those still to be read.

use std::collections::HashMap;

use jiff::Timestamp;
use omnisearch_core::RecordKey;
use roaring::RoaringBitmap;

use crate::catalog::projects::{Scope, ScopeRow};
use crate::db::sql::{Statement, sql};
use crate::db::{Store, Tx};
use crate::error::Result;
use crate::slow_work::readings::{DocumentId, is_read_elsewhere};

const SELECT: &str =
    "SELECT a.parent, a.version, a.narrow, a.failures, i.project, i.module, i.acc_id, i.item
     FROM attachments a JOIN acc_items i ON i.key = a.parent";

#[derive(Clone, Debug)]
pub struct WantedAttachment {
    pub parent: RecordKey,
    pub version: String,
    pub narrow: bool,
    pub failures: u32,
    /// The parent's scope, id and stored copy.
    pub scope: Scope,
    pub acc_id: String,
    pub item: String,
}

#[derive(sqlx_macros::FromRow)]
struct WantedRow {
    parent: i64,
    version: String,
    narrow: i64,
    failures: i64,
    #[sqlx(flatten)]
    scope: ScopeRow,
    acc_id: String,
    item: String,
}

impl Store {
    pub async fn next_attachment(&self, now: Timestamp) -> Result<Option<WantedAttachment>> {
        Ok(self.attachments_to_read(now, 1).await?.pop())
    }

    pub async fn attachments_to_read(
        &self,
        now: Timestamp,
        limit: u32,
    ) -> Result<Vec<WantedAttachment>> {
        self.first_attachments("a.wanted = 1 AND i.module <> 'sheets'", now, limit).await
    }

    /// A sheet's PDF is queued as its one attachment. It has to be exported, which is slow.
    pub async fn sheet_exports(&self, now: Timestamp, limit: u32) -> Result<Vec<WantedAttachment>> {
        self.first_attachments("a.wanted = 1 AND i.module = 'sheets'", now, limit).await
    }

    pub async fn next_scanned_attachment(
        &self,
        now: Timestamp,
    ) -> Result<Option<WantedAttachment>> {
        Ok(self.scanned_attachments(now, 1).await?.pop())
    }

    /// Those that have been read, and have pages that wait for OCR.
    pub async fn scanned_attachments(
        &self,
        now: Timestamp,
        limit: u32,
    ) -> Result<Vec<WantedAttachment>> {
        self.first_attachments("a.scans > 0", now, limit).await
    }

    /// Whether or not it waits for anything.
    pub async fn attachment(
        &self,
        (parent, version): &DocumentId,
    ) -> Result<Option<WantedAttachment>> {
        let query = format!("{SELECT} WHERE a.parent = $1 AND a.version = $2");
        Ok(self.fetch_attachments(sql!(query, parent, version)).await?.pop())
    }

    /// It leaves out those that another server is reading.
    async fn first_attachments(
        &self,
        waits: &str,
        now: Timestamp,
        limit: u32,
    ) -> Result<Vec<WantedAttachment>> {
        let query = format!(
            "{SELECT} WHERE {waits} AND a.retry_at <= $1 AND NOT {}
             ORDER BY a.retry_at, a.parent LIMIT $2",
            is_read_elsewhere(self.dialect, "a.parent", "a.version")
        );
        self.fetch_attachments(sql!(query, now, limit)).await
    }

    async fn fetch_attachments(&self, statement: Statement) -> Result<Vec<WantedAttachment>> {
        let wanted = |row: WantedRow| WantedAttachment {
            parent: RecordKey(row.parent as u32),
            version: row.version,
            narrow: row.narrow != 0,
            failures: row.failures as u32,
            scope: row.scope.into(),
            acc_id: row.acc_id,
            item: row.item,
        };
        Ok(statement.all(&self.pool).await?.into_iter().map(wanted).collect())
    }

    /// The items with an attachment that is still to be read and has not failed.
    pub async fn awaiting_attachments(&self) -> Result<RoaringBitmap> {
        let rows: Vec<(i64,)> =
            sql!("SELECT parent FROM attachments WHERE wanted = 1 AND retry_at = 0")
                .all(&self.pool)
                .await?;
        Ok(rows.into_iter().map(|(parent,)| parent as u32).collect())
    }
}

impl Tx {
    /// Makes `wanted`, each a version and whether it is narrow, the item's attachments. Gives the
    /// text of those that have been read.
    pub async fn want_attachments(
        &mut self,
        parent: RecordKey,
        wanted: &[(&str, bool)],
    ) -> Result<HashMap<String, String>> {
        let known: Vec<(String, Option<String>)> =
            sql!("SELECT version, pages FROM attachments WHERE parent = $1", parent)
                .all(self.db())
                .await?;
        for (version, _) in
            known.iter().filter(|(known, _)| wanted.iter().all(|(version, _)| version != known))
        {
            sql!("DELETE FROM attachments WHERE parent = $1 AND version = $2", parent, version)
                .run(self.db())
                .await?;
        }
        for (version, narrow) in
            wanted.iter().filter(|(version, _)| known.iter().all(|(known, _)| version != known))
        {
            let insert = "INSERT INTO attachments (parent, version, narrow) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
            sql!(insert, parent, version, narrow).run(self.db()).await?;
        }
        Ok(known.into_iter().filter_map(|(version, pages)| Some((version, pages?))).collect())
    }

    /// `pages` is JSON that only sync reads, or None for a file without any.
    pub async fn put_attachment_text(
        &mut self,
        wanted: &WantedAttachment,
        pages: Option<&str>,
    ) -> Result<()> {
        let update =
            "UPDATE attachments SET wanted = 0, pages = $3 WHERE parent = $1 AND version = $2";
        sql!(update, wanted.parent, &wanted.version, pages).run(self.db()).await.map(drop)
    }

    /// Notes how many of its pages wait for OCR, which has attempts of its own.
    pub async fn set_attachment_scans(
        &mut self,
        wanted: &WantedAttachment,
        pages: u32,
    ) -> Result<()> {
        let update =
            "UPDATE attachments SET scans = $3, failures = 0 WHERE parent = $1 AND version = $2";
        sql!(update, wanted.parent, &wanted.version, pages).run(self.db()).await.map(drop)
    }

    /// Puts off one attachment, or with None all that are due now.
    pub async fn postpone_attachments(
        &mut self,
        only: Option<&WantedAttachment>,
        now: Timestamp,
        until: Timestamp,
    ) -> Result<()> {
        let update = "UPDATE attachments SET retry_at = $2, failures = failures + 1 
                      WHERE (wanted = 1 OR scans > 0 AND $3 IS NOT NULL) AND retry_at <= $1
                      AND parent = COALESCE($3, parent) AND version = COALESCE($4, version)";
        sql!(update, now, until, only.map(|only| only.parent), only.map(|only| &only.version))
            .run(self.db())
            .await
            .map(drop)
    }

    /// Has each attachment that gave no text read again, since it may only have been too large.
    pub async fn reconsider_unread_attachments(&mut self) -> Result<()> {
        let update = "UPDATE attachments SET wanted = 1, retry_at = 0, failures = 0
                      WHERE wanted = 0 AND pages IS NULL";
        sql!(update).run(self.db()).await.map(drop)
    }

    /// Gives the postponed attachments of `parents` a fresh start.
    pub(crate) async fn retry_attachments(&mut self, parents: &RoaringBitmap) -> Result<()> {
        let rows: Vec<(i64,)> =
            sql!("SELECT DISTINCT parent FROM attachments WHERE wanted = 1 AND retry_at > 0")
                .all(self.db())
                .await?;
        for (parent,) in rows.into_iter().filter(|(parent,)| parents.contains(*parent as u32)) {
            sql!("UPDATE attachments SET retry_at = 0, failures = 0 WHERE parent = $1", parent)
                .run(self.db())
                .await?;
        }
        Ok(())
    }
}
