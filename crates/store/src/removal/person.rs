//! Removing a person.
//!
//! Their rows are deleted and an id is never used again, so whatever a request or a sync job in
//! flight still writes for them is refused, or belongs to no one.

use omnisearch_core::{Email, PersonId};

use crate::access::grants::decode;
use crate::auth::connections::Tokens;
use crate::auth::sessions::signed_in;
use crate::auth::subjects::Subject;
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

/// What [`Store::remove_person`] ended.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct RemovedPerson {
    pub sign_ins: u64,
    pub keys: u64,
    pub consents: u64,
    /// Items from ACC that they could find.
    pub grants: u64,
    pub acc_memberships: u64,
    pub listed_memberships: u64,
    /// No longer stored, and still good at Autodesk until the caller revokes them.
    pub autodesk_tokens: Vec<Tokens>,
    /// Autodesk tokens that were dropped unread, being sealed with another secret key.
    pub unreadable_tokens: u64,
}

impl Store {
    /// Removes everyone with this address, verified or not, and notes it in the audit log.
    /// None if nothing here has the address.
    pub async fn remove_person(&self, email: &Email) -> Result<Option<RemovedPerson>> {
        let mut tx = self.write().await?;
        let people = tx.people_with(email).await?;
        let mut removed = RemovedPerson::default();
        for person in &people {
            // Writers take turns, so these cannot be replaced before they are deleted.
            match self.tokens(*person).await {
                Ok(tokens) => removed.autodesk_tokens.extend(tokens),
                Err(error) if error.is_corruption() => return Err(error),
                Err(Error::WrongKey | Error::Damaged(_)) => removed.unreadable_tokens += 1,
                Err(error) => return Err(error),
            }
            tx.delete_person(*person, &mut removed).await?;
        }
        tx.revoke_all_of(&Subject::Email(email.clone()), &mut removed).await?;
        for session in signed_in(tx.db()).await? {
            if people.contains(&session.person) {
                let delete = "DELETE FROM browser_sessions WHERE id_hash = $1";
                removed.sign_ins += sql!(delete, session.id_hash).run(tx.db()).await?;
            }
        }
        let unlist = "DELETE FROM listed_members WHERE email = $1";
        removed.listed_memberships = sql!(unlist, email.as_str()).run(tx.db()).await?;
        if people.is_empty() && removed.listed_memberships + removed.keys == 0 {
            return Ok(None);
        }
        tx.draw("directory").await?;
        tx.audit(None, "person.remove", email.as_str()).await?;
        tx.commit().await?;
        Ok(Some(removed))
    }
}

impl Tx {
    /// Compared here and not in SQL, because the two databases disagree about case.
    async fn people_with(&mut self, email: &Email) -> Result<Vec<PersonId>> {
        let rows: Vec<(i64, String)> =
            sql!("SELECT id, email FROM people WHERE email IS NOT NULL").all(self.db()).await?;
        let theirs = rows.into_iter().filter(|(_, own)| Email::new(own).as_ref() == Some(email));
        Ok(theirs.map(|(id, _)| PersonId(id)).collect())
    }

    async fn delete_person(&mut self, person: PersonId, removed: &mut RemovedPerson) -> Result<()> {
        self.revoke_all_of(&Subject::Person(person), removed).await?;
        let grants: Vec<(Vec<u8>,)> =
            sql!("SELECT keys FROM grants WHERE person = $1", person).all(self.db()).await?;
        let readable = grants.iter().filter_map(|(keys,)| decode(keys).ok());
        removed.grants += readable.map(|keys| keys.len()).sum::<u64>();
        let memberships = "SELECT COUNT(*) FROM memberships WHERE person = $1";
        removed.acc_memberships += sql!(memberships, person).number(self.db()).await? as u64;
        self.drop_memberships(Some(person), None).await?;
        sql!("DELETE FROM connections WHERE person = $1", person).run(self.db()).await?;
        sql!("DELETE FROM people WHERE id = $1", person).run(self.db()).await.map(drop)
    }

    /// A consent's tokens go with it.
    async fn revoke_all_of(
        &mut self,
        subject: &Subject,
        removed: &mut RemovedPerson,
    ) -> Result<()> {
        let subject = subject.to_string();
        removed.consents +=
            sql!("DELETE FROM consents WHERE subject = $1", &subject).run(self.db()).await?;
        removed.keys +=
            sql!("DELETE FROM api_keys WHERE subject = $1", &subject).run(self.db()).await?;
        Ok(())
    }
}
