//! Native organizations and projects, and who is listed as a member of them.

use std::collections::BTreeSet;

use jiff::Timestamp;
use omnisearch_core::{Email, OrgId, ProjectId, ProjectKey};

use super::projects::{Org, Origin, Project, REMOVED};
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

#[derive(sqlx_macros::FromRow)]
struct OrgRow {
    id: String,
    name: String,
    native: i64,
}

impl Store {
    pub async fn org(&self, id: &OrgId) -> Result<Option<Org>> {
        let row = sql!("SELECT name, region FROM orgs WHERE id = $1", id).first(&self.pool).await?;
        Ok(row.map(|(name, region)| Org { id: id.clone(), name, region }))
    }

    pub async fn listed_members(&self, project: ProjectKey) -> Result<Vec<String>> {
        let query = "SELECT email FROM listed_members WHERE project = $1 ORDER BY email";
        Ok(sql!(query, project).all(&self.pool).await?.into_iter().map(|(email,)| email).collect())
    }

    /// Every organization, and whether an admin has made it their own by naming it.
    pub(crate) async fn orgs(&self) -> Result<Vec<(Org, bool)>> {
        let rows: Vec<OrgRow> = sql!("SELECT id, name, native FROM orgs WHERE id <> $1", REMOVED)
            .all(&self.pool)
            .await?;
        Ok(rows
            .into_iter()
            .map(|OrgRow { id, name, native }| {
                (Org { id: OrgId::new(&id), name, region: None }, native != 0)
            })
            .collect())
    }
}

impl Tx {
    pub async fn put_native_org(&mut self, id: &OrgId, name: &str) -> Result<Org> {
        let org = Org { id: id.clone(), name: name.to_owned(), region: None };
        self.put_org(&org).await?;
        if sql!("UPDATE orgs SET native = 1 WHERE id = $1 AND native = 0", id)
            .run(self.db())
            .await?
            > 0
        {
            self.draw("directory").await?;
        }
        Ok(org)
    }

    /// A project from ACC keeps ACC's name and state. `archived` None leaves it as it is.
    pub async fn put_native_project(
        &mut self,
        org: &Org,
        id: &ProjectId,
        name: &str,
        archived: Option<bool>,
        now: Timestamp,
    ) -> Result<ProjectKey> {
        let key = match self.find_project(&org.id, id).await? {
            Some(Project { key, origin: Origin::Acc | Origin::Bim360, .. }) => key,
            known => {
                let archived = archived.or(known.map(|known| known.archived)).unwrap_or(false);
                self.write_project(org, id, name, Origin::Native, archived, Some(now)).await?
            }
        };
        self.mark_native_content(key).await?;
        Ok(key)
    }

    /// From now on admins see the project. Fails if it has been removed.
    pub async fn mark_native_content(&mut self, project: ProjectKey) -> Result<()> {
        let query = "SELECT has_native FROM projects WHERE key = $1";
        let (has_native,): (i64,) =
            sql!(query, project).first(self.db()).await?.ok_or_else(Error::project_is_gone)?;
        if has_native == 0 {
            sql!("UPDATE projects SET has_native = 1 WHERE key = $1", project)
                .run(self.db())
                .await?;
            self.draw("directory").await?;
        }
        Ok(())
    }

    /// Adds `members`, and if `only` removes everyone else. No one's access version moves unless they
    /// join or leave.
    pub async fn list_members(
        &mut self,
        project: ProjectKey,
        members: &[Email],
        only: bool,
    ) -> Result<()> {
        let query = "SELECT email FROM listed_members WHERE project = $1";
        let listed: Vec<(String,)> = sql!(query, project).all(self.db()).await?;
        let listed = BTreeSet::from_iter(listed.iter().map(|(email,)| email.as_str()));
        let wanted = BTreeSet::from_iter(members.iter().map(Email::as_str));
        for &email in listed.symmetric_difference(&wanted) {
            let change = if wanted.contains(email) {
                "INSERT INTO listed_members (project, email) VALUES ($1, $2) ON CONFLICT DO NOTHING"
            } else if only {
                "DELETE FROM listed_members WHERE project = $1 AND email = $2"
            } else {
                continue;
            };
            sql!(change, project, email).run(self.db()).await?;
            let bump =
                "UPDATE people SET access_version = access_version + 1 WHERE verified_email = $1";
            sql!(bump, email).run(self.db()).await?;
        }
        Ok(())
    }
}
