//! Opening a database, which makes it if it is missing.

use super::migrations;
use crate::db::Store;
use crate::db::dialect::Dialect;
use crate::db::secret::SecretKey;
use crate::error::Result;

impl Store {
    /// Opens the database at `url` and brings its format up to date.
    pub async fn open(url: &str, key: SecretKey) -> Result<Self> {
        let mut store = Self::connect(url, key).await?;
        if migrations::is_up_to_date(&store).await? {
            return Ok(store);
        }
        if store.dialect == Dialect::Sqlite {
            sqlx::raw_sql("PRAGMA journal_mode = WAL").execute(&store.pool).await?;
        }
        let mut tx = store.write().await?;
        migrations::apply_up_to(&mut tx, store.dialect, migrations::KNOWN).await?;
        store.is_new = tx.ensure_id().await?;
        tx.commit().await?;
        Ok(store)
    }

    /// Whether opening it made it.
    pub fn is_new(&self) -> bool {
        self.is_new
    }
}
