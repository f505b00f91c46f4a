//! Which of several servers syncs. PostgreSQL decides, with an advisory lock.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use sqlx::AnyConnection;
use tokio::time::{sleep, timeout};

use super::dialect::Dialect;
use super::sql::sql;
use super::{Process, Store};
use crate::error::Result;

const HEARTBEAT: Duration = Duration::from_secs(1);
const HEARTBEAT_TIMEOUT: Duration = Duration::from_secs(3);

/// The right to sync. Dropping it gives it up.
pub struct Lead {
    connection: Option<AnyConnection>,
    _mark: Leading,
}

/// Lets the rest of the process know, until dropped.
struct Leading(Arc<Process>);

impl Drop for Leading {
    fn drop(&mut self) {
        self.0.is_leading.store(false, Ordering::Relaxed);
    }
}

impl Store {
    /// Waits until no other server leads. A SQLite file has only one server.
    pub async fn lead(&self) -> Result<Lead> {
        if self.dialect == Dialect::Sqlite {
            return Ok(self.begin_leading(None));
        }
        let mut connection = self.pool.acquire().await?.detach();
        // PostgreSQL ends the session of a leader that has gone quiet, well after it has stood down.
        // Versions before 14 lack the setting.
        let limit_idleness = "SELECT set_config(name, '15s', false) FROM pg_settings
                              WHERE name = 'idle_session_timeout'";
        sql!(limit_idleness).run(&mut connection).await?;
        let try_lock = "SELECT CAST(CAST(pg_try_advisory_lock(1869442665, 2) AS INT) AS BIGINT)";
        while sql!(try_lock).number(&mut connection).await? == 0 {
            sleep(HEARTBEAT).await;
        }
        Ok(self.begin_leading(Some(connection)))
    }

    /// Whether this process has the [`Lead`].
    pub fn is_leading(&self) -> bool {
        self.process.is_leading.load(Ordering::Relaxed)
    }

    fn begin_leading(&self, connection: Option<AnyConnection>) -> Lead {
        self.process.is_leading.store(true, Ordering::Relaxed);
        Lead { connection, _mark: Leading(self.process.clone()) }
    }
}

impl Lead {
    /// Completes when the lead can no longer be confirmed.
    pub async fn lost(mut self) {
        let Some(connection) = &mut self.connection else { return std::future::pending().await };
        while let Ok(Ok(_)) =
            timeout(HEARTBEAT_TIMEOUT, sql!("SELECT 1").run(&mut *connection)).await
        {
            sleep(HEARTBEAT).await;
        }
    }
}
