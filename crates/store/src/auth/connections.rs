//! A person's link to Autodesk: whether it works, and the tokens that it uses.

use jiff::Timestamp;
use omnisearch_core::PersonId;
use secrecy::{ExposeSecret, SecretString};
use sqlx::{Any, Executor};

use crate::db::secret::SecretKey;
use crate::db::sql::{sql, stored_names, time};
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

stored_names! {
    ConnectionState {
        None "none",
        Connected "connected",
        /// Autodesk no longer accepts the refresh token.
        Reconnect "reconnect",
    }
}

#[derive(Clone, Debug)]
pub struct Tokens {
    pub access: SecretString,
    pub refresh: Option<SecretString>,
    pub expires_at: Timestamp,
}

fn owner(person: PersonId) -> String {
    format!("tokens of person {}", person.0)
}

async fn tokens<'c>(
    db: impl Executor<'c, Database = Any>,
    key: &SecretKey,
    person: PersonId,
) -> Result<Option<Tokens>> {
    let row: Option<(Option<String>,)> =
        sql!("SELECT sealed_tokens FROM connections WHERE person = $1", person).first(db).await?;
    let Some((Some(sealed),)) = row else { return Ok(None) };
    let json = key.unseal(&sealed, &owner(person))?;
    let (access, refresh, expires_at): (String, Option<String>, i64) =
        serde_json::from_str(json.expose_secret()).map_err(|_| Error::Damaged("token"))?;
    Ok(Some(Tokens {
        access: access.into(),
        refresh: refresh.map(SecretString::from),
        expires_at: time(expires_at),
    }))
}

impl Store {
    pub async fn tokens(&self, person: PersonId) -> Result<Option<Tokens>> {
        tokens(&self.pool, &self.key, person).await
    }

    pub async fn people_needing_reconnect(&self) -> Result<i64> {
        sql!("SELECT COUNT(*) FROM connections WHERE state = 'reconnect'").number(&self.pool).await
    }
}

impl Tx {
    /// Whether `refresh` is still the person's refresh token: another server may have replaced it.
    pub async fn holds_refresh_token(
        &mut self,
        person: PersonId,
        refresh: &SecretString,
    ) -> Result<bool> {
        let key = self.key.clone();
        let stored = tokens(self.db(), &key, person).await?.and_then(|tokens| tokens.refresh);
        Ok(stored.is_some_and(|stored| stored.expose_secret() == refresh.expose_secret()))
    }

    /// Reserves the spending of the refresh token. False if another process has.
    pub async fn claim_refresh(
        &mut self,
        person: PersonId,
        now: Timestamp,
        until: Timestamp,
    ) -> Result<bool> {
        let claim = "UPDATE connections SET refreshing_until = $3 WHERE person = $1 AND refreshing_until <= $2";
        Ok(sql!(claim, person, now, until).run(self.db()).await? > 0)
    }

    pub async fn release_refresh(&mut self, person: PersonId) -> Result<()> {
        sql!("UPDATE connections SET refreshing_until = 0 WHERE person = $1", person)
            .run(self.db())
            .await
            .map(drop)
    }

    /// Sets the state and replaces the tokens.
    pub async fn set_connection(
        &mut self,
        person: PersonId,
        state: ConnectionState,
        tokens: Option<&Tokens>,
    ) -> Result<()> {
        let seal = |tokens: &Tokens| {
            let refresh = tokens.refresh.as_ref().map(ExposeSecret::expose_secret);
            let fields =
                (tokens.access.expose_secret(), refresh, tokens.expires_at.as_microsecond());
            self.key.seal(&serde_json::json!(fields).to_string(), &owner(person))
        };
        let sealed = tokens.map(seal).transpose()?;
        let upsert = "INSERT INTO connections (person, state, sealed_tokens) VALUES ($1, $2, $3)
                      ON CONFLICT (person) DO UPDATE SET state = $2, sealed_tokens = $3, refreshing_until = 0";
        sql!(upsert, person, state.name(), sealed).run(self.db()).await.map(drop)
    }
}
