//! The database's format is the number of migrations applied. A released one is never edited.

use crate::sql::sql;
use crate::{Error, Result, Store};

const MIGRATIONS: &[&str] = &[include_str!("../migrations/0001_first.sql")];
const KNOWN: i64 = MIGRATIONS.len() as i64;
const FORMAT: &str = "SELECT MAX(format) FROM migrations";

/// Runs before anything is written, so that a newer database stays untouched.
pub(crate) async fn refuse_newer(store: &Store) -> Result<()> {
    match sql!(FORMAT).number(&store.pool).await {
        Ok(found) if found > KNOWN => Err(Error::TooNew { found, known: KNOWN }),
        // A new database has no such table. Any other fault shows again in `apply`.
        _ => Ok(()),
    }
}

pub(crate) async fn apply(store: &Store) -> Result<()> {
    let mut tx = store.write().await?;
    sql!("CREATE TABLE IF NOT EXISTS migrations (format BIGINT PRIMARY KEY)").run(tx.db()).await?;
    let found = sql!(FORMAT).number(tx.db()).await?;
    for (format, script) in (1_i64..).zip(MIGRATIONS).filter(|(format, _)| *format > found) {
        sqlx::raw_sql(*script).execute(tx.db()).await?;
        sql!("INSERT INTO migrations VALUES ($1)", format).run(tx.db()).await?;
    }
    tx.commit().await
}
