//! A person's link to Autodesk: their tokens, and their requests for a full pass.

use jiff::Timestamp;
use omnisearch_core::PersonId;
use secrecy::{ExposeSecret, SecretString};
use sqlx::{Any, Executor};

use crate::sql::{sql, stored_names, time};
use crate::{Due, Error, Result, SecretKey, Store, Tx};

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

/// Full passes are numbered from 1. Each count is the last pass to have reached that stage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Connection {
    pub state: ConnectionState,
    pub requested: i64,
    pub discovered: i64,
    pub completed: i64,
    /// Discoveries of accounts and projects that have failed in a row.
    pub failures: u32,
    /// What the person should know about the last discovery.
    pub notice: Option<String>,
}

async fn connection<'c>(
    db: impl Executor<'c, Database = Any>,
    person: PersonId,
) -> Result<Option<Connection>> {
    let query = "SELECT state, requested, discovered, completed, failures, notice
                 FROM connections WHERE person = $1";
    let row: Option<(String, i64, i64, i64, i64, Option<String>)> =
        sql!(query, person).first(db).await?;
    Ok(row.map(|(state, requested, discovered, completed, failures, notice)| Connection {
        state: ConnectionState::from_name(&state),
        requested,
        discovered,
        completed,
        failures: failures as u32,
        notice,
    }))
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
    pub async fn connection(&self, person: PersonId) -> Result<Option<Connection>> {
        connection(&self.pool, person).await
    }

    pub async fn tokens(&self, person: PersonId) -> Result<Option<Tokens>> {
        tokens(&self.pool, &self.key, person).await
    }

    pub async fn people_needing_reconnect(&self) -> Result<i64> {
        sql!("SELECT COUNT(*) FROM connections WHERE state = 'reconnect'").number(&self.pool).await
    }

    /// People whose accounts and projects should be listed now, and whether each is active.
    /// A requested pass waits for the one before it, so that repeats coalesce.
    pub async fn due_discoveries(&self, due: &Due) -> Result<Vec<(PersonId, bool)>> {
        let query = "
            SELECT p.id, p.active_at FROM connections c JOIN people p ON p.id = c.person
            WHERE c.state = 'connected' AND CASE WHEN c.requested > c.discovered
                THEN NOT EXISTS (SELECT 1 FROM listings l WHERE l.person = p.id AND l.served < c.discovered)
                ELSE c.retry_at <= $1 AND (c.failures > 0 OR c.discovered_at <= $2
                    OR (p.active_at >= $3 OR p.subject = 'service-account') AND c.discovered_at <= $4) END
            ORDER BY c.discovered_at, p.id";
        let statement = sql!(query, due.now, due.idle_check, due.active_since, due.active_check);
        let rows: Vec<(i64, i64)> = statement.all(&self.pool).await?;
        Ok(rows.into_iter().map(|(id, at)| (PersonId(id), time(at) >= due.active_since)).collect())
    }
}

impl Tx {
    pub async fn connection(&mut self, person: PersonId) -> Result<Option<Connection>> {
        connection(self.db(), person).await
    }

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

    /// Asks for a full pass that starts after now. False if the person is not connected.
    pub async fn request_pass(&mut self, person: PersonId) -> Result<bool> {
        let update = "UPDATE connections SET requested = requested + 1
                      WHERE person = $1 AND state = 'connected'";
        Ok(sql!(update, person).run(self.db()).await? > 0)
    }

    /// Has the person's projects listed again soon, without a full pass.
    pub async fn rediscover(&mut self, person: PersonId) -> Result<()> {
        let update = "UPDATE connections SET discovered_at = 0 WHERE person = $1";
        sql!(update, person).run(self.db()).await.map(drop)
    }

    pub async fn rediscover_everyone(&mut self) -> Result<()> {
        sql!("UPDATE connections SET discovered_at = 0").run(self.db()).await.map(drop)
    }

    pub async fn complete_pass(&mut self, person: PersonId, pass: i64) -> Result<()> {
        let update = "UPDATE connections SET completed = $2 WHERE person = $1 AND completed < $2";
        sql!(update, person, pass).run(self.db()).await.map(drop)
    }

    /// Ends a discovery that began at `at`. It failed if it has a `retry_at`.
    pub async fn end_discovery(
        &mut self,
        person: PersonId,
        pass: i64,
        at: Timestamp,
        retry_at: Option<Timestamp>,
        notice: Option<&str>,
    ) -> Result<()> {
        let update = "
            UPDATE connections SET discovered = $2, discovered_at = $3, retry_at = $4, notice = $5,
                failures = CASE WHEN $4 = 0 THEN 0 ELSE failures + 1 END
            WHERE person = $1";
        let retry_at = retry_at.unwrap_or(Timestamp::UNIX_EPOCH);
        sql!(update, person, pass, at, retry_at, notice).run(self.db()).await.map(drop)
    }
}
