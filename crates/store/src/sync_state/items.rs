//! ACC items as they were fetched: stored once, however many people see them.

use jiff::Timestamp;
use omnisearch_core::RecordKey;
use roaring::RoaringBitmap;

use super::details::DetailsDue;
use crate::catalog::projects::{Scope, ScopeRow};
use crate::db::sql::{placeholders, sql, time};
use crate::db::{Store, Tx};
use crate::error::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub key: RecordKey,
    pub acc_id: String,
    /// ACC's time.
    pub updated_at: Timestamp,
    /// When the request that brought this copy was sent.
    pub fetched_at: Timestamp,
    /// JSON that only sync reads, like `details`.
    pub item: String,
    pub details: Option<String>,
    pub details_failures: u32,
    /// Its details were fetched by someone from whom narrow parts may have been hidden.
    pub doubtful: bool,
}

/// What the fetcher of an item's details could be expected to see of its narrow parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DetailsView {
    Whole = 0,
    /// An outsider saw none: there may be none, or ACC may have hidden them.
    Doubtful = 1,
    /// An outsider saw some, so this project does not hide them.
    Open = 2,
    /// ACC refused some of the details to everyone who was asked.
    Refused = 3,
}

pub(crate) const SELECT: &str = "
    SELECT key, acc_id, updated_at, fetched_at, item, details, details_failures, details_view
    FROM acc_items WHERE project = $1 AND module = $2";

#[derive(sqlx_macros::FromRow)]
pub(crate) struct ItemRow {
    key: i64,
    acc_id: String,
    updated_at: i64,
    fetched_at: i64,
    item: String,
    details: Option<String>,
    details_failures: i64,
    details_view: i64,
}

pub(crate) fn items(rows: Vec<ItemRow>) -> Vec<Item> {
    let item = |row: ItemRow| Item {
        key: RecordKey(row.key as u32),
        acc_id: row.acc_id,
        updated_at: time(row.updated_at),
        fetched_at: time(row.fetched_at),
        item: row.item,
        details: row.details,
        details_failures: row.details_failures as u32,
        doubtful: row.details_view == DetailsView::Doubtful as i64,
    };
    rows.into_iter().map(item).collect()
}

impl Store {
    /// ACC's ids for those of `keys` that are still stored.
    pub async fn acc_ids(
        &self,
        scope: &Scope,
        keys: &RoaringBitmap,
    ) -> Result<Vec<(RecordKey, String)>> {
        let (Some(first), Some(last)) = (keys.min(), keys.max()) else { return Ok(Vec::new()) };
        let query = "SELECT key, acc_id FROM acc_items
                     WHERE project = $1 AND module = $2 AND key BETWEEN $3 AND $4 ORDER BY key";
        let rows: Vec<(i64, String)> =
            sql!(query, scope.project, &scope.module, first, last).all(&self.pool).await?;
        let ids = rows.into_iter().map(|(key, id)| (RecordKey(key as u32), id));
        Ok(ids.filter(|(key, _)| keys.contains(key.0)).collect())
    }

    /// Every scope that has items.
    pub async fn scopes(&self) -> Result<Vec<Scope>> {
        let query = "SELECT DISTINCT project, module FROM acc_items ORDER BY project, module";
        let rows: Vec<ScopeRow> = sql!(query).all(&self.pool).await?;
        Ok(rows.into_iter().map(Scope::from).collect())
    }
}

impl Tx {
    pub async fn items_by_id(&mut self, scope: &Scope, acc_ids: &[&str]) -> Result<Vec<Item>> {
        let mut found = Vec::new();
        for ids in acc_ids.chunks(500) {
            let query = format!("{SELECT} AND acc_id IN ({})", placeholders(3, ids.len()));
            let statement = sql!(query, scope.project, &scope.module).bind_all(ids);
            found.extend(items(statement.all(self.db()).await?));
        }
        Ok(found)
    }

    /// For walking a whole scope: pass the last `acc_id` of one batch to get the next.
    pub async fn items_after(
        &mut self,
        scope: &Scope,
        acc_id: &str,
        limit: u32,
    ) -> Result<Vec<Item>> {
        let query = format!("{SELECT} AND acc_id > $3 ORDER BY acc_id LIMIT $4");
        Ok(items(sql!(query, scope.project, &scope.module, acc_id, limit).all(self.db()).await?))
    }

    /// Stores a new or changed item, whose record has been put, and queues its details.
    pub async fn put_item(
        &mut self,
        scope: &Scope,
        item: &Item,
        due: Option<DetailsDue>,
    ) -> Result<()> {
        let upsert = "
            INSERT INTO acc_items (key, project, module, acc_id, updated_at, fetched_at, item, details_due)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
            ON CONFLICT (key) DO UPDATE SET updated_at = $5, fetched_at = $6, item = $7,
                details_due = $8, details_retry_at = 0, details_failures = 0, orphaned_at = NULL";
        let statement = sql!(upsert, item.key, scope.project, &scope.module, &item.acc_id)
            .bind(item.updated_at)
            .bind(item.fetched_at)
            .bind(&item.item)
            .bind(due.map_or(0, |due| due as i64));
        statement.run(self.db()).await.map(drop)
    }

    /// Replaces an item's copy and leaves the queue of its details as it is.
    pub async fn replace_copy(&mut self, key: RecordKey, copy: &str) -> Result<()> {
        sql!("UPDATE acc_items SET item = $2 WHERE key = $1", key, copy)
            .run(self.db())
            .await
            .map(drop)
    }

    /// For details that come with the list, and so have no queue.
    pub async fn replace_details(&mut self, key: RecordKey, details: &str) -> Result<()> {
        let update = "UPDATE acc_items SET details = $2 WHERE key = $1";
        sql!(update, key, details).run(self.db()).await.map(drop)
    }

    /// Deletes the items to which no one has had a live grant since `unheld_since`, and starts
    /// that clock for the others that have none. Gives the number deleted.
    pub async fn purge(
        &mut self,
        scope: &Scope,
        now: Timestamp,
        live_since: Timestamp,
        unheld_since: Timestamp,
    ) -> Result<usize> {
        let granted = self.granted(scope, live_since).await?;
        let query = "SELECT key, orphaned_at FROM acc_items WHERE project = $1 AND module = $2";
        let rows: Vec<(i64, Option<i64>)> =
            sql!(query, scope.project, &scope.module).all(self.db()).await?;
        let mark = "UPDATE acc_items SET orphaned_at = $2 WHERE key = $1";
        let mut purged = 0;
        for (key, orphaned_at) in rows {
            let key = RecordKey(key as u32);
            match (granted.contains(key.0), orphaned_at.map(time)) {
                (true, Some(_)) => sql!(mark, key, None::<i64>).run(self.db()).await.map(drop)?,
                (false, None) => sql!(mark, key, now).run(self.db()).await.map(drop)?,
                (false, Some(since)) if since <= unheld_since => {
                    sql!("DELETE FROM acc_items WHERE key = $1", key).run(self.db()).await?;
                    sql!("DELETE FROM attachments WHERE parent = $1", key).run(self.db()).await?;
                    self.delete_with_pieces(key).await?;
                    purged += 1;
                }
                _ => {}
            }
        }
        Ok(purged)
    }
}
