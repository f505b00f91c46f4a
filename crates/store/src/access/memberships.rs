//! Which ACC projects each person belongs to, and in which they are an admin.

use jiff::Timestamp;
use omnisearch_core::{PersonId, ProjectKey};

use crate::catalog::projects::{PROJECT_COLUMNS, Project, ProjectRow};
use crate::db::sql::{sql, time};
use crate::db::{Store, Tx};
use crate::error::Result;

/// A person's place in an ACC project.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Membership {
    pub project: Project,
    /// False once the project is missing from their project list, until its modules settle why.
    pub listed: bool,
    pub confirmed_at: Timestamp,
    /// When ACC last said that they are a project admin.
    pub admin_confirmed_at: Option<Timestamp>,
}

#[derive(sqlx_macros::FromRow)]
struct MembershipRow {
    #[sqlx(flatten)]
    project: ProjectRow,
    listed: i64,
    confirmed_at: i64,
    admin_confirmed_at: Option<i64>,
}

impl Store {
    pub async fn memberships(&self, person: PersonId) -> Result<Vec<Membership>> {
        let query = format!(
            "SELECT {PROJECT_COLUMNS}, m.listed, m.confirmed_at, m.admin_confirmed_at
             FROM memberships m JOIN projects p ON p.key = m.project JOIN orgs o ON o.id = p.org
             WHERE m.person = $1 ORDER BY p.key"
        );
        let rows = sql!(query, person).all(&self.pool).await?;
        let membership = |row: MembershipRow| Membership {
            project: row.project.into(),
            listed: row.listed != 0,
            confirmed_at: time(row.confirmed_at),
            admin_confirmed_at: row.admin_confirmed_at.map(time),
        };
        Ok(rows.into_iter().map(membership).collect())
    }

    pub async fn connected_admins(&self, project: ProjectKey) -> Result<Vec<PersonId>> {
        self.connected(project, "AND m.admin_confirmed_at IS NOT NULL AND p.subject IS NULL").await
    }

    /// A project's connected members, admins first and then the most recently active.
    pub async fn connected_members(&self, project: ProjectKey) -> Result<Vec<PersonId>> {
        self.connected(project, "").await
    }

    async fn connected(&self, project: ProjectKey, condition: &str) -> Result<Vec<PersonId>> {
        let query = format!(
            "SELECT m.person FROM memberships m
             JOIN connections c ON c.person = m.person JOIN people p ON p.id = m.person
             WHERE m.project = $1 AND c.state = 'connected' {condition}
             ORDER BY m.admin_confirmed_at IS NULL, p.active_at DESC, p.id"
        );
        let rows: Vec<(i64,)> = sql!(query, project).all(&self.pool).await?;
        Ok(rows.into_iter().map(|(id,)| PersonId(id)).collect())
    }
}

impl Tx {
    /// `live_since` is the time before which a confirmation has expired.
    pub async fn confirm_membership(
        &mut self,
        person: PersonId,
        project: ProjectKey,
        at: Timestamp,
        live_since: Timestamp,
    ) -> Result<()> {
        let query = "SELECT confirmed_at FROM memberships WHERE person = $1 AND project = $2";
        if time(sql!(query, person, project).number(self.db()).await?) <= live_since {
            self.access_changed(person).await?;
        }
        let upsert = "INSERT INTO memberships (person, project, listed, confirmed_at)
                      VALUES ($1, $2, 1, $3)
                      ON CONFLICT (person, project) DO UPDATE SET listed = 1, confirmed_at = $3";
        sql!(upsert, person, project, at).run(self.db()).await.map(drop)
    }

    /// Notes that the project has left their list, and has its listings checked at once.
    pub async fn unlist_membership(&mut self, person: PersonId, project: ProjectKey) -> Result<()> {
        let unlist = "UPDATE memberships SET listed = 0 WHERE person = $1 AND project = $2";
        sql!(unlist, person, project).run(self.db()).await?;
        let check = "UPDATE listings SET checked_at = 0, attempted_at = 0, retry_at = 0
                     WHERE person = $1 AND project = $2";
        sql!(check, person, project).run(self.db()).await.map(drop)
    }

    pub async fn is_unlisted(&mut self, person: PersonId, project: ProjectKey) -> Result<bool> {
        let query = "SELECT 1 - listed FROM memberships WHERE person = $1 AND project = $2";
        Ok(sql!(query, person, project).number(self.db()).await? != 0)
    }

    pub async fn is_listed_by_anyone(&mut self, project: ProjectKey) -> Result<bool> {
        let query = "SELECT MAX(listed) FROM memberships WHERE project = $1";
        Ok(sql!(query, project).number(self.db()).await? != 0)
    }

    /// `confirmed_at` is None for someone who is not an admin.
    pub async fn set_project_admin(
        &mut self,
        person: PersonId,
        project: ProjectKey,
        confirmed_at: Option<Timestamp>,
        live_since: Timestamp,
    ) -> Result<()> {
        let query = "SELECT admin_confirmed_at FROM memberships WHERE person = $1 AND project = $2";
        let was_admin = time(sql!(query, person, project).number(self.db()).await?) > live_since;
        if was_admin != confirmed_at.is_some() {
            self.access_changed(person).await?;
        }
        let update =
            "UPDATE memberships SET admin_confirmed_at = $3 WHERE person = $1 AND project = $2";
        sql!(update, person, project, confirmed_at).run(self.db()).await.map(drop)
    }

    /// Ends memberships, with their listings and grants. None means every person or project.
    pub async fn drop_memberships(
        &mut self,
        person: Option<PersonId>,
        project: Option<ProjectKey>,
    ) -> Result<()> {
        let chosen = "person = COALESCE($1, person) AND project = COALESCE($2, project)";
        let bump = format!(
            "UPDATE people SET access_version = access_version + 1
             WHERE id IN (SELECT person FROM memberships WHERE {chosen})"
        );
        sql!(bump, person, project).run(self.db()).await?;
        for table in ["grants", "listings", "memberships"] {
            sql!(format!("DELETE FROM {table} WHERE {chosen}"), person, project)
                .run(self.db())
                .await?;
        }
        Ok(())
    }
}
