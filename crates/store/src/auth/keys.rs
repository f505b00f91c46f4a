//! API keys. Only a hash of each is kept.

use jiff::Timestamp;
use secrecy::SecretString;

use super::people;
use super::people::Person;
use super::subjects::{Subject, person_behind};
use crate::catalog::lag::LogEnd;
use crate::db::secret::{hash, random_hex};
use crate::db::sql::{sql, time};
use crate::db::{Store, Tx};
use crate::error::Result;

const PREFIX: &str = "osk_";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ApiKey {
    /// Not secret: it is the start of the key, so that a key can be told from the list.
    pub id: String,
    pub subject: Subject,
    pub label: Option<String>,
    pub created_at: Timestamp,
}

const SELECT: &str = "SELECT id, subject, label, created_at FROM api_keys";

#[derive(sqlx_macros::FromRow)]
struct KeyRow {
    id: String,
    subject: String,
    label: Option<String>,
    created_at: i64,
}

fn key(KeyRow { id, subject, label, created_at }: KeyRow) -> ApiKey {
    ApiKey { id, subject: Subject::parse(&subject), label, created_at: time(created_at) }
}

impl Store {
    /// The key that `token` is, if it is one.
    pub async fn key(&self, token: &str) -> Result<Option<ApiKey>> {
        if !token.starts_with(PREFIX) {
            return Ok(None);
        }
        Ok(sql!(format!("{SELECT} WHERE hash = $1"), hash(token)).first(&self.pool).await?.map(key))
    }

    /// Whom `token` acts as, if it is a key.
    pub async fn key_holder(&self, token: &str) -> Result<Option<Person>> {
        Ok(self.key_holder_with_log_end(token).await?.map(|(person, _)| person))
    }

    /// Every request with a key asks, so it is one read.
    pub async fn key_holder_with_log_end(&self, token: &str) -> Result<Option<(Person, LogEnd)>> {
        if !token.starts_with(PREFIX) {
            return Ok(None);
        }
        let holder =
            format!("SELECT {} FROM api_keys k WHERE k.hash = $1", person_behind("k.subject"));
        self.person_from(sql!(format!("{} WHERE p.id = ({holder})", people::SELECT), hash(token)))
            .await
    }

    pub async fn keys(&self) -> Result<Vec<ApiKey>> {
        Ok(sql!(format!("{SELECT} ORDER BY created_at, id"))
            .all(&self.pool)
            .await?
            .into_iter()
            .map(key)
            .collect())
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
        let insert = "INSERT INTO api_keys (id, hash, subject, label, created_at)
                      VALUES ($1, $2, $3, $4, $5)";
        sql!(insert, &id, hash(&key), subject.to_string(), label, now).run(self.db()).await?;
        Ok((id, key.into()))
    }

    /// Takes a key's id or the key itself. Gives its id, if there was such a key.
    pub async fn revoke_key(&mut self, id_or_key: &str) -> Result<Option<String>> {
        let tokens = "DELETE FROM consents WHERE client IN (SELECT id FROM api_keys WHERE id = $1 OR hash = $2)";
        sql!(tokens, id_or_key, hash(id_or_key)).run(self.db()).await?;
        let delete = "DELETE FROM api_keys WHERE id = $1 OR hash = $2 RETURNING id";
        Ok(sql!(delete, id_or_key, hash(id_or_key)).first(self.db()).await?.map(|(id,)| id))
    }
}
