//! API keys. Only a hash of each is kept.

use jiff::Timestamp;
use omnisearch_core::PersonId;
use secrecy::SecretString;

use crate::secret::{hash, random_hex};
use crate::sql::{sql, time};
use crate::{Result, Store, Subject, Tx};

const PREFIX: &str = "osk_";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ApiKey {
    /// Not secret: it is the start of the key, so that a key can be told from the list.
    pub id: String,
    pub subject: Subject,
    pub label: Option<String>,
    pub created_at: Timestamp,
}

impl Store {
    /// Whom `token` acts as, if it is a key.
    pub async fn key_holder(&self, token: &str) -> Result<Option<PersonId>> {
        if !token.starts_with(PREFIX) {
            return Ok(None);
        }
        let query = "SELECT subject FROM api_keys WHERE hash = $1";
        match sql!(query, hash(token)).first::<(String,)>(&self.pool).await? {
            Some((subject,)) => self.resolve(&Subject::parse(&subject)).await,
            None => Ok(None),
        }
    }

    pub async fn keys(&self) -> Result<Vec<ApiKey>> {
        let query = "SELECT id, subject, label, created_at FROM api_keys ORDER BY created_at, id";
        let rows: Vec<(String, String, Option<String>, i64)> = sql!(query).all(&self.pool).await?;
        let key = |(id, subject, label, at): (String, String, _, _)| ApiKey {
            id,
            subject: Subject::parse(&subject),
            label,
            created_at: time(at),
        };
        Ok(rows.into_iter().map(key).collect())
    }
}

impl Tx {
    /// Gives the key's id, and the key itself for the only time.
    pub async fn create_key(
        &mut self,
        subject: &Subject,
        label: Option<&str>,
        now: Timestamp,
    ) -> Result<(String, SecretString)> {
        self.provide_for(subject).await?;
        let id = random_hex::<6>()?;
        let key = format!("{PREFIX}{id}_{}", random_hex::<32>()?);
        let insert = "INSERT INTO api_keys VALUES ($1, $2, $3, $4, $5)";
        sql!(insert, &id, hash(&key), subject.to_string(), label, now).run(self.db()).await?;
        Ok((id, key.into()))
    }

    /// Takes a key's id or the key itself. False if there is no such key.
    pub async fn revoke_key(&mut self, id_or_key: &str) -> Result<bool> {
        let delete = "DELETE FROM api_keys WHERE id = $1 OR hash = $2";
        Ok(sql!(delete, id_or_key, hash(id_or_key)).run(self.db()).await? > 0)
    }
}
