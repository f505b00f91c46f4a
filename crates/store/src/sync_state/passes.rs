//! A person's requests for a full pass, and the discovery of their projects with which each begins.

use jiff::Timestamp;
use omnisearch_core::PersonId;
use sqlx::{Any, Executor};

use super::conditions::{DiscoveryCondition, any_of};
use crate::auth::connections::ConnectionState;
use crate::db::sql::{sql, time};
use crate::db::{Store, Tx};
use crate::error::Result;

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

#[derive(sqlx_macros::FromRow)]
struct ConnectionRow {
    state: String,
    requested: i64,
    discovered: i64,
    completed: i64,
    failures: i64,
    notice: Option<String>,
}

async fn connection<'c>(
    db: impl Executor<'c, Database = Any>,
    person: PersonId,
) -> Result<Option<Connection>> {
    let query = "SELECT state, requested, discovered, completed, failures, notice
                 FROM connections WHERE person = $1";
    let row: Option<ConnectionRow> = sql!(query, person).first(db).await?;
    Ok(row.map(|row| Connection {
        state: ConnectionState::from_name(&row.state),
        requested: row.requested,
        discovered: row.discovered,
        completed: row.completed,
        failures: row.failures as u32,
        notice: row.notice,
    }))
}

impl Store {
    pub async fn connection(&self, person: PersonId) -> Result<Option<Connection>> {
        connection(&self.pool, person).await
    }

    /// The connected people who meet every condition of any one rule, each with when they were last
    /// active. Those discovered longest ago come first.
    pub async fn people_meeting(
        &self,
        rules: &[&[DiscoveryCondition]],
    ) -> Result<Vec<(PersonId, Timestamp)>> {
        let (filter, times) = any_of(rules);
        let query = format!(
            "SELECT p.id, p.active_at FROM connections c JOIN people p ON p.id = c.person
             WHERE c.state = 'connected' AND ({filter}) ORDER BY c.discovered_at, p.id"
        );
        let rows: Vec<(i64, i64)> = sql!(query).bind_all(times).all(&self.pool).await?;
        Ok(rows.into_iter().map(|(id, active_at)| (PersonId(id), time(active_at))).collect())
    }
}

impl Tx {
    pub async fn connection(&mut self, person: PersonId) -> Result<Option<Connection>> {
        connection(self.db(), person).await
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
