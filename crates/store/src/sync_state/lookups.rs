//! Each project's tables of names, and which of them are wanted.

use jiff::Timestamp;
use omnisearch_core::{PersonId, ProjectKey};
use sqlx::{Any, Executor};

use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::Result;

/// Values of `wanted`, which is 0 otherwise. A table that is wanted anew during either stage of its job
/// is not settled by that job.
const WANTED: i64 = 1;
const BEING_FETCHED: i64 = 2;
const BEING_APPLIED: i64 = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LookupRow {
    pub name: String,
    /// JSON that only sync reads.
    pub body: String,
}

async fn lookups<'c>(
    db: impl Executor<'c, Database = Any>,
    project: ProjectKey,
) -> Result<Vec<LookupRow>> {
    let query = "SELECT name, body FROM lookups WHERE project = $1";
    let rows: Vec<(String, String)> = sql!(query, project).all(db).await?;
    Ok(rows.into_iter().map(|(name, body)| LookupRow { name, body }).collect())
}

impl Store {
    pub async fn lookups(&self, project: ProjectKey) -> Result<Vec<LookupRow>> {
        lookups(&self.pool, project).await
    }

    pub async fn wanted_lookups(&self, now: Timestamp) -> Result<Vec<(ProjectKey, String)>> {
        let query = "SELECT project, name FROM lookups WHERE wanted > 0 AND retry_at <= $1
                     ORDER BY project, name";
        let rows: Vec<(i64, String)> = sql!(query, now).all(&self.pool).await?;
        Ok(rows.into_iter().map(|(project, name)| (ProjectKey(project as u32), name)).collect())
    }

    /// Whether any of the person's projects awaits a lookup that has not failed yet.
    pub async fn awaits_lookups(&self, person: PersonId) -> Result<bool> {
        let query = "SELECT COUNT(*) FROM lookups l JOIN memberships m ON m.project = l.project
                     WHERE m.person = $1 AND l.wanted > 0 AND l.retry_at = 0";
        Ok(sql!(query, person).number(&self.pool).await? > 0)
    }
}

impl Tx {
    pub async fn lookups(&mut self, project: ProjectKey) -> Result<Vec<LookupRow>> {
        lookups(self.db(), project).await
    }

    /// A fetch that is under way will do.
    pub async fn want_lookup(&mut self, project: ProjectKey, name: &str) -> Result<()> {
        let upsert = "INSERT INTO lookups (project, name) VALUES ($1, $2)
                      ON CONFLICT (project, name) DO UPDATE SET wanted = $3 WHERE lookups.wanted <> $4";
        sql!(upsert, project, name, WANTED, BEING_FETCHED).run(self.db()).await.map(drop)
    }

    /// Wants every table in use in the person's projects, from a fetch that begins after this.
    pub async fn want_lookups_of(&mut self, person: PersonId) -> Result<()> {
        let update = "UPDATE lookups SET wanted = 1, retry_at = 0
                      WHERE project IN (SELECT project FROM memberships WHERE person = $1)";
        sql!(update, person).run(self.db()).await.map(drop)
    }

    /// Wants tables fetched before `before`, and forgets those of projects with no items left.
    pub async fn tend_lookups(&mut self, before: Timestamp) -> Result<()> {
        let forget = "DELETE FROM lookups
                      WHERE NOT EXISTS (SELECT 1 FROM acc_items i WHERE i.project = lookups.project)";
        sql!(forget).run(self.db()).await?;
        let want = "UPDATE lookups SET wanted = 1 WHERE wanted = 0 AND fetched_at <= $1";
        sql!(want, before).run(self.db()).await.map(drop)
    }

    /// Notes that the table is about to be fetched. It stays wanted until [`Tx::finish_lookup`].
    pub async fn begin_lookup(&mut self, project: ProjectKey, name: &str) -> Result<()> {
        let update = "UPDATE lookups SET wanted = $3 WHERE project = $1 AND name = $2";
        sql!(update, project, name, BEING_FETCHED).run(self.db()).await.map(drop)
    }

    /// Notes that the table has come, and that records are being brought into line with it.
    pub async fn note_lookup_fetched(
        &mut self,
        project: ProjectKey,
        name: &str,
        at: Timestamp,
    ) -> Result<()> {
        let update = "UPDATE lookups SET retry_at = 0, fetched_at = $3,
                          wanted = CASE WHEN wanted = $4 THEN $5 ELSE wanted END
                      WHERE project = $1 AND name = $2";
        sql!(update, project, name, at, BEING_FETCHED, BEING_APPLIED).run(self.db()).await.map(drop)
    }

    /// The table stops being wanted, unless it has been wanted anew.
    pub async fn finish_lookup(&mut self, project: ProjectKey, name: &str) -> Result<()> {
        let update =
            "UPDATE lookups SET wanted = 0 WHERE project = $1 AND name = $2 AND wanted = $3";
        sql!(update, project, name, BEING_APPLIED).run(self.db()).await.map(drop)
    }

    /// With a `fetched_at` the table stops being wanted.
    pub async fn put_lookup(
        &mut self,
        project: ProjectKey,
        row: &LookupRow,
        fetched_at: Option<Timestamp>,
    ) -> Result<()> {
        let update = "UPDATE lookups SET body = $3 WHERE project = $1 AND name = $2";
        sql!(update, project, &row.name, &row.body).run(self.db()).await?;
        if let Some(at) = fetched_at {
            let done = "UPDATE lookups SET wanted = 0, retry_at = 0, fetched_at = $3
                        WHERE project = $1 AND name = $2";
            sql!(done, project, &row.name, at).run(self.db()).await?;
        }
        Ok(())
    }

    pub async fn postpone_lookup(
        &mut self,
        project: ProjectKey,
        name: &str,
        until: Timestamp,
    ) -> Result<()> {
        let update = "UPDATE lookups SET retry_at = $3 WHERE project = $1 AND name = $2";
        sql!(update, project, name, until).run(self.db()).await.map(drop)
    }
}
