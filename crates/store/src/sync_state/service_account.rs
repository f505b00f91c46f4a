//! The Autodesk service account, which is synced as one more person.

use omnisearch_core::PersonId;

use crate::auth::connections::ConnectionState;
use crate::auth::subjects::Subject;
use crate::db::Tx;
use crate::db::sql::sql;
use crate::error::Result;

impl Tx {
    /// Points the service account's person at `autodesk_id`. If that differs from before, what
    /// the old account was granted goes.
    pub async fn set_service_account(&mut self, autodesk_id: Option<&str>) -> Result<PersonId> {
        let person = self.provide_for(&Subject::ServiceAccount).await?;
        let update = "UPDATE people SET autodesk_id = $2
                      WHERE id = $1 AND COALESCE(autodesk_id, '') <> COALESCE($2, '')";
        if sql!(update, person, autodesk_id).run(self.db()).await? > 0 {
            self.drop_memberships(Some(person), None).await?;
        }
        let state =
            if autodesk_id.is_some() { ConnectionState::Connected } else { ConnectionState::None };
        self.set_connection(person, state, None).await?;
        self.request_pass(person).await?;
        Ok(person)
    }
}
