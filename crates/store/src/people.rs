use jiff::Timestamp;
use omnisearch_core::PersonId;

use crate::sql::{sql, time};
use crate::{ConnectionState, Result, Store, Tx};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Person {
    pub id: PersonId,
    pub autodesk_id: Option<String>,
    pub name: String,
    pub email: Option<String>,
    pub email_verified: bool,
    pub connection: ConnectionState,
    /// Differs whenever their [`Access`](crate::Access) may, apart from grants expiring.
    pub access_version: i64,
    pub active_at: Timestamp,
}

/// Someone as Autodesk describes them.
#[derive(Clone, Copy, Debug)]
pub struct AutodeskUser<'a> {
    pub id: &'a str,
    pub name: &'a str,
    pub email: Option<&'a str>,
    pub email_verified: bool,
}

type Row = (Option<String>, String, Option<String>, i64, Option<String>, i64, i64);

impl Store {
    pub async fn person(&self, id: PersonId) -> Result<Option<Person>> {
        let query = "
            SELECT p.autodesk_id, p.name, p.email, p.email_verified, c.state,
                   p.access_version + (SELECT value FROM counters WHERE name = 'directory'),
                   p.active_at
            FROM people p LEFT JOIN connections c ON c.person = p.id WHERE p.id = $1";
        let row: Option<Row> = sql!(query, id).first(&self.pool).await?;
        Ok(row.map(|(autodesk_id, name, email, verified, state, access_version, active_at)| {
            Person {
                id,
                autodesk_id,
                name,
                email,
                email_verified: verified != 0,
                connection: ConnectionState::from_name(state.as_deref().unwrap_or_default()),
                access_version,
                active_at: time(active_at),
            }
        }))
    }
}

impl Tx {
    pub async fn put_autodesk_user(&mut self, user: AutodeskUser<'_>) -> Result<PersonId> {
        let upsert = "
            INSERT INTO people (id, autodesk_id, name, email, email_verified)
            VALUES ($1, $2, $3, $4, $5)
            ON CONFLICT (autodesk_id) DO UPDATE
            SET name = $3, email = $4, email_verified = $5, access_version = people.access_version + 1
            RETURNING id";
        let fresh = self.draw("person").await?;
        let statement = sql!(upsert, fresh, user.id, user.name, user.email, user.email_verified);
        statement.number(self.db()).await.map(PersonId)
    }

    pub async fn mark_active(&mut self, person: PersonId, now: Timestamp) -> Result<()> {
        sql!("UPDATE people SET active_at = $2 WHERE id = $1", person, now).run(self.db()).await?;
        Ok(())
    }

    pub(crate) async fn access_changed(&mut self, person: PersonId) -> Result<()> {
        let bump = "UPDATE people SET access_version = access_version + 1 WHERE id = $1";
        sql!(bump, person).run(self.db()).await.map(drop)
    }
}
