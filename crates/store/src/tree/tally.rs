//! How much of a tree there is, and how much of it is still to be read.

use std::collections::HashMap;

use omnisearch_core::ProjectKey;

use super::Audience;
use crate::db::Store;
use crate::db::sql::{placeholders, sql};
use crate::error::Result;

/// The counts for one guard.
#[derive(Clone, Debug, Default, sqlx_macros::FromRow)]
#[non_exhaustive]
pub struct GuardTally {
    pub guard: String,
    /// 1 if it is a folder that waits to be listed for more than routine, and has not failed.
    pub unlisted: i64,
    pub failed_listings: i64,
    pub files: i64,
    /// Files whose names, paths or attributes are not up to date yet.
    pub unsettled: i64,
    /// Files that wait for their text and have not failed.
    pub unread: i64,
    pub unread_bytes: i64,
    pub failed_reads: i64,
}

/// How one project's tree stands.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TreeTally {
    pub audiences: Vec<Audience>,
    pub guards: Vec<GuardTally>,
    /// It is read last, so it is no older than the rest.
    pub edition: i64,
}

#[derive(sqlx_macros::FromRow)]
struct TallyRow {
    project: i64,
    #[sqlx(flatten)]
    tally: GuardTally,
}

/// Of every project's files that have not gone.
#[derive(Clone, Debug, Default, sqlx_macros::FromRow)]
#[non_exhaustive]
pub struct FileTotals {
    pub files: i64,
    pub unlisted_folders: i64,
    pub unread: i64,
    pub unread_bytes: i64,
    pub read: i64,
    pub read_bytes: i64,
    /// Of the text that those gave.
    pub text_bytes: i64,
    pub withheld: i64,
    pub too_large: i64,
    pub unreadable: i64,
}

fn sum(value: &str, condition: &str, name: &str) -> String {
    format!(
        "CAST(COALESCE(SUM(CASE WHEN {condition} THEN {value} ELSE 0 END), 0) AS BIGINT) AS {name}"
    )
}

impl Store {
    /// A guard has a row for its files, if it has any, and another if it is a folder that is due.
    pub async fn guard_tallies(&self, project: ProjectKey) -> Result<Vec<GuardTally>> {
        let rows = self.tally_rows(&[project]).await?;
        Ok(rows.into_iter().map(|row| row.tally).collect())
    }

    /// In three statements, however many projects there are.
    pub async fn tree_tallies(
        &self,
        projects: &[ProjectKey],
    ) -> Result<HashMap<ProjectKey, TreeTally>> {
        let mut trees = HashMap::<_, TreeTally>::new();
        if projects.is_empty() {
            return Ok(trees);
        }
        for (project, audience) in self.audiences_in(projects).await? {
            trees.entry(project).or_default().audiences.push(audience);
        }
        for TallyRow { project, tally } in self.tally_rows(projects).await? {
            trees.entry(ProjectKey(project as u32)).or_default().guards.push(tally);
        }
        let listed = placeholders(1, projects.len());
        let query = format!("SELECT project, edition FROM trees WHERE project IN ({listed})");
        let editions: Vec<(i64, i64)> = sql!(query).bind_all(projects).all(&self.pool).await?;
        for (project, edition) in editions {
            trees.entry(ProjectKey(project as u32)).or_default().edition = edition;
        }
        Ok(trees)
    }

    async fn tally_rows(&self, projects: &[ProjectKey]) -> Result<Vec<TallyRow>> {
        let listed = placeholders(1, projects.len());
        let awaits_attributes = "attributes_state = 1 AND t.attributes_retry_at = 0";
        let query = format!(
            "SELECT f.project, guard, 0 AS unlisted, 0 AS failed_listings, COUNT(*) AS files, {}, {}, {}, {}
             FROM files f JOIN trees t ON t.project = f.project
             WHERE f.project IN ({listed}) AND guard <> '' GROUP BY f.project, guard
             UNION ALL SELECT project, id, {}, {}, 0, 0, 0, 0, 0
             FROM folders WHERE project IN ({listed}) AND due > 0 GROUP BY project, id",
            sum("1", &format!("stale = 1 OR {awaits_attributes}"), "unsettled"),
            sum("1", "text_state = 0 AND failures = 0", "unread"),
            sum("size", "text_state = 0 AND failures = 0", "unread_bytes"),
            sum("1", "text_state = 0 AND failures > 0", "failed_reads"),
            sum("1", "due < 4 AND retry_at = 0", "unlisted"),
            sum("1", "failures > 0", "failed_listings"),
        );
        sql!(query).bind_all(projects).all(&self.pool).await
    }

    pub async fn file_totals(&self) -> Result<FileTotals> {
        let sums = [
            sum("1", "text_state = 0", "unread"),
            sum("size", "text_state = 0", "unread_bytes"),
            sum("1", "text_state = 2", "read"),
            sum("size", "text_state = 2", "read_bytes"),
            sum("text_bytes", "text_state = 2", "text_bytes"),
            sum("1", "text_state = 1", "withheld"),
            sum("1", "text_state = 3", "too_large"),
            sum("1", "text_state = 5", "unreadable"),
        ];
        let query = format!(
            "SELECT COUNT(*) AS files, {},
                 (SELECT COUNT(*) FROM folders WHERE due > 0 AND due = 2 AND retry_at = 0) AS unlisted_folders
             FROM files WHERE guard <> ''",
            sums.join(", ")
        );
        Ok(sql!(query).first(&self.pool).await?.unwrap_or_default())
    }
}
