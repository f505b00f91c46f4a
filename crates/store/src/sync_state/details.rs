//! The queue of items whose comments, responses and attachments are still to be fetched.

use jiff::Timestamp;
use omnisearch_core::RecordKey;
use roaring::RoaringBitmap;

use super::items::{DetailsView, Item, SELECT, items};
use crate::catalog::projects::{Scope, ScopeRow};
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::Result;

/// Why an item's details are wanted, most pressing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DetailsDue {
    Changed = 1,
    /// Never fetched.
    Backlog = 2,
    /// Old enough to have changed without ACC's list showing it.
    Refresh = 3,
}

#[derive(Clone, Debug)]
pub struct FetchedDetails {
    pub json: String,
    pub view: DetailsView,
    pub at: Timestamp,
    pub stale_at: Timestamp,
}

/// The queued items of one scope, apart from refreshes.
#[derive(Clone, Debug, Default)]
pub struct Backlog {
    pub waiting: RoaringBitmap,
    pub failed: RoaringBitmap,
}

impl DetailsDue {
    fn from_number(number: i64) -> Self {
        match number {
            1 => Self::Changed,
            2 => Self::Backlog,
            _ => Self::Refresh,
        }
    }
}

#[derive(sqlx_macros::FromRow)]
struct QueueFrontRow {
    #[sqlx(flatten)]
    scope: ScopeRow,
    /// None if nothing in the scope can be fetched now.
    due: Option<i64>,
}

#[derive(sqlx_macros::FromRow)]
struct BacklogSizeRow {
    #[sqlx(flatten)]
    scope: ScopeRow,
    waiting: i64,
}

impl Store {
    /// Scopes with details to fetch now, each with its most pressing reason.
    pub async fn scopes_wanting_details(&self, now: Timestamp) -> Result<Vec<(Scope, DetailsDue)>> {
        // One index probe per scope and reason, however long the queue.
        let query = "
            SELECT s.project, s.module, (
                SELECT i.details_due FROM acc_items i
                WHERE i.project = s.project AND i.module = s.module
                  AND i.details_due > 0 AND i.details_retry_at <= $1
                ORDER BY i.details_due LIMIT 1) AS due
            FROM (SELECT DISTINCT project, module FROM grants) s ORDER BY s.project, s.module";
        let rows = sql!(query, now).all(&self.pool).await?;
        let wanted =
            |row: QueueFrontRow| Some((row.scope.into(), DetailsDue::from_number(row.due?)));
        Ok(rows.into_iter().filter_map(wanted).collect())
    }

    /// The front of one reason's queue, newest first.
    pub async fn items_wanting_details(
        &self,
        scope: &Scope,
        due: DetailsDue,
        now: Timestamp,
        limit: u32,
    ) -> Result<Vec<Item>> {
        let query = format!(
            "{SELECT} AND details_due > 0 AND details_due = $3 AND details_retry_at <= $4
             ORDER BY updated_at DESC LIMIT $5"
        );
        let statement = sql!(query, scope.project, &scope.module, due as i64, now, limit);
        Ok(items(statement.all(&self.pool).await?))
    }

    pub async fn backlog_sizes(&self) -> Result<Vec<(Scope, u64)>> {
        let query = "SELECT project, module, COUNT(*) AS waiting FROM acc_items
                     WHERE details_due > 0 AND details_due < 3 AND details_retry_at = 0 GROUP BY project, module";
        let rows: Vec<BacklogSizeRow> = sql!(query).all(&self.pool).await?;
        Ok(rows.into_iter().map(|row| (row.scope.into(), row.waiting as u64)).collect())
    }

    pub async fn backlog(&self, scope: &Scope) -> Result<Backlog> {
        let query = "SELECT key, details_failures FROM acc_items
                     WHERE project = $1 AND module = $2 AND details_due > 0 AND details_due < 3";
        let rows: Vec<(i64, i64)> =
            sql!(query, scope.project, &scope.module).all(&self.pool).await?;
        let mut backlog = Backlog::default();
        for (key, failures) in rows {
            let side = if failures > 0 { &mut backlog.failed } else { &mut backlog.waiting };
            side.insert(key as u32);
        }
        Ok(backlog)
    }
}

impl Tx {
    /// The item stays queued unless `current`: its details were fetched for the stored copy.
    pub async fn put_details(
        &mut self,
        key: RecordKey,
        details: &FetchedDetails,
        current: bool,
    ) -> Result<()> {
        let update = "
            UPDATE acc_items SET details = $2, details_view = $3, details_at = $4, details_stale_at = $5,
                details_due = CASE WHEN $6 = 1 THEN 0 ELSE details_due END,
                details_retry_at = 0, details_failures = 0, opened_at = NULL
            WHERE key = $1";
        sql!(update, key, &details.json, details.view as i64, details.at, details.stale_at, current)
            .run(self.db())
            .await
            .map(drop)
    }

    /// Puts off one item, or with None every item of the scope that is due now.
    pub async fn postpone_details(
        &mut self,
        scope: &Scope,
        key: Option<RecordKey>,
        now: Timestamp,
        until: Timestamp,
    ) -> Result<()> {
        let chosen = if key.is_some() { "key = $5" } else { "details_due > 0 AND $5 = 0" };
        let update = format!(
            "UPDATE acc_items SET details_retry_at = $4, details_failures = details_failures + 1
             WHERE project = $1 AND module = $2 AND details_retry_at <= $3 AND {chosen}"
        );
        let key = key.unwrap_or(RecordKey(0));
        sql!(update, scope.project, &scope.module, now, until, key).run(self.db()).await.map(drop)
    }

    /// Gives postponed and refused items among `keys` a fresh start.
    pub async fn retry_details(&mut self, scope: &Scope, keys: &RoaringBitmap) -> Result<()> {
        let query = "SELECT key FROM acc_items
                     WHERE project = $1 AND module = $2 AND details_due > 0 AND details_retry_at > 0
                     UNION SELECT key FROM acc_items
                     WHERE project = $1 AND module = $2 AND details_view > 0 AND details_view = 3";
        let rows: Vec<(i64,)> = sql!(query, scope.project, &scope.module).all(self.db()).await?;
        for (key,) in rows.into_iter().filter(|(key,)| keys.contains(*key as u32)) {
            let reset = "UPDATE acc_items SET details_retry_at = 0, details_failures = 0,
                             details_due = CASE WHEN details_due = 0 THEN 2 ELSE details_due END
                         WHERE key = $1";
            sql!(reset, key).run(self.db()).await?;
        }
        self.retry_attachments(keys).await
    }

    /// Items whose narrow parts may have been hidden from whoever fetched them.
    pub async fn doubtful_items(&mut self, scope: &Scope) -> Result<Vec<Item>> {
        let query = format!(
            "{SELECT} AND details_view > 0 AND details_view = 1 AND details_due = 0 AND NOT EXISTS (
                 SELECT 1 FROM acc_items
                 WHERE project = $1 AND module = $2 AND details_view > 0 AND details_view = 2)"
        );
        Ok(items(sql!(query, scope.project, &scope.module).all(self.db()).await?))
    }

    pub async fn queue_details(&mut self, key: RecordKey, due: DetailsDue) -> Result<()> {
        let update = "UPDATE acc_items SET details_due = $2 WHERE key = $1";
        sql!(update, key, due as i64).run(self.db()).await.map(drop)
    }

    pub async fn queue_stale_details(&mut self, now: Timestamp) -> Result<()> {
        let update = "UPDATE acc_items SET details_due = 3, details_stale_at = NULL
                      WHERE details_stale_at <= $1 AND details_due = 0 AND orphaned_at IS NULL";
        sql!(update, now).run(self.db()).await.map(drop)
    }
}
