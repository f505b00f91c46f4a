//! How much of a tree there is, and how much of it is still to be read.

use omnisearch_core::ProjectKey;

use crate::db::Store;
use crate::db::sql::sql;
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
        let awaits_attributes = "attributes_state = 1 AND t.attributes_retry_at = 0";
        let query = format!(
            "SELECT guard, 0 AS unlisted, 0 AS failed_listings, COUNT(*) AS files, {}, {}, {}, {}
             FROM files f JOIN trees t ON t.project = f.project
             WHERE f.project = $1 AND guard <> '' GROUP BY guard
             UNION ALL SELECT id, {}, {}, 0, 0, 0, 0, 0 FROM folders WHERE project = $1 AND due > 0 GROUP BY id",
            sum("1", &format!("stale = 1 OR {awaits_attributes}"), "unsettled"),
            sum("1", "text_state = 0 AND failures = 0", "unread"),
            sum("size", "text_state = 0 AND failures = 0", "unread_bytes"),
            sum("1", "text_state = 0 AND failures > 0", "failed_reads"),
            sum("1", "due < 4 AND retry_at = 0", "unlisted"),
            sum("1", "failures > 0", "failed_listings"),
        );
        sql!(query, project).all(&self.pool).await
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
