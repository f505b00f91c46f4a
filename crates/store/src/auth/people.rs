//! Everyone whom a request can act as, whether or not they have signed in.

use jiff::Timestamp;
use omnisearch_core::{Email, PersonId};

use super::connections::ConnectionState;
use super::subjects::Subject;
use crate::catalog::lag::LogEnd;
use crate::db::sql::{Statement, sql, time};
use crate::db::{Store, Tx};
use crate::error::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Person {
    pub id: PersonId,
    pub autodesk_id: Option<String>,
    pub name: String,
    pub email: Option<String>,
    pub verified_email: Option<Email>,
    /// Set for the admin key, the service account, and an address with no sign-in.
    pub subject: Option<Subject>,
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

pub(crate) const SELECT: &str = "
    SELECT p.id, p.autodesk_id, p.name, p.email, p.verified_email, p.subject, c.state,
           p.access_version + (SELECT value FROM counters WHERE name = 'directory') AS access_version,
           p.active_at, (SELECT value FROM facts WHERE name = 'id') AS log,
           (SELECT value FROM counters WHERE name = 'change') AS log_head
    FROM people p LEFT JOIN connections c ON c.person = p.id";

#[derive(sqlx_macros::FromRow)]
struct PersonRow {
    id: i64,
    autodesk_id: Option<String>,
    name: String,
    email: Option<String>,
    verified_email: Option<String>,
    subject: Option<String>,
    /// None for someone who has never been connected to Autodesk.
    state: Option<String>,
    access_version: i64,
    active_at: i64,
    log: String,
    log_head: i64,
}

impl From<PersonRow> for Person {
    fn from(row: PersonRow) -> Self {
        Self {
            id: PersonId(row.id),
            autodesk_id: row.autodesk_id,
            name: row.name,
            email: row.email,
            verified_email: row.verified_email.as_deref().and_then(Email::new),
            subject: row.subject.as_deref().map(Subject::parse),
            connection: ConnectionState::from_name(row.state.as_deref().unwrap_or_default()),
            access_version: row.access_version,
            active_at: time(row.active_at),
        }
    }
}

impl Store {
    pub async fn person(&self, id: PersonId) -> Result<Option<Person>> {
        Ok(self.person_with_log_end(id).await?.map(|(person, _)| person))
    }

    /// A search needs both, and a second read would slow it measurably.
    pub async fn person_with_log_end(&self, id: PersonId) -> Result<Option<(Person, LogEnd)>> {
        self.person_from(sql!(format!("{SELECT} WHERE p.id = $1"), id)).await
    }

    pub(crate) async fn person_from(&self, query: Statement) -> Result<Option<(Person, LogEnd)>> {
        let row: Option<PersonRow> = query.first(&self.pool).await?;
        Ok(row.map(|row| {
            let end = LogEnd { id: row.log.clone(), head: row.log_head };
            (row.into(), end)
        }))
    }

    /// The most recently active person who has tokens.
    pub async fn last_signed_in(&self) -> Result<Option<PersonId>> {
        let query = "SELECT p.id FROM people p JOIN connections c ON c.person = p.id
                     WHERE c.sealed_tokens IS NOT NULL ORDER BY p.active_at DESC LIMIT 1";
        Ok(sql!(query).first(&self.pool).await?.map(|(id,)| PersonId(id)))
    }
}

impl Tx {
    pub async fn put_autodesk_user(&mut self, user: AutodeskUser<'_>) -> Result<PersonId> {
        let verified = user.email.filter(|_| user.email_verified).and_then(Email::new);
        let verified = verified.as_ref().map(Email::as_str);
        // An address that has moved to another Autodesk account stops speaking for the old one.
        let take_over =
            "UPDATE people SET verified_email = NULL, access_version = access_version + 1
                         WHERE verified_email = $1 AND autodesk_id <> $2";
        sql!(take_over, verified, user.id).run(self.db()).await?;
        let upsert = "
            INSERT INTO people (id, autodesk_id, name, email, verified_email)
            VALUES ($1, $2, $3, $4, $5)
            ON CONFLICT (autodesk_id) DO UPDATE
            SET name = $3, email = $4, verified_email = $5, access_version = people.access_version + 1
            RETURNING id";
        let fresh = self.draw("person").await?;
        sql!(upsert, fresh, user.id, user.name, user.email, verified)
            .number(self.db())
            .await
            .map(PersonId)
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
