//! Single named values, among them the id that pairs the database with its indexes.

use secrecy::ExposeSecret;
use sqlx::{Any, Executor};

use super::secret::random_hex;
use super::sql::sql;
use super::{Store, Tx};
use crate::error::{Error, Result};

const KEY: &str = "key";
const FINGERPRINT: &str = "fingerprint";

/// The part of a log's id that a reindex keeps.
pub(crate) fn history_of(log_id: &str) -> &str {
    log_id.split_once('.').map_or(log_id, |(history, _)| history)
}

async fn fact<'c>(db: impl Executor<'c, Database = Any>, name: &str) -> Result<Option<String>> {
    let row = sql!("SELECT value FROM facts WHERE name = $1", name).first(db).await?;
    Ok(row.map(|(value,)| value))
}

impl Store {
    pub async fn fact(&self, name: &str) -> Result<Option<String>> {
        fact(&self.pool, name).await
    }

    /// Tells this database from any other, so that an index is never paired with the wrong one.
    pub async fn id(&self) -> Result<String> {
        self.fact("id").await?.ok_or(Error::Damaged("id"))
    }

    /// Whether the servers of this database are known to use another secret key.
    pub async fn has_another_key(&self) -> Result<bool> {
        let own = self.key.derive(FINGERPRINT);
        Ok(self.fact(KEY).await?.is_some_and(|known| known != own.expose_secret()))
    }
}

impl Tx {
    /// Makes this process's secret key the one that every server should have.
    pub async fn adopt_key(&mut self) -> Result<()> {
        let own = self.key.derive(FINGERPRINT);
        self.set_fact(KEY, own.expose_secret()).await
    }

    pub async fn fact(&mut self, name: &str) -> Result<Option<String>> {
        fact(self.db(), name).await
    }

    pub async fn set_fact(&mut self, name: &str, value: &str) -> Result<()> {
        let upsert = "INSERT INTO facts (name, value) VALUES ($1, $2)
                      ON CONFLICT (name) DO UPDATE SET value = $2";
        sql!(upsert, name, value).run(self.db()).await.map(drop)
    }

    /// Gives the database an id unless it has one. False if it had.
    pub(crate) async fn ensure_id(&mut self) -> Result<bool> {
        let insert = "INSERT INTO facts (name, value) VALUES ('id', $1) ON CONFLICT DO NOTHING";
        Ok(sql!(insert, random_hex::<16>()?).run(self.db()).await? > 0)
    }

    /// Makes every index of this database rebuild itself, and lets it answer meanwhile.
    pub async fn renew_log_id(&mut self) -> Result<()> {
        let old = self.fact("id").await?.ok_or(Error::Damaged("id"))?;
        self.set_fact("id", &format!("{}.{}", history_of(&old), random_hex::<16>()?)).await
    }

    /// Makes every index of this database rebuild itself before it answers again.
    pub(crate) async fn begin_history(&mut self) -> Result<()> {
        self.set_fact("id", &random_hex::<16>()?).await
    }
}
