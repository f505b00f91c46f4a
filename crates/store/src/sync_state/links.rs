//! ACC's own references between items, and how far each project's have been read.
//!
//! A link grants nothing: whoever shows one must test both of its ends.

use jiff::Timestamp;
use omnisearch_core::{PersonId, ProjectKey, RecordId, RecordKey};

use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::Result;

/// Values of `wanted`. A request that comes during a reading is not settled by it.
const SETTLED: i64 = 0;
const WANTED: i64 = 1;
const BEING_READ: i64 = 2;

/// Memberships of projects that have items, each with its project's cursor if there is one.
const MEMBERSHIPS: &str = "
    FROM memberships m JOIN connections c ON c.person = m.person JOIN people p ON p.id = m.person
    LEFT JOIN link_cursors l ON l.project = m.project
    WHERE c.state = 'connected' AND EXISTS (SELECT 1 FROM acc_items i WHERE i.project = m.project)";

#[derive(sqlx_macros::FromRow)]
struct CursorRow {
    person: Option<i64>,
    token: Option<String>,
}

impl Store {
    /// The records that ACC links with `id`, whoever may see them.
    pub async fn linked_in_acc(&self, id: &RecordId) -> Result<Vec<RecordKey>> {
        let query = "
            SELECT r.key FROM acc_links l JOIN records r ON r.id = l.second WHERE l.first = $1
            UNION SELECT r.key FROM acc_links l JOIN records r ON r.id = l.first WHERE l.second = $1
            UNION SELECT item FROM file_references WHERE file = $1
            UNION SELECT r.key FROM records own JOIN file_references f ON f.item = own.key
                JOIN records r ON r.id = f.file WHERE own.id = $1";
        let rows: Vec<(i64,)> = sql!(query, id).all(&self.pool).await?;
        Ok(rows.into_iter().map(|(key,)| RecordKey(key as u32)).collect())
    }

    /// Projects whose links are wanted, or were last read by `idle_read_by`, or by `read_by` if a
    /// member has been active since `active_since`.
    pub async fn projects_wanting_links(
        &self,
        now: Timestamp,
        (active_since, read_by): (Timestamp, Timestamp),
        idle_read_by: Timestamp,
    ) -> Result<Vec<ProjectKey>> {
        let query = format!(
            "SELECT DISTINCT m.project {MEMBERSHIPS} AND (l.project IS NULL OR l.retry_at <= $1 AND (
                 l.wanted <> $2 OR l.synced_at <= $3 OR p.active_at >= $4 AND l.synced_at <= $5))
             ORDER BY m.project"
        );
        let statement = sql!(query, now, SETTLED, idle_read_by, active_since, read_by);
        let rows: Vec<(i64,)> = statement.all(&self.pool).await?;
        Ok(rows.into_iter().map(|(project,)| ProjectKey(project as u32)).collect())
    }

    /// Whether any of the person's projects awaits a reading of its links that has not failed yet.
    pub async fn awaits_links(&self, person: PersonId) -> Result<bool> {
        let query = format!(
            "SELECT COUNT(*) {MEMBERSHIPS} AND m.person = $1
             AND (l.project IS NULL OR l.wanted <> $2 AND l.retry_at = 0)"
        );
        Ok(sql!(query, person, SETTLED).number(&self.pool).await? > 0)
    }
}

impl Tx {
    pub async fn want_links_of(&mut self, person: PersonId) -> Result<()> {
        let update = "UPDATE link_cursors SET wanted = $2, retry_at = 0
                      WHERE project IN (SELECT project FROM memberships WHERE person = $1)";
        sql!(update, person, WANTED).run(self.db()).await.map(drop)
    }

    /// Gives the token to go on from, and whose it is.
    pub async fn begin_links(&mut self, project: ProjectKey) -> Result<Option<(PersonId, String)>> {
        let upsert = "INSERT INTO link_cursors (project, wanted) VALUES ($1, $2)
                      ON CONFLICT (project) DO UPDATE SET wanted = $2";
        sql!(upsert, project, BEING_READ).run(self.db()).await?;
        let query = "SELECT person, token FROM link_cursors WHERE project = $1";
        let row: Option<CursorRow> = sql!(query, project).first(self.db()).await?;
        Ok(row.and_then(|row| row.person.map(PersonId).zip(row.token)))
    }

    pub async fn save_link_token(
        &mut self,
        project: ProjectKey,
        person: PersonId,
        token: Option<&str>,
    ) -> Result<()> {
        let update = "UPDATE link_cursors SET person = $2, token = $3 WHERE project = $1";
        sql!(update, project, person, token).run(self.db()).await.map(drop)
    }

    pub async fn finish_links(&mut self, project: ProjectKey, now: Timestamp) -> Result<()> {
        let update = "UPDATE link_cursors SET wanted = $2, retry_at = 0, synced_at = $3
                      WHERE project = $1 AND wanted = $4";
        sql!(update, project, SETTLED, now, BEING_READ).run(self.db()).await.map(drop)
    }

    pub async fn postpone_links(&mut self, project: ProjectKey, until: Timestamp) -> Result<()> {
        let update = "UPDATE link_cursors SET retry_at = $2 WHERE project = $1 AND wanted = $3";
        sql!(update, project, until, BEING_READ).run(self.db()).await.map(drop)
    }

    pub async fn put_link(
        &mut self,
        project: ProjectKey,
        id: &str,
        [first, second]: &[RecordId; 2],
    ) -> Result<()> {
        let upsert = "INSERT INTO acc_links (project, id, first, second) VALUES ($1, $2, $3, $4)
                      ON CONFLICT (project, id) DO UPDATE SET first = $3, second = $4";
        sql!(upsert, project, id, first, second).run(self.db()).await.map(drop)
    }

    /// Makes `files` the ones that a stored item is pinned in or has attached.
    pub async fn set_file_references(&mut self, item: RecordKey, files: &[RecordId]) -> Result<()> {
        sql!("DELETE FROM file_references WHERE item = $1", item).run(self.db()).await?;
        for file in files {
            let insert =
                "INSERT INTO file_references (item, file) VALUES ($1, $2) ON CONFLICT DO NOTHING";
            sql!(insert, item, file).run(self.db()).await?;
        }
        Ok(())
    }

    /// Has every project's links read from the start, for kinds of record that were passed over.
    pub async fn restart_links(&mut self) -> Result<()> {
        sql!("UPDATE link_cursors SET token = NULL, wanted = $1", WANTED)
            .run(self.db())
            .await
            .map(drop)
    }

    pub async fn delete_link(&mut self, project: ProjectKey, id: &str) -> Result<()> {
        let delete = "DELETE FROM acc_links WHERE project = $1 AND id = $2";
        sql!(delete, project, id).run(self.db()).await.map(drop)
    }

    pub async fn clear_links(&mut self, project: ProjectKey) -> Result<()> {
        sql!("DELETE FROM acc_links WHERE project = $1", project).run(self.db()).await.map(drop)
    }

    /// Forgets the links of projects with no items left.
    pub async fn tend_links(&mut self) -> Result<()> {
        for table in ["acc_links", "link_cursors"] {
            let forget = format!(
                "DELETE FROM {table}
                 WHERE NOT EXISTS (SELECT 1 FROM acc_items i WHERE i.project = {table}.project)"
            );
            sql!(forget).run(self.db()).await?;
        }
        Ok(())
    }
}
