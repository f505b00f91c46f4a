//! The queue of folders that are to be listed.

use jiff::Timestamp;
use omnisearch_core::{PersonId, ProjectKey};

use crate::db::Tx;
use crate::db::sql::{placeholders, sql, time};
use crate::error::Result;

/// Why a folder is to be listed, most pressing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FolderDue {
    Changed = 1,
    New = 2,
    /// Someone has asked for a full pass.
    Requested = 3,
    /// It may have changed without a trace.
    Routine = 4,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DueFolder {
    pub id: String,
    pub due: FolderDue,
    pub failures: u32,
    marks: i64,
}

#[derive(sqlx_macros::FromRow)]
struct DueRow {
    id: String,
    due: i64,
    failures: i64,
    marks: i64,
}

impl Tx {
    /// The front of the queue.
    pub async fn due_folders(
        &mut self,
        project: ProjectKey,
        now: Timestamp,
        limit: u32,
    ) -> Result<Vec<DueFolder>> {
        let query = "SELECT id, due, failures, marks FROM folders
                     WHERE project = $1 AND due > 0 AND retry_at <= $2
                     ORDER BY due, listed_at, id LIMIT $3";
        let due_folder = |DueRow { id, due, failures, marks }| {
            let reasons = [FolderDue::Changed, FolderDue::New, FolderDue::Requested];
            let due = reasons.into_iter().find(|reason| *reason as i64 == due);
            DueFolder {
                id,
                due: due.unwrap_or(FolderDue::Routine),
                failures: failures as u32,
                marks,
            }
        };
        let rows = sql!(query, project, now, limit).all(self.db()).await?;
        Ok(rows.into_iter().map(due_folder).collect())
    }

    /// A folder that is due already keeps the more pressing reason.
    pub async fn queue_folders(
        &mut self,
        project: ProjectKey,
        ids: &[&str],
        due: FolderDue,
    ) -> Result<()> {
        for ids in ids.chunks(500) {
            let update = format!(
                "UPDATE folders SET due = CASE WHEN due BETWEEN 1 AND $2 THEN due ELSE $2 END,
                     marks = marks + 1, retry_at = 0, failures = 0
                 WHERE project = $1 AND id IN ({})",
                placeholders(3, ids.len())
            );
            sql!(update, project, due as i64).bind_all(ids).run(self.db()).await?;
        }
        Ok(())
    }

    /// Ends a listing that began at `began`. The folder stays due if it has fallen due again since.
    pub async fn finish_folder(
        &mut self,
        project: ProjectKey,
        folder: &DueFolder,
        began: Timestamp,
    ) -> Result<()> {
        let update = "UPDATE folders SET due = CASE WHEN marks = $3 THEN 0 ELSE due END,
                          listed_at = $4, retry_at = 0, failures = 0
                      WHERE project = $1 AND id = $2";
        sql!(update, project, &folder.id, folder.marks, began).run(self.db()).await.map(drop)
    }

    /// Notes a failure of one folder, or with None of all that are due now.
    pub async fn postpone_folders(
        &mut self,
        project: ProjectKey,
        only: Option<&str>,
        now: Timestamp,
        until: Timestamp,
    ) -> Result<()> {
        let update = "UPDATE folders SET retry_at = $4, failures = failures + 1
                      WHERE project = $1 AND id = COALESCE($2, id) AND due > 0 AND retry_at <= $3";
        sql!(update, project, only, now, until).run(self.db()).await.map(drop)
    }

    /// For a folder that no one may list. [`Tx::resume_guards`] ends the wait.
    pub async fn set_folder_aside(&mut self, project: ProjectKey, id: &str) -> Result<()> {
        let update =
            "UPDATE folders SET retry_at = $3, failures = 0 WHERE project = $1 AND id = $2";
        sql!(update, project, id, i64::MAX).run(self.db()).await.map(drop)
    }

    /// Has the person's next full pass list again each folder that has not been listed since now.
    pub async fn ask_for_relisting(&mut self, person: PersonId, now: Timestamp) -> Result<()> {
        let update =
            "UPDATE listings SET relisting_asked_at = $2 WHERE person = $1 AND module = 'files'";
        sql!(update, person, now).run(self.db()).await.map(drop)
    }

    /// The folders that have been listed, but not since the person last asked for that.
    pub async fn folders_owed_to(
        &mut self,
        person: PersonId,
        project: ProjectKey,
    ) -> Result<Vec<String>> {
        let query = "SELECT f.id FROM listings l JOIN folders f ON f.project = l.project
                     WHERE l.person = $1 AND l.project = $2 AND l.module = 'files'
                       AND l.relisting_asked_at > 0 AND f.listed_at <= l.relisting_asked_at";
        let rows: Vec<(String,)> = sql!(query, person, project).all(self.db()).await?;
        Ok(rows.into_iter().map(|(id,)| id).collect())
    }

    /// The folders that are not due, each with when it was listed, longest ago first.
    pub async fn resting_folders(
        &mut self,
        project: ProjectKey,
    ) -> Result<Vec<(String, Timestamp)>> {
        let query = "SELECT id, listed_at FROM folders WHERE project = $1 AND due = 0 ORDER BY listed_at, id";
        let rows: Vec<(String, i64)> = sql!(query, project).all(self.db()).await?;
        Ok(rows.into_iter().map(|(id, at)| (id, time(at))).collect())
    }

    /// Notes that the tree has had its share of routine listings. Gives when it last had.
    pub async fn note_relisting(
        &mut self,
        project: ProjectKey,
        now: Timestamp,
    ) -> Result<Timestamp> {
        let query = "SELECT relisted_at FROM trees WHERE project = $1";
        let before = sql!(query, project).number(self.db()).await?;
        let update = "UPDATE trees SET relisted_at = $2 WHERE project = $1";
        sql!(update, project, now).run(self.db()).await.map(|_| time(before))
    }
}
