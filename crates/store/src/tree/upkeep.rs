//! Forgets the parts of a tree that no one has been able to see for a while.

use std::collections::HashSet;

use jiff::Timestamp;
use omnisearch_core::{ProjectKey, RecordId, RecordKey};

use super::FILES_MODULE;
use crate::catalog::projects::Scope;
use crate::db::sql::{ToArg, sql, time};
use crate::db::{Store, Tx};
use crate::error::Result;

/// Every other writer waits for a purge, so the rest are left for the next transaction.
const MOST_FILES: usize = 500;

/// One run of upkeep on one tree.
struct Sweep {
    project: ProjectKey,
    now: Timestamp,
    unheld_since: Timestamp,
}

#[derive(sqlx_macros::FromRow)]
struct GuardedRow {
    key: i64,
    guard: String,
    orphaned_at: Option<i64>,
}

#[derive(sqlx_macros::FromRow)]
struct FolderRow {
    id: String,
    parent: Option<String>,
    hidden: i64,
    orphaned_at: Option<i64>,
}

impl Store {
    pub async fn trees(&self) -> Result<Vec<ProjectKey>> {
        let rows: Vec<(i64,)> =
            sql!("SELECT project FROM trees ORDER BY project").all(&self.pool).await?;
        Ok(rows.into_iter().map(|(project,)| ProjectKey(project as u32)).collect())
    }
}

impl Tx {
    /// As [`Tx::purge`] does for items. Gives the number of files deleted, and should be called
    /// again until that is 0.
    pub async fn purge_tree(
        &mut self,
        project: ProjectKey,
        now: Timestamp,
        live_since: Timestamp,
        unheld_since: Timestamp,
    ) -> Result<usize> {
        let sweep = Sweep { project, now, unheld_since };
        let scope = Scope { project, module: FILES_MODULE.to_owned() };
        let granted = self.granted(&scope, live_since).await?;
        let rows =
            |table| format!("SELECT key, guard, orphaned_at FROM {table} WHERE project = $1");

        let mut held = HashSet::new();
        for row in sql!(rows("audiences"), project).all::<GuardedRow>(self.db()).await? {
            let is_held = granted.contains(row.key as u32);
            if sweep.tend(self, ("audiences", "key", row.key), is_held, row.orphaned_at).await? {
                self.mark_stale(project, &row.guard).await?;
            }
            held.extend(is_held.then_some(row.guard));
        }

        let query = "SELECT id, parent, hidden, orphaned_at FROM folders WHERE project = $1";
        for row in sql!(query, project).all::<FolderRow>(self.db()).await? {
            // Unless someone can list its parent, its return would go unnoticed, and it would hide the
            // folders beneath it for good.
            let is_unwatched = row.hidden != 0 && row.parent.is_none_or(|it| !held.contains(&it));
            if is_unwatched {
                self.place_branch(project, &row.id).await?;
            }
            let orphaned_at = if is_unwatched { Some(0) } else { row.orphaned_at };
            let is_held = !is_unwatched && held.contains(&row.id);
            sweep.tend(self, ("folders", "id", &row.id), is_held, orphaned_at).await?;
        }

        let mut purged = 0;
        for row in sql!(rows("files"), project).all::<GuardedRow>(self.db()).await? {
            let is_held = held.contains(&row.guard);
            if purged < MOST_FILES
                && sweep.tend(self, ("files", "key", row.key), is_held, row.orphaned_at).await?
            {
                self.delete_with_pieces(RecordKey(row.key as u32)).await?;
                purged += 1;
            }
        }
        Ok(purged)
    }

    /// Deletes a record from ACC, and those that were made from it.
    pub(crate) async fn delete_with_pieces(&mut self, key: RecordKey) -> Result<()> {
        let query = "SELECT id FROM records WHERE key = $1";
        if let Some((id,)) = sql!(query, key).first::<(String,)>(self.db()).await? {
            self.delete_others_made_from(&RecordId::new(&id), &[]).await?;
        }
        self.delete_record(key).await
    }
}

impl Sweep {
    /// Starts or stops the clock of a row, which is given by its table, a column and that column's
    /// value. Gives whether its time had run out, and it was deleted.
    async fn tend(
        &self,
        tx: &mut Tx,
        (table, column, value): (&str, &str, impl ToArg),
        is_held: bool,
        orphaned_at: Option<i64>,
    ) -> Result<bool> {
        let row = format!("WHERE project = $1 AND {column} = $2");
        let since = match (is_held, orphaned_at.map(time)) {
            (true, Some(_)) => None,
            (false, None) => Some(self.now),
            (false, Some(since)) if since <= self.unheld_since => {
                let delete = sql!(format!("DELETE FROM {table} {row}"), self.project, value);
                return delete.run(tx.db()).await.map(|_| true);
            }
            _ => return Ok(false),
        };
        let update =
            sql!(format!("UPDATE {table} SET orphaned_at = $3 {row}"), self.project, value, since);
        update.run(tx.db()).await.map(|_| false)
    }
}
