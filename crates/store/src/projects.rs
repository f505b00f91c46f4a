//! The directory: organizations and their projects.

use jiff::Timestamp;
use omnisearch_core::{Kind, OrgId, ProjectId, ProjectKey, Record, RecordId, Source};
use sqlx::Row;
use sqlx::any::AnyRow;

use crate::sql::{sql, stored_names, time};
use crate::{Error, Result, Store, Tx};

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

/// Selected from `projects p JOIN orgs o`, ahead of any other column.
pub(crate) const COLUMNS: &str =
    "p.key, o.id, o.name, o.region, p.id, p.name, p.origin, p.archived, p.created_at";
pub(crate) const COLUMN_COUNT: usize = 9;

impl Project {
    pub(crate) fn from_row(row: &AnyRow) -> Result<Self> {
        let text = |at: usize| row.try_get::<String, _>(at);
        Ok(Self {
            key: ProjectKey(row.try_get::<i64, _>(0)? as u32),
            org: Org { id: OrgId::new(&text(1)?), name: text(2)?, region: row.try_get(3)? },
            id: ProjectId::new(&text(4)?),
            name: text(5)?,
            origin: Origin::from_name(&text(6)?),
            archived: row.try_get::<i64, _>(7)? != 0,
            created_at: row.try_get::<Option<i64>, _>(8)?.map(time),
        })
    }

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
    format!("SELECT {COLUMNS} FROM projects p JOIN orgs o ON o.id = p.org {condition}")
}

impl Store {
    pub async fn project(&self, key: ProjectKey) -> Result<Project> {
        let rows = sql!(select("WHERE p.key = $1"), key).rows(&self.pool).await?;
        Project::from_row(rows.first().ok_or(Error::Damaged("project"))?)
    }

    pub async fn find_project(&self, org: &OrgId, id: &ProjectId) -> Result<Option<Project>> {
        let rows = sql!(select("WHERE p.org = $1 AND p.id = $2"), org, id).rows(&self.pool).await?;
        rows.first().map(Project::from_row).transpose()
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
        sql!(query, email, is_admin).rows(&self.pool).await?.iter().map(Project::from_row).collect()
    }

    pub async fn projects(&self) -> Result<Vec<Project>> {
        sql!(select("ORDER BY p.key"))
            .rows(&self.pool)
            .await?
            .iter()
            .map(Project::from_row)
            .collect()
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
        let rows = sql!(select("WHERE p.org = $1 AND p.id = $2"), org, id).rows(self.db()).await?;
        rows.first().map(Project::from_row).transpose()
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
            let upsert = "INSERT INTO projects VALUES ($1, $2, $3, $4, $5, $6, $7, 0)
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
