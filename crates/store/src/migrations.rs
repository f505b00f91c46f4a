//! The database's format is the number of migrations applied. A released one is never edited.

use crate::dialect::Dialect;
use crate::sql::sql;
use crate::{Error, Result, Store, Tx};

pub(crate) const MIGRATIONS: &[&str] = &[include_str!("../migrations/0001_first.sql")];
pub(crate) const KNOWN: i64 = MIGRATIONS.len() as i64;
const FORMAT: &str = "SELECT MAX(format) FROM migrations";

/// Runs before anything is written, so that a newer database stays untouched.
/// Gives whether the format is the current one.
pub(crate) async fn refuse_newer(store: &Store) -> Result<bool> {
    match sql!(FORMAT).number(&store.pool).await {
        Ok(found) if found > KNOWN => Err(Error::TooNew { found, known: KNOWN }),
        Ok(found) => Ok(found == KNOWN),
        // A new database has no such table. Any other fault shows again when migrating.
        Err(_) => Ok(false),
    }
}

pub(crate) async fn apply_up_to(tx: &mut Tx, dialect: Dialect, last: i64) -> Result<()> {
    sql!("CREATE TABLE IF NOT EXISTS migrations (format BIGINT PRIMARY KEY)").run(tx.db()).await?;
    let found = sql!(FORMAT).number(tx.db()).await?;
    for (format, script) in (1..=last).zip(MIGRATIONS).filter(|(format, _)| *format > found) {
        sqlx::raw_sql(sqlx::AssertSqlSafe(dialect.migration(script))).execute(tx.db()).await?;
        sql!("INSERT INTO migrations VALUES ($1)", format).run(tx.db()).await?;
    }
    Ok(())
}
