//! The ids under which the modules of a BIM 360 project know it.

use omnisearch_core::{ProjectId, ProjectKey};

use crate::catalog::projects::{Origin, Project};
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::Result;

impl Store {
    /// The id by which to ask `module` about the project: its container's, or else its own.
    pub async fn container(&self, project: &Project, module: &str) -> Result<ProjectId> {
        if project.origin != Origin::Bim360 {
            return Ok(project.id.clone());
        }
        let query = "SELECT id FROM containers WHERE project = $1 AND module = $2";
        let row: Option<(String,)> = sql!(query, project.key, module).first(&self.pool).await?;
        Ok(row.map_or_else(|| project.id.clone(), |(id,)| ProjectId::new(&id)))
    }
}

impl Tx {
    /// A new id has everyone's listing of the module tried again at once.
    pub async fn put_container(
        &mut self,
        project: ProjectKey,
        module: &str,
        id: &str,
    ) -> Result<()> {
        let upsert = "INSERT INTO containers (project, module, id) VALUES ($1, $2, $3)
                      ON CONFLICT (project, module) DO UPDATE SET id = $3 WHERE containers.id <> $3";
        if sql!(upsert, project, module, id).run(self.db()).await? > 0 {
            let retry = "UPDATE listings SET checked_at = 0, attempted_at = 0, retry_at = 0
                         WHERE project = $1 AND module = $2";
            sql!(retry, project, module).run(self.db()).await?;
        }
        Ok(())
    }
}
