//! Taking jobs from the queue. On PostgreSQL that waits for no writer, and for no other worker.

use std::cmp::Reverse;

use omnisearch_core::RecordKey;

use super::jobs::JobKind;
use super::leases::{self, Lease, MOST_ATTEMPTS, NEVER_FINISHED};
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::Result;

const IN_ORDER: &str = "ORDER BY priority DESC, record DESC";

/// Jobs that were taken together. Before storing a result, ask [`Tx::still_held`].
#[derive(Debug)]
pub struct LeasedJobs {
    records: Vec<RecordKey>,
    lease: Lease,
}

impl LeasedJobs {
    /// The most urgent first. There is at least one.
    pub fn records(&self) -> &[RecordKey] {
        &self.records
    }
}

impl Store {
    /// Up to `most` jobs, the most urgent first. One that has been tried before comes alone, so that a
    /// record which brings its server down costs no other record an attempt.
    pub async fn lease_jobs(&self, kind: JobKind, most: u32) -> Result<Option<LeasedJobs>> {
        if !self.takes_slow_work() {
            return Ok(None);
        }
        let Some(attempts) = self.attempts_of_first_free(kind).await? else { return Ok(None) };
        let token = self.new_token()?;
        let take = format!(
            "attempts = attempts + 1, lease = $3, leased_until = {}",
            leases::new_end(self.dialect)
        );
        let mut records = Vec::new();
        if attempts > 0 {
            let tried = format!("attempts > 0 AND attempts < {MOST_ATTEMPTS}");
            records = self.update_free((kind, &tried, 1), (&take, &token)).await?;
        }
        if records.is_empty() {
            records = self.update_free((kind, "attempts = 0", most), (&take, &token)).await?;
        }
        if records.is_empty() {
            return Ok(None);
        }
        Ok(Some(LeasedJobs { records, lease: Lease::keep(self, "jobs", token) }))
    }

    /// On the way it sets aside those whose last attempt has lapsed.
    async fn attempts_of_first_free(&self, kind: JobKind) -> Result<Option<i64>> {
        let query = format!("SELECT attempts {} {IN_ORDER} LIMIT 1", self.free_jobs());
        let spent = format!("attempts > 0 AND attempts >= {MOST_ATTEMPTS}");
        let set_aside = ("set_aside = $3, lease = NULL", NEVER_FINISHED);
        loop {
            let first: Option<(i64,)> = sql!(&query, kind.name()).first(&self.pool).await?;
            let attempts = first.map(|(attempts,)| attempts);
            if attempts < Some(MOST_ATTEMPTS) {
                return Ok(attempts);
            }
            match self.update_free((kind, &spent, 1), set_aside).await?.pop() {
                Some(key) => tracing::warn!(key = key.0, "a job is set aside: {NEVER_FINISHED}"),
                None => return Ok(attempts),
            }
        }
    }

    fn free_jobs(&self) -> String {
        let now = self.dialect.now();
        format!("FROM jobs WHERE kind = $1 AND set_aside IS NULL AND leased_until <= {now}")
    }

    /// Changes the first `most` free jobs that meet `condition`. In `changes`, `$3` is `value`.
    async fn update_free(
        &self,
        (kind, condition, most): (JobKind, &str, u32),
        (changes, value): (&str, &str),
    ) -> Result<Vec<RecordKey>> {
        // PostgreSQL may run a plain subquery more than once, and lock further rows each time.
        let update = format!(
            "WITH chosen AS MATERIALIZED (SELECT record {} AND {condition} {IN_ORDER} LIMIT $2 {})
             UPDATE jobs SET {changes} WHERE kind = $1 AND record IN (SELECT record FROM chosen)
             RETURNING priority, record",
            self.free_jobs(),
            self.dialect.skip_locked()
        );
        let mut rows: Vec<(i64, i64)> =
            self.all_alone(sql!(update, kind.name(), most, value)).await?;
        rows.sort_by_key(|row| Reverse(*row));
        Ok(rows.into_iter().map(|(_, record)| RecordKey(record as u32)).collect())
    }
}

impl Tx {
    /// Those of `jobs` that no one else has taken, and that have not been queued anew. They stay so
    /// until this transaction ends.
    pub async fn still_held(&mut self, jobs: &LeasedJobs) -> Result<Vec<RecordKey>> {
        let query =
            format!("SELECT record FROM jobs WHERE lease = $1 {}", self.dialect.lock_rows());
        let rows: Vec<(i64,)> = sql!(query, &jobs.lease.token).all(self.db()).await?;
        Ok(rows.into_iter().map(|(record,)| RecordKey(record as u32)).collect())
    }
}
