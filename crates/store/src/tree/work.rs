//! Which kinds of work each tree has waiting. Sync asks twice a second, so it is one query.

use jiff::Timestamp;
use omnisearch_core::ProjectKey;

use crate::db::Store;
use crate::db::sql::sql;
use crate::error::Result;

/// Of trees `t`: someone is about to ask for their rights to folders that no one has yet.
const AWAITS_RIGHTS: &str = "
    COALESCE((SELECT MAX(l.tree_edition) FROM listings l JOIN connections c ON c.person = l.person
              WHERE l.project = t.project AND l.module = 'files' AND c.state = 'connected'
                AND l.failures = 0 AND l.state <> 'unavailable'), t.edition) < t.edition";

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TreeWork {
    pub project: ProjectKey,
    /// Some records no longer fit their folders.
    pub remakes: bool,
    /// It is time for its next share of routine listings.
    pub relists: bool,
    pub walks: bool,
    /// Files await their attributes, and the walk has paused, so that batches are full.
    pub describes: bool,
    /// Files await their text, and nothing more pressing is under way in the project: its new folders,
    /// its first lists of issues, RFIs and submittals, or while the tree is young, their details.
    pub reads: bool,
}

#[derive(sqlx_macros::FromRow)]
struct WorkRow {
    project: i64,
    remakes: i64,
    relists: i64,
    walks: i64,
    describes: i64,
    reads: i64,
}

fn has_folder(condition: &str) -> String {
    format!(
        "EXISTS (SELECT 1 FROM folders d WHERE d.project = t.project AND d.due > 0 AND {condition})"
    )
}

fn has_file(condition: &str) -> String {
    format!("EXISTS (SELECT 1 FROM files f WHERE f.project = t.project AND {condition})")
}

/// Of trees `t`, which are young if they were begun after `$2`.
pub(super) fn may_read() -> String {
    format!(
        "NOT {} AND NOT {AWAITS_RIGHTS}
         AND NOT EXISTS (
             SELECT 1 FROM listings l JOIN connections c ON c.person = l.person
             WHERE l.project = t.project AND l.module IN ('issues', 'rfis', 'submittals')
               AND c.state = 'connected' AND l.state IN ('pending', 'syncing') AND l.succeeded_at IS NULL)
         AND NOT (t.begun_at > $2 AND EXISTS (
             SELECT 1 FROM acc_items i WHERE i.project = t.project
               AND i.details_due > 0 AND i.details_due < 3 AND i.details_retry_at = 0))",
        has_folder("d.due = 2 AND d.retry_at = 0")
    )
}

impl Store {
    pub async fn tree_work(
        &self,
        now: Timestamp,
        young_since: Timestamp,
        relisted_by: Timestamp,
    ) -> Result<Vec<TreeWork>> {
        let describes = format!(
            "t.attributes_retry_at <= $1 AND {} AND NOT {} AND NOT {AWAITS_RIGHTS}",
            has_file("f.attributes_state = 1"),
            has_folder("d.retry_at = 0")
        );
        let flags = [
            ("remakes", has_file("f.stale = 1")),
            ("relists", "t.relisted_at <= $3".to_owned()),
            ("walks", has_folder("d.retry_at <= $1")),
            ("describes", describes),
            (
                "reads",
                format!("{} AND {}", has_file("f.text_state = 0 AND f.retry_at <= $1"), may_read()),
            ),
        ];
        let flags =
            flags.map(|(name, test)| format!("CASE WHEN {test} THEN 1 ELSE 0 END AS {name}"));
        let query =
            format!("SELECT t.project, {} FROM trees t ORDER BY t.project", flags.join(", "));
        let work = |row: WorkRow| TreeWork {
            project: ProjectKey(row.project as u32),
            remakes: row.remakes != 0,
            relists: row.relists != 0,
            walks: row.walks != 0,
            describes: row.describes != 0,
            reads: row.reads != 0,
        };
        let rows = sql!(query, now, young_since, relisted_by).all(&self.pool).await?;
        Ok(rows.into_iter().map(work).collect())
    }
}
