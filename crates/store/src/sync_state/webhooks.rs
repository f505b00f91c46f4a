//! Which projects have their hooks, and the hints that deliveries leave.

use jiff::Timestamp;
use omnisearch_core::{ProjectId, ProjectKey};

use crate::catalog::projects::Scope;
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::Result;

impl Store {
    /// Projects with a connected admin whose hooks are not known to match `target`.
    pub async fn projects_wanting_hooks(
        &self,
        target: &str,
        now: Timestamp,
    ) -> Result<Vec<ProjectKey>> {
        let query = "
            SELECT DISTINCT m.project FROM memberships m JOIN connections c ON c.person = m.person
            WHERE m.admin_confirmed_at IS NOT NULL AND c.state = 'connected' AND NOT EXISTS (
                SELECT 1 FROM hooks h WHERE h.project = m.project AND h.target = $1 AND h.renew_at > $2)";
        let rows: Vec<(i64,)> = sql!(query, target, now).all(&self.pool).await?;
        Ok(rows.into_iter().map(|(project,)| ProjectKey(project as u32)).collect())
    }

    /// ACC's ids of the items hinted at after `since`.
    pub async fn hints(&self, scope: &Scope, since: Timestamp) -> Result<Vec<String>> {
        let query = "SELECT acc_id FROM hints WHERE project = $1 AND module = $2 AND at > $3";
        let rows = sql!(query, scope.project, &scope.module, since).all(&self.pool).await?;
        Ok(rows.into_iter().map(|(id,)| id).collect())
    }
}

impl Tx {
    pub async fn put_hooks(
        &mut self,
        project: ProjectKey,
        target: &str,
        renew_at: Timestamp,
    ) -> Result<()> {
        let upsert = "INSERT INTO hooks (project, target, renew_at) VALUES ($1, $2, $3)
                      ON CONFLICT (project) DO UPDATE SET target = $2, renew_at = $3";
        sql!(upsert, project, target, renew_at).run(self.db()).await.map(drop)
    }

    /// Does nothing for a project that we do not sync.
    pub async fn put_hint(
        &mut self,
        project: &ProjectId,
        module: &str,
        acc_id: &str,
        about_details: bool,
        now: Timestamp,
    ) -> Result<()> {
        let upsert = "INSERT INTO hints (project, module, acc_id, at)
                      SELECT key, $2, $3, $4 FROM projects WHERE id = $1
                      ON CONFLICT (project, module, acc_id) DO UPDATE SET at = $4";
        sql!(upsert, project, module, acc_id, now).run(self.db()).await?;
        if about_details {
            let queue = "UPDATE acc_items SET details_due = 1, details_retry_at = 0
                         WHERE project IN (SELECT key FROM projects WHERE id = $1) AND module = $2 AND acc_id = $3";
            sql!(queue, project, module, acc_id).run(self.db()).await?;
        }
        Ok(())
    }

    pub async fn forget_hints(&mut self, before: Timestamp) -> Result<()> {
        sql!("DELETE FROM hints WHERE at <= $1", before).run(self.db()).await.map(drop)
    }
}
