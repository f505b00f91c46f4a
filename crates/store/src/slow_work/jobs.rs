//! The queue, and what becomes of a job once it has been taken.

use std::time::Duration;

use jiff::Timestamp;
use omnisearch_core::RecordKey;

use super::ROWS_PER_STATEMENT;
use super::leases::{MOST_ATTEMPTS, NEVER_FINISHED};
use crate::db::sql::{placeholders, sql};
use crate::db::{Store, Tx};
use crate::error::Result;

/// Times the number of attempts so far.
const RETRY_DELAY: Duration = Duration::from_secs(2);
const FREE: &str = "SELECT record, attempts FROM jobs
                    WHERE kind = $1 AND set_aside IS NULL AND leased_until <= $2
                    ORDER BY priority DESC, record DESC LIMIT $3";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JobKind {
    Meaning,
    /// Reading a kept file again.
    Files,
    Ocr,
}

impl JobKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Meaning => "meaning",
            Self::Files => "files",
            Self::Ocr => "ocr",
        }
    }

    /// Counts its jobs, since counting a million rows is too slow to poll.
    pub(crate) fn counter(self) -> String {
        format!("{}_jobs", self.name())
    }
}

impl Store {
    /// Lets an idle worker look without taking a writer's turn.
    pub async fn has_free_job(&self, kind: JobKind, now: Timestamp) -> Result<bool> {
        let first: Option<(i64, i64)> =
            sql!(FREE, kind.name(), now, 1_u32).first(&self.pool).await?;
        Ok(first.is_some())
    }

    /// Why one of the jobs that are set aside is, if any is.
    pub async fn why_set_aside(&self, kind: JobKind) -> Result<Option<String>> {
        let query = "SELECT set_aside FROM jobs
                     WHERE kind = $1 AND attempts > 0 AND set_aside IS NOT NULL LIMIT 1";
        Ok(sql!(query, kind.name()).first(&self.pool).await?.map(|(reason,)| reason))
    }
}

impl Tx {
    /// Like [`Store::lease_jobs`], but in a writer's turn, and for a fixed time by the caller's clock.
    pub async fn take_jobs(
        &mut self,
        kind: JobKind,
        most: u32,
        now: Timestamp,
        lease: Duration,
    ) -> Result<Vec<RecordKey>> {
        let most = most.min(ROWS_PER_STATEMENT as u32);
        let free: Vec<(i64, i64)> = sql!(FREE, kind.name(), now, most).all(self.db()).await?;
        let Some(&(first, attempts)) = free.first() else { return Ok(Vec::new()) };
        if attempts >= MOST_ATTEMPTS {
            self.fail_job(kind, RecordKey(first as u32), NEVER_FINISHED, now).await?;
            return Ok(Vec::new());
        }
        let untried = free.iter().take_while(|(_, attempts)| *attempts == 0).count();
        let taken = free[..untried.max(1)].iter().map(|(record, _)| RecordKey(*record as u32));
        let taken = Vec::from_iter(taken);
        let update = format!(
            "UPDATE jobs SET attempts = attempts + 1, lease = NULL, leased_until = $2
             WHERE kind = $1 AND record IN ({})",
            placeholders(3, taken.len())
        );
        sql!(update, kind.name(), now + lease).bind_all(&taken).run(self.db()).await?;
        Ok(taken)
    }

    /// For jobs that were taken and not begun.
    pub async fn give_back_jobs(&mut self, kind: JobKind, records: &[RecordKey]) -> Result<()> {
        for records in records.chunks(ROWS_PER_STATEMENT) {
            let update = format!(
                "UPDATE jobs SET attempts = attempts - 1, lease = NULL, leased_until = 0
                 WHERE kind = $1 AND attempts > 0 AND set_aside IS NULL AND record IN ({})",
                placeholders(2, records.len())
            );
            sql!(update, kind.name()).bind_all(records).run(self.db()).await?;
        }
        Ok(())
    }

    /// For a job that would fail again. It waits until its record is queued anew.
    pub async fn set_job_aside(
        &mut self,
        kind: JobKind,
        record: RecordKey,
        why: &str,
    ) -> Result<()> {
        let update = "UPDATE jobs SET set_aside = $3, lease = NULL WHERE kind = $1 AND record = $2";
        sql!(update, kind.name(), record, why).run(self.db()).await.map(drop)
    }

    /// It is tried again later, or set aside until its record changes.
    pub async fn fail_job(
        &mut self,
        kind: JobKind,
        record: RecordKey,
        reason: &str,
        now: Timestamp,
    ) -> Result<()> {
        let update = "UPDATE jobs SET leased_until = $3 + attempts * $4, lease = NULL,
                                      set_aside = CASE WHEN attempts >= $5 THEN $6 END
                      WHERE kind = $1 AND record = $2";
        let delay = RETRY_DELAY.as_micros() as i64;
        sql!(update, kind.name(), record, now, delay, MOST_ATTEMPTS, reason).run(self.db()).await?;
        Ok(())
    }

    /// For a server that knows that it is the only one, and so that no lease has a living holder.
    pub async fn end_leases(&mut self, kind: JobKind) -> Result<()> {
        let update =
            "UPDATE jobs SET lease = NULL, leased_until = 0 WHERE kind = $1 AND attempts > 0";
        sql!(update, kind.name()).run(self.db()).await.map(drop)
    }

    /// Each record with its priority. A job that it already has starts afresh.
    pub(crate) async fn queue_jobs(
        &mut self,
        kind: JobKind,
        jobs: &[(RecordKey, i64)],
    ) -> Result<()> {
        self.delete_jobs(kind, &Vec::from_iter(jobs.iter().map(|(record, _)| *record))).await?;
        for jobs in jobs.chunks(ROWS_PER_STATEMENT) {
            let rows = self.dialect.rows(jobs.len(), 3);
            let mut insert =
                sql!(format!("INSERT INTO jobs (record, kind, priority) VALUES {rows}"));
            for (record, priority) in jobs {
                insert = insert.bind(record).bind(kind.name()).bind(priority);
            }
            insert.run(self.db()).await?;
        }
        self.count_jobs(kind, jobs.len() as i64).await
    }

    pub(crate) async fn delete_jobs(&mut self, kind: JobKind, records: &[RecordKey]) -> Result<()> {
        let mut deleted = 0;
        for records in records.chunks(ROWS_PER_STATEMENT) {
            let list = placeholders(2, records.len());
            let delete = format!("DELETE FROM jobs WHERE kind = $1 AND record IN ({list})");
            deleted += sql!(delete, kind.name()).bind_all(records).run(self.db()).await?;
        }
        self.count_jobs(kind, -deleted.cast_signed()).await
    }

    async fn count_jobs(&mut self, kind: JobKind, more: i64) -> Result<()> {
        if more == 0 {
            return Ok(());
        }
        let upsert = "INSERT INTO counters (name, value) VALUES ($1, $2)
                      ON CONFLICT (name) DO UPDATE SET value = counters.value + $2";
        sql!(upsert, kind.counter(), more).run(self.db()).await.map(drop)
    }
}
