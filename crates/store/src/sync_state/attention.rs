//! What makes a list or an item worth asking for before its turn: a search, a change that someone
//! else's token has met, or a reader.

use jiff::Timestamp;
use omnisearch_core::{PersonId, RecordId, RecordKey};
use roaring::RoaringBitmap;

use super::items::{Item, ItemRow, items};
use crate::catalog::projects::{Scope, ScopeRow};
use crate::db::sql::{sql, time};
use crate::db::{Store, Tx};
use crate::error::Result;

#[derive(sqlx_macros::FromRow)]
struct OpenedRow {
    #[sqlx(flatten)]
    scope: ScopeRow,
    #[sqlx(flatten)]
    item: ItemRow,
}

impl Store {
    pub async fn searched_at(&self, person: PersonId) -> Result<Timestamp> {
        let query = "SELECT searched_at FROM people WHERE id = $1";
        Ok(time(sql!(query, person).number(&self.pool).await?))
    }

    /// The record's key, if it is an ACC item whose details are queued and not yet marked as opened.
    pub async fn item_lacking_details(&self, id: &RecordId) -> Result<Option<RecordKey>> {
        let query = "SELECT i.key FROM records r JOIN acc_items i ON i.key = r.key
                     WHERE r.id = $1 AND i.details_due > 0 AND i.opened_at IS NULL";
        let row: Option<(i64,)> = sql!(query, id).first(&self.pool).await?;
        Ok(row.map(|(key,)| RecordKey(key as u32)))
    }

    /// The opened items whose details can be fetched now, the one opened last first.
    pub async fn opened_items(&self, now: Timestamp, limit: u32) -> Result<Vec<(Scope, Item)>> {
        let query = "
            SELECT project, module, key, acc_id, updated_at, fetched_at, item, details,
                   details_failures, details_view
            FROM acc_items WHERE opened_at IS NOT NULL AND details_due + 0 > 0 AND details_retry_at <= $1
            ORDER BY opened_at DESC LIMIT $2";
        let rows: Vec<OpenedRow> = sql!(query, now, limit).all(&self.pool).await?;
        let (scopes, rows): (Vec<Scope>, Vec<ItemRow>) =
            rows.into_iter().map(|row| (row.scope.into(), row.item)).unzip();
        Ok(scopes.into_iter().zip(items(rows)).collect())
    }
}

impl Tx {
    /// Someone who is searching is active too.
    pub async fn mark_searching(&mut self, person: PersonId, now: Timestamp) -> Result<()> {
        let update = "UPDATE people SET searched_at = $2, active_at = $2 WHERE id = $1";
        sql!(update, person, now).run(self.db()).await.map(drop)
    }

    /// The mark goes when its details are stored.
    pub async fn mark_opened(&mut self, item: RecordKey, now: Timestamp) -> Result<()> {
        let update = "UPDATE acc_items SET opened_at = $2 WHERE key = $1 AND details_due > 0";
        sql!(update, item, now).run(self.db()).await.map(drop)
    }

    /// Notes on every listing of `scope` that `changed` has changed, as `finder` saw in a pass that
    /// began at `found_at`. Their own listing gets that earlier time, so that it owes nothing.
    pub async fn announce_changes(
        &mut self,
        scope: &Scope,
        changed: &RoaringBitmap,
        (finder, found_at): (PersonId, Timestamp),
        now: Timestamp,
    ) -> Result<()> {
        let holders = self.holders(scope, Timestamp::UNIX_EPOCH).await?;
        let up_to_date = holders.iter().filter(|holder| changed.is_subset(&holder.keys));
        let up_to_date = id_list(up_to_date.map(|holder| holder.person).chain([finder]));
        let update = format!(
            "UPDATE listings SET
                 news_at = CASE WHEN person IN ({up_to_date}) THEN news_at ELSE $3 END,
                 edit_at = CASE WHEN person <> $4 THEN $3 WHEN edit_at > $5 THEN edit_at ELSE $5 END
             WHERE project = $1 AND module = $2"
        );
        let statement = sql!(update, scope.project, &scope.module, now, finder, found_at);
        statement.run(self.db()).await.map(drop)
    }
}

/// Ids are our own numbers, so they can stand in the text, where there is no limit to how many.
pub(super) fn id_list(people: impl IntoIterator<Item = PersonId>) -> String {
    Vec::from_iter(people.into_iter().map(|person| person.0.to_string())).join(", ")
}
