//! The files that await their text, OCR, their attributes, or a record that fits their folder.

use jiff::Timestamp;
use omnisearch_core::{ProjectKey, RecordKey};

use super::files::{TreeFile, fetch, select};
use super::work::may_read;
use crate::db::dialect::Dialect;
use crate::db::sql::{placeholders, sql};
use crate::db::{Store, Tx};
use crate::error::Result;
use crate::slow_work::readings::is_read_elsewhere;

/// Values of `attributes_state` are 0 for known, 1 for wanted, and 2 for wanted but held by no one.
const WITHHELD: i64 = 2;

/// Of files `f`: its time has come by `$1`, and no other server is reading it.
fn is_due(dialect: Dialect) -> String {
    format!("retry_at <= $1 AND NOT {}", is_read_elsewhere(dialect, "f.key", "''"))
}

fn first_scanned(dialect: Dialect) -> String {
    select(&format!("scans > 0 AND {} ORDER BY updated_at DESC, key LIMIT $2", is_due(dialect)))
}

impl Store {
    pub async fn has_scanned_files(&self, now: Timestamp) -> Result<bool> {
        Ok(!fetch(sql!(first_scanned(self.dialect), now, 1_u32), &self.pool).await?.is_empty())
    }

    pub async fn tree_file(&self, key: RecordKey) -> Result<Option<TreeFile>> {
        Ok(fetch(sql!(select("key = $1"), key), &self.pool).await?.pop())
    }
}

impl Tx {
    /// Newest first, of the projects whose [`TreeWork::reads`](super::TreeWork::reads) would hold.
    pub async fn files_to_read(
        &mut self,
        now: Timestamp,
        young_since: Timestamp,
        limit: u32,
    ) -> Result<Vec<TreeFile>> {
        let query = select(&format!(
            "text_state = 0 AND {} AND project IN (SELECT t.project FROM trees t WHERE {})
             ORDER BY updated_at DESC, key LIMIT $3",
            is_due(self.dialect),
            may_read()
        ));
        fetch(sql!(query, now, young_since, limit), self.db()).await
    }

    pub async fn next_scanned_file(&mut self, now: Timestamp) -> Result<Option<TreeFile>> {
        Ok(self.scanned_files(now, 1).await?.pop())
    }

    /// Those with pages that wait for OCR, newest first.
    pub async fn scanned_files(&mut self, now: Timestamp, limit: u32) -> Result<Vec<TreeFile>> {
        fetch(sql!(first_scanned(self.dialect), now, limit), self.db()).await
    }

    /// Notes a failure to read one file, or with None all that are due now.
    pub async fn postpone_files(
        &mut self,
        only: Option<RecordKey>,
        now: Timestamp,
        until: Timestamp,
    ) -> Result<()> {
        let chosen = if only.is_some() { "key = $3" } else { "text_state = 0 AND $3 = 0" };
        let update = format!(
            "UPDATE files SET retry_at = $2, failures = failures + 1 WHERE retry_at <= $1 AND {chosen}"
        );
        sql!(update, now, until, only.unwrap_or(RecordKey(0))).run(self.db()).await.map(drop)
    }

    /// For files that no one may download. [`Tx::resume_guards`] ends the wait.
    pub async fn withhold_text(&mut self, project: ProjectKey, guard: &str) -> Result<()> {
        let update =
            "UPDATE files SET text_state = CASE WHEN text_state = 0 THEN 1 ELSE text_state END,
                          retry_at = $3, failures = 0
                      WHERE project = $1 AND guard = $2 AND (text_state = 0 OR scans > 0)";
        sql!(update, project, guard, i64::MAX).run(self.db()).await.map(drop)
    }

    /// Gives a fresh start to all the work that waited for someone to hold these guards.
    pub async fn resume_guards(&mut self, project: ProjectKey, guards: &[&str]) -> Result<()> {
        for guards in guards.chunks(500) {
            let listed = placeholders(2, guards.len());
            let folders = format!(
                "UPDATE folders SET retry_at = 0, failures = 0
                 WHERE project = $1 AND id IN ({listed}) AND retry_at > 0"
            );
            let files = format!(
                "UPDATE files SET retry_at = 0, failures = 0,
                     text_state = CASE WHEN text_state = 1 THEN 0 ELSE text_state END,
                     attributes_state = CASE WHEN attributes_state = 0 THEN 0 ELSE 1 END
                 WHERE project = $1 AND guard IN ({listed})
                   AND (retry_at > 0 OR text_state = 1 OR attributes_state = {WITHHELD})"
            );
            for update in [folders, files] {
                sql!(update, project).bind_all(guards).run(self.db()).await?;
            }
        }
        Ok(())
    }

    /// Has each file that was left unread for its size or its type considered again.
    pub async fn reconsider_unread_files(&mut self) -> Result<()> {
        let update = "UPDATE files SET text_state = 0, retry_at = 0 WHERE text_state IN (3, 4)";
        sql!(update).run(self.db()).await.map(drop)
    }

    pub async fn want_attributes(&mut self, project: ProjectKey, folder: &str) -> Result<()> {
        let update = "UPDATE files SET attributes_state = 1 WHERE project = $1 AND folder = $2";
        sql!(update, project, folder).run(self.db()).await.map(drop)
    }

    pub async fn files_to_describe(
        &mut self,
        project: ProjectKey,
        limit: u32,
    ) -> Result<Vec<TreeFile>> {
        let query = select("project = $1 AND attributes_state = 1 ORDER BY guard LIMIT $2");
        fetch(sql!(query, project, limit), self.db()).await
    }

    /// Those that no one holds wait for [`Tx::resume_guards`].
    pub async fn finish_attributes(&mut self, files: &[RecordKey], is_held: bool) -> Result<()> {
        self.set_column("attributes_state", if is_held { 0 } else { WITHHELD }, files).await
    }

    pub async fn postpone_attributes(
        &mut self,
        project: ProjectKey,
        until: Timestamp,
    ) -> Result<()> {
        let update = "UPDATE trees SET attributes_retry_at = $2 WHERE project = $1";
        sql!(update, project, until).run(self.db()).await.map(drop)
    }

    /// Takes files whose records must be made again in this transaction: any, or those of `guards`.
    pub async fn take_stale_files(
        &mut self,
        of: Option<(ProjectKey, &[&str])>,
        limit: u32,
    ) -> Result<Vec<TreeFile>> {
        let statement = match of {
            None => sql!(select("stale = 1 ORDER BY project, guard LIMIT $1"), limit),
            Some((_, [])) => return Ok(Vec::new()),
            Some((project, guards)) => {
                let listed = placeholders(3, guards.len());
                let rest = format!(
                    "stale = 1 AND project = $2 AND guard IN ({listed}) ORDER BY guard LIMIT $1"
                );
                sql!(select(&rest), limit, project).bind_all(guards)
            }
        };
        let files = fetch(statement, self.db()).await?;
        self.set_column("stale", 0, &Vec::from_iter(files.iter().map(|file| file.key))).await?;
        Ok(files)
    }

    async fn set_column(&mut self, column: &str, value: i64, files: &[RecordKey]) -> Result<()> {
        if files.is_empty() {
            return Ok(());
        }
        let update = format!(
            "UPDATE files SET {column} = $1 WHERE key IN ({})",
            placeholders(2, files.len())
        );
        sql!(update, value).bind_all(files).run(self.db()).await.map(drop)
    }
}
