//! A worker's hold on what it has taken. It is short and is renewed for as long as the work goes on,
//! so the jobs of a server that dies are soon free, and those of a slow one are not.
//!
//! Leases go by the database's clock, since those of several machines may differ by more than one lasts.

use std::time::Duration;

use tokio::task::JoinHandle;

use crate::db::Store;
use crate::db::dialect::Dialect;
use crate::db::secret::random_hex;
use crate::db::sql::sql;
use crate::error::Result;

const LENGTH: Duration = Duration::from_secs(15);
const RENEWAL_PERIOD: Duration = Duration::from_secs(3);
pub(super) const MOST_ATTEMPTS: i64 = 5;
pub(super) const NEVER_FINISHED: &str = "each server that took it stopped, or ran out of time";

/// It is renewed until it is dropped. What it still holds then lapses, and counts as an attempt.
#[derive(Debug)]
pub struct Lease {
    pub(super) token: String,
    renewal: JoinHandle<()>,
}

/// The end of a lease that begins now, in SQL.
pub(super) fn new_end(dialect: Dialect) -> String {
    format!("{} + {}", dialect.now(), LENGTH.as_micros())
}

impl Lease {
    /// For the rows of `table` that have just been given `token`.
    pub(super) fn keep(store: &Store, table: &'static str, token: String) -> Self {
        let (store, renewed) = (store.clone(), token.clone());
        let renewal = tokio::spawn(async move {
            loop {
                tokio::time::sleep(RENEWAL_PERIOD).await;
                match store.renew(table, &renewed).await {
                    Ok(true) => {}
                    Ok(false) => return,
                    Err(error) => tracing::warn!(%error, "a lease could not be renewed"),
                }
            }
        });
        Self { token, renewal }
    }

    /// Completes once it holds nothing, so that long work can be broken off.
    pub async fn lost(&mut self) {
        if !self.renewal.is_finished() {
            drop((&mut self.renewal).await);
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.renewal.abort();
    }
}

impl Store {
    /// It begins with this process's id, by which a clean stop finds all of its leases.
    pub(super) fn new_token(&self) -> Result<String> {
        Ok(format!("{} {}", self.process.id, random_hex::<8>()?))
    }

    /// False if no row has the token any more.
    async fn renew(&self, table: &str, token: &str) -> Result<bool> {
        // Waiting for one row while holding another could deadlock with a writer.
        let update = format!(
            "UPDATE {table} SET leased_until = {} WHERE lease = $1
             AND record IN (SELECT record FROM {table} WHERE lease = $1 {})",
            new_end(self.dialect),
            self.dialect.skip_locked()
        );
        self.run_alone(sql!(update, token)).await?;
        let held = format!("SELECT COUNT(*) FROM {table} WHERE lease = $1");
        Ok(sql!(held, token).number(&self.pool).await? > 0)
    }

    /// For a process that has stopped its slow work. What it held is free at once, and has lost no attempt.
    pub async fn give_back_leases(&self) -> Result<()> {
        let mut tx = self.write().await?;
        for table in ["jobs", "readings"] {
            let update = format!(
                "UPDATE {table} SET attempts = attempts - 1, lease = NULL, leased_until = 0
                 WHERE lease IS NOT NULL AND lease LIKE $1"
            );
            sql!(update, format!("{} %", self.process.id)).run(tx.db()).await?;
        }
        sql!("DELETE FROM workers WHERE id = $1", &self.process.id).run(tx.db()).await?;
        tx.commit().await
    }
}
