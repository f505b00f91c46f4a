//! The database's format is the number of migrations applied. A released one is never edited.

use super::leftovers;
use crate::db::dialect::Dialect;
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

pub(crate) const MIGRATIONS: &[&str] = &[
    include_str!("../../migrations/0001_first.sql"),
    include_str!("../../migrations/0002_links_and_searches.sql"),
    include_str!("../../migrations/0003_slow_work.sql"),
    include_str!("../../migrations/0004_logs_and_scans.sql"),
    include_str!("../../migrations/0005_files.sql"),
    include_str!("../../migrations/0006_company.sql"),
];
pub(crate) const KNOWN: i64 = MIGRATIONS.len() as i64;
const FORMAT: &str = "SELECT MAX(format) FROM migrations";

/// Fails for a newer database. It runs before anything is written, so that one stays untouched.
pub(crate) async fn is_up_to_date(store: &Store) -> Result<bool> {
    match sql!(FORMAT).number(&store.pool).await {
        Ok(found) if found > KNOWN => Err(Error::TooNew { found, known: KNOWN }),
        Ok(KNOWN) => Ok(sql!(leftovers::ARE_CLEARED).number(&store.pool).await? > 0),
        Ok(_) => Ok(false),
        // A new database has no such table. Any other fault shows again when migrating.
        Err(_) => Ok(false),
    }
}

pub(crate) async fn apply_up_to(tx: &mut Tx, dialect: Dialect, last: i64) -> Result<()> {
    sql!("CREATE TABLE IF NOT EXISTS migrations (format BIGINT PRIMARY KEY)").run(tx.db()).await?;
    let found = sql!(FORMAT).number(tx.db()).await?;
    for (format, script) in (1..=last).zip(MIGRATIONS).filter(|(format, _)| *format > found) {
        sqlx::raw_sql(sqlx::AssertSqlSafe(dialect.migration(script))).execute(tx.db()).await?;
        sql!("INSERT INTO migrations (format) VALUES ($1)", format).run(tx.db()).await?;
    }
    // Tables that were made just now are left empty, since a restore may be about to fill them.
    if found > 0 {
        leftovers::clear(tx).await?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::db::secret::SecretKey;

    #[tokio::test]
    async fn a_newer_database_is_refused_untouched() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("db");
        let open = async || {
            let key = SecretKey::from_base64(&SecretKey::generate().unwrap()).unwrap();
            Store::open(&Store::sqlite_url(&path), key).await
        };
        let store = open().await.unwrap();
        sql!("INSERT INTO migrations (format) VALUES ($1)", KNOWN + 1)
            .run(&store.pool)
            .await
            .unwrap();
        store.close().await;

        let before = std::fs::read(&path).unwrap();
        assert!(matches!(open().await, Err(Error::TooNew { .. })));
        assert_eq!(std::fs::read(&path).unwrap(), before);
    }
}
