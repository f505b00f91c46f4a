//! What browsers hold: cookies, and sign-ins that are away at Autodesk.

use jiff::Timestamp;
use omnisearch_core::PersonId;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use sqlx::{Any, Executor};

use crate::db::secret::hash;
use crate::db::sql::{sql, time};
use crate::db::{Store, Tx};
use crate::error::Result;

/// Anyone can begin a sign-in, so only this many are kept, the newest.
const MOST_SIGN_INS: i64 = 5000;

/// A sign-in between its redirect and its callback.
#[derive(Debug)]
pub struct SignIn {
    pub verifier: SecretString,
    pub next: String,
}

/// The part of a session's data that says who has signed in.
#[derive(Deserialize)]
struct SignedIn {
    person: PersonId,
}

/// A browser session that someone has signed in to.
pub(crate) struct PersonsSession {
    pub id_hash: String,
    pub person: PersonId,
    pub expires_at: Timestamp,
}

#[derive(sqlx_macros::FromRow)]
struct SessionRow {
    id_hash: String,
    data: String,
    expires_at: i64,
}

/// Each session that someone has signed in to, expired or not.
pub(crate) async fn signed_in<'c>(
    db: impl Executor<'c, Database = Any>,
) -> Result<Vec<PersonsSession>> {
    let rows = sql!("SELECT id_hash, data, expires_at FROM browser_sessions").all(db).await?;
    let read = |row: SessionRow| {
        let SignedIn { person } = serde_json::from_str(&row.data).ok()?;
        Some(PersonsSession { id_hash: row.id_hash, person, expires_at: time(row.expires_at) })
    };
    Ok(rows.into_iter().filter_map(read).collect())
}

impl Store {
    pub async fn session(&self, id: &str, now: Timestamp) -> Result<Option<(String, Timestamp)>> {
        let query = "SELECT data, expires_at FROM browser_sessions
                     WHERE id_hash = $1 AND expires_at > $2";
        let row: Option<(String, i64)> = sql!(query, hash(id), now).first(&self.pool).await?;
        Ok(row.map(|(data, expires_at)| (data, time(expires_at))))
    }

    /// [`Tx::take_sign_in`], without holding up writers for a made-up `state`.
    pub async fn finish_sign_in(
        &self,
        state: &str,
        browser: &str,
        now: Timestamp,
    ) -> Result<Option<SignIn>> {
        let query = "SELECT COUNT(*) FROM sign_ins
                     WHERE state_hash = $1 AND browser_hash = $2 AND expires_at > $3";
        if sql!(query, hash(state), hash(browser), now).number(&self.pool).await? == 0 {
            return Ok(None);
        }
        let mut tx = self.write().await?;
        let sign_in = tx.take_sign_in(state, browser, now).await?;
        tx.commit().await?;
        Ok(sign_in)
    }
}

impl Tx {
    /// False if the id is taken.
    pub async fn create_session(&mut self, id: &str, data: &str, until: Timestamp) -> Result<bool> {
        let insert = "INSERT INTO browser_sessions (id_hash, data, expires_at) VALUES ($1, $2, $3)
                      ON CONFLICT DO NOTHING";
        Ok(sql!(insert, hash(id), data, until).run(self.db()).await? > 0)
    }

    /// Never inserts, so that a request in flight cannot undo a sign-out.
    pub async fn update_session(&mut self, id: &str, data: &str, until: Timestamp) -> Result<()> {
        let update = "UPDATE browser_sessions SET data = $2, expires_at = $3 WHERE id_hash = $1";
        sql!(update, hash(id), data, until).run(self.db()).await.map(drop)
    }

    pub async fn delete_session(&mut self, id: &str) -> Result<()> {
        let delete = "DELETE FROM browser_sessions WHERE id_hash = $1";
        sql!(delete, hash(id)).run(self.db()).await.map(drop)
    }

    pub async fn delete_expired_sessions(&mut self, now: Timestamp) -> Result<()> {
        sql!("DELETE FROM browser_sessions WHERE expires_at <= $1", now).run(self.db()).await?;
        sql!("DELETE FROM sign_ins WHERE expires_at <= $1", now).run(self.db()).await.map(drop)
    }

    /// `browser` is a secret that only the browser that began the sign-in can present.
    pub async fn begin_sign_in(
        &mut self,
        state: &str,
        browser: &str,
        sign_in: &SignIn,
        until: Timestamp,
    ) -> Result<()> {
        let sealed = self.key.seal(sign_in.verifier.expose_secret(), state)?;
        // An unfinished sign-in's session expires with it, long before that of anyone who is signed
        // in, so the same cutoff trims both tables and signs no one out.
        for table in ["sign_ins", "browser_sessions"] {
            let cutoff = format!(
                "SELECT expires_at FROM {table} WHERE expires_at <= $1 ORDER BY expires_at DESC LIMIT 1 OFFSET $2"
            );
            sql!(
                format!("DELETE FROM {table} WHERE expires_at <= ({cutoff})"),
                until,
                MOST_SIGN_INS
            )
            .run(self.db())
            .await?;
        }
        let insert = "
            INSERT INTO sign_ins (state_hash, browser_hash, sealed_verifier, next, expires_at)
            VALUES ($1, $2, $3, $4, $5)";
        sql!(insert, hash(state), hash(browser), sealed, &sign_in.next, until)
            .run(self.db())
            .await?;
        Ok(())
    }

    /// Works once for each `state`.
    pub async fn take_sign_in(
        &mut self,
        state: &str,
        browser: &str,
        now: Timestamp,
    ) -> Result<Option<SignIn>> {
        let take =
            "DELETE FROM sign_ins WHERE state_hash = $1 AND browser_hash = $2 AND expires_at > $3
                    RETURNING sealed_verifier, next";
        let row: Option<(String, String)> =
            sql!(take, hash(state), hash(browser), now).first(self.db()).await?;
        Ok(row.and_then(|(sealed, next)| {
            Some(SignIn { verifier: self.key.unseal(&sealed, state).ok()?, next })
        }))
    }
}
