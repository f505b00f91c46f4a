//! The directory: organizations and their projects.

use jiff::Timestamp;
use omnisearch_core::{Kind, OrgId, ProjectId, ProjectKey, Record, RecordId, Source};
use sqlx::{Any, Executor};

use crate::db::sql::{sql, stored_names, time};
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

/// The id of the organization and the project that keep removed projects' tombstones, which
/// followers need. Ids are trimmed as they are read, so no caller can name it.
pub(crate) const REMOVED: &str = " removed";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Org {
    pub id: OrgId,
    pub name: String,
    /// Autodesk's code for where an account's data lives.
    pub region: Option<String>,
}

stored_names! {
    Origin {
        Acc "acc",
        Bim360 "bim360",
        Native "native",
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Project {
    pub key: ProjectKey,
    pub org: Org,
    pub id: ProjectId,
    pub name: String,
    pub origin: Origin,
    pub archived: bool,
    /// Known only for a native project.
    pub created_at: Option<Timestamp>,
}

/// One module of one project.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scope {
    pub project: ProjectKey,
    pub module: String,
}

#[derive(sqlx_macros::FromRow)]
pub(crate) struct ScopeRow {
    project: i64,
    module: String,
}

impl From<ScopeRow> for Scope {
    fn from(row: ScopeRow) -> Self {
        Self { project: ProjectKey(row.project as u32), module: row.module }
    }
}

/// The columns of a [`ProjectRow`], from `projects p JOIN orgs o`.
pub(crate) const PROJECT_COLUMNS: &str = "
    p.key, p.id, p.name, p.origin, p.archived, p.created_at,
    o.id AS org_id, o.name AS org_name, o.region AS org_region";

#[derive(sqlx_macros::FromRow)]
pub(crate) struct ProjectRow {
    key: i64,
    id: String,
    name: String,
    origin: String,
    archived: i64,
    created_at: Option<i64>,
    org_id: String,
    org_name: String,
    org_region: Option<String>,
}

impl From<ProjectRow> for Project {
    fn from(row: ProjectRow) -> Self {
        Self {
            key: ProjectKey(row.key as u32),
            org: Org { id: OrgId::new(&row.org_id), name: row.org_name, region: row.org_region },
            id: ProjectId::new(&row.id),
            name: row.name,
            origin: Origin::from_name(&row.origin),
            archived: row.archived != 0,
            created_at: row.created_at.map(time),
        }
    }
}

impl Project {
    pub fn source(&self) -> Source {
        if self.origin == Origin::Native { Source::Native } else { Source::Acc }
    }

    /// The record by which the project itself is found.
    fn record(&self) -> Record {
        let id = RecordId::of_project(&self.org.id, self.id.as_str());
        let mut record =
            Record::new(id, Kind::Project, self.source(), self.id.as_str(), &self.name);
        record.meta.insert("archived".to_owned(), self.archived.to_string());
        record
            .meta
            .extend(self.created_at.map(|time| ("createdAt".to_owned(), format!("{time:.3}"))));
        record
    }
}

fn select(condition: &str) -> String {
    format!("SELECT {PROJECT_COLUMNS} FROM projects p JOIN orgs o ON o.id = p.org {condition}")
}

async fn find_project<'c>(
    db: impl Executor<'c, Database = Any>,
    org: &OrgId,
    id: &ProjectId,
) -> Result<Option<Project>> {
    let row: Option<ProjectRow> =
        sql!(select("WHERE p.org = $1 AND p.id = $2"), org, id).first(db).await?;
    Ok(row.map(Project::from))
}

impl Store {
    pub async fn project(&self, key: ProjectKey) -> Result<Project> {
        let row: Option<ProjectRow> =
            sql!(select("WHERE p.key = $1"), key).first(&self.pool).await?;
        row.map(Project::from).ok_or(Error::Damaged("project"))
    }

    pub async fn find_project(&self, org: &OrgId, id: &ProjectId) -> Result<Option<Project>> {
        find_project(&self.pool, org, id).await
    }

    /// The projects that list `email` as a member, or for an admin all that have native content.
    pub(crate) async fn native_projects(
        &self,
        email: Option<&str>,
        is_admin: bool,
    ) -> Result<Vec<Project>> {
        let query = select(
            "WHERE p.has_native = 1 AND $2 = 1 OR p.key IN (SELECT project FROM listed_members WHERE email = $1)",
        );
        let rows: Vec<ProjectRow> = sql!(query, email, is_admin).all(&self.pool).await?;
        Ok(rows.into_iter().map(Project::from).collect())
    }

    pub async fn projects(&self) -> Result<Vec<Project>> {
        let rows: Vec<ProjectRow> = sql!(select("ORDER BY p.key")).all(&self.pool).await?;
        Ok(rows.into_iter().map(Project::from).collect())
    }
}

impl Tx {
    /// Keeps the known region if `org` has none.
    pub async fn put_org(&mut self, org: &Org) -> Result<()> {
        let upsert = "
            INSERT INTO orgs (id, name, region) VALUES ($1, $2, $3)
            ON CONFLICT (id) DO UPDATE SET name = $2, region = COALESCE($3, orgs.region)
            WHERE orgs.name <> $2 OR COALESCE(orgs.region, '') <> COALESCE($3, orgs.region, '')";
        if sql!(upsert, &org.id, &org.name, &org.region).run(self.db()).await? > 0 {
            self.draw("directory").await?;
        }
        Ok(())
    }

    pub async fn find_project(&mut self, org: &OrgId, id: &ProjectId) -> Result<Option<Project>> {
        find_project(self.db(), org, id).await
    }

    /// The organization must have been put first.
    pub async fn put_project(
        &mut self,
        org: &Org,
        id: &ProjectId,
        name: &str,
        origin: Origin,
        archived: bool,
    ) -> Result<ProjectKey> {
        self.write_project(org, id, name, origin, archived, None).await
    }

    pub(crate) async fn write_project(
        &mut self,
        org: &Org,
        id: &ProjectId,
        name: &str,
        origin: Origin,
        archived: bool,
        created_at: Option<Timestamp>,
    ) -> Result<ProjectKey> {
        let known = self.find_project(&org.id, id).await?;
        let created_at = known.as_ref().map_or(created_at, |known| known.created_at);
        let key = match &known {
            Some(known) => known.key,
            None => ProjectKey(self.draw("project").await? as u32),
        };
        let project = Project {
            key,
            org: org.clone(),
            id: id.clone(),
            name: name.into(),
            origin,
            archived,
            created_at,
        };
        if known.is_none_or(|known| Project { org: org.clone(), ..known } != project) {
            let upsert = "
                INSERT INTO projects (key, org, id, name, origin, archived, created_at)
                VALUES ($1, $2, $3, $4, $5, $6, $7)
                ON CONFLICT (key) DO UPDATE SET name = $4, origin = $5, archived = $6";
            sql!(upsert, key, &org.id, id, name, origin.name(), archived, created_at)
                .run(self.db())
                .await?;
            self.put_record(key, &project.record()).await?;
            self.draw("directory").await?;
        }
        Ok(key)
    }
}
