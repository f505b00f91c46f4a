//! Whom a key acts as. It is resolved at each request, so a key made for an e-mail address gains
//! that person's ACC access when they first sign in.

use std::fmt;

use omnisearch_core::{Email, PersonId};

use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// No person: it has the admin role and no ACC access.
    Admin,
    /// Whichever Autodesk service account the server is set up with.
    ServiceAccount,
    Email(Email),
    Person(PersonId),
    /// Someone from another issuer, who is joined to no one and so sees nothing.
    Outsider(String),
}

impl Subject {
    /// Anything unknown resolves to no one.
    pub(crate) fn parse(text: &str) -> Self {
        let nobody = Self::Person(PersonId(0));
        match text.split_once(':') {
            None if text == "admin" => Self::Admin,
            None if text == "service-account" => Self::ServiceAccount,
            Some(("user", email)) => Email::new(email).map_or(nobody, Self::Email),
            Some(("outsider", id)) => Self::Outsider(id.to_owned()),
            Some(("person", id)) => id.parse().map_or(nobody, |id| Self::Person(PersonId(id))),
            _ => nobody,
        }
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Admin => f.write_str("admin"),
            Self::ServiceAccount => f.write_str("service-account"),
            Self::Email(email) => write!(f, "user:{email}"),
            Self::Outsider(id) => write!(f, "outsider:{id}"),
            Self::Person(id) => write!(f, "person:{}", id.0),
        }
    }
}

/// SQL for the id of the person behind `subject`, which is SQL for a subject's text.
pub(crate) fn person_behind(subject: &str) -> String {
    format!(
        "CASE WHEN substr({subject}, 1, 7) = 'person:' THEN CAST(substr({subject}, 8) AS BIGINT)
              WHEN substr({subject}, 1, 5) = 'user:' THEN (SELECT id FROM people
                   WHERE verified_email = substr({subject}, 6) ORDER BY autodesk_id IS NULL LIMIT 1)
              ELSE (SELECT id FROM people WHERE subject = {subject}) END"
    )
}

impl Store {
    pub async fn resolve(&self, subject: &Subject) -> Result<Option<PersonId>> {
        if let Subject::Person(id) = subject {
            return Ok(Some(*id));
        }
        let query =
            format!("SELECT {} FROM (SELECT CAST($1 AS TEXT) AS text) s", person_behind("s.text"));
        let row = sql!(query, subject.to_string()).first::<(Option<i64>,)>(&self.pool).await?;
        Ok(row.and_then(|(id,)| id).map(PersonId))
    }
}

impl Tx {
    /// Makes sure that `subject` has a person of its own, and gives that person.
    pub async fn provide_for(&mut self, subject: &Subject) -> Result<PersonId> {
        let (name, email) = match subject {
            Subject::Person(id) => return Ok(*id),
            Subject::Outsider(_) => ("Guest", None),
            Subject::Admin => ("Administrator", None),
            Subject::ServiceAccount => ("Service account", None),
            Subject::Email(email) => (email.as_str(), Some(email.as_str())),
        };
        let upsert = "INSERT INTO people (id, subject, name, email, verified_email) VALUES ($1, $2, $3, $4, $4)
                      ON CONFLICT (subject) DO UPDATE SET name = $3 RETURNING id";
        let fresh = self.draw("person").await?;
        sql!(upsert, fresh, subject.to_string(), name, email).number(self.db()).await.map(PersonId)
    }
}
