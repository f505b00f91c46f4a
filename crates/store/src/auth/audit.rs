//! Who did what: sign-ins, keys, consents and admins' writes.

use jiff::Timestamp;
use omnisearch_core::PersonId;

use crate::db::sql::{sql, time};
use crate::db::{Store, Tx};
use crate::error::Result;

#[derive(Clone, Debug)]
pub struct AuditEntry {
    pub id: i64,
    pub at: Timestamp,
    /// An address or a name. None for the command line.
    pub actor: Option<String>,
    pub action: String,
    pub target: String,
}

#[derive(sqlx_macros::FromRow)]
struct AuditRow {
    id: i64,
    at: i64,
    actor: Option<String>,
    action: String,
    target: String,
}

impl Store {
    /// Newest first.
    pub async fn audit_before(&self, id: i64, limit: u32) -> Result<Vec<AuditEntry>> {
        let query = "SELECT id, at, actor, action, target FROM audit WHERE id < $1 ORDER BY id DESC LIMIT $2";
        let rows = sql!(query, id, limit).all(&self.pool).await?;
        Ok(rows
            .into_iter()
            .map(|AuditRow { id, at, actor, action, target }| AuditEntry {
                id,
                at: time(at),
                actor,
                action,
                target,
            })
            .collect())
    }

    /// For an action that is not one transaction.
    pub async fn audit(&self, actor: Option<PersonId>, action: &str, target: &str) -> Result<()> {
        let mut tx = self.write().await?;
        tx.audit(actor, action, target).await?;
        tx.commit().await
    }
}

impl Tx {
    pub async fn audit(
        &mut self,
        actor: Option<PersonId>,
        action: &str,
        target: &str,
    ) -> Result<()> {
        let insert = "INSERT INTO audit (id, at, actor, action, target)
                      VALUES ($1, $2, (SELECT COALESCE(email, name) FROM people WHERE id = $3), $4, $5)";
        sql!(insert, self.draw("audit").await?, Timestamp::now(), actor, action, target)
            .run(self.db())
            .await
            .map(drop)
    }
}
