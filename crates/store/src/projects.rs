//! The directory: organizations and their projects.

use omnisearch_core::{Kind, OrgId, ProjectId, ProjectKey, Record, RecordId, Source};
use sqlx::Row;
use sqlx::any::AnyRow;

use crate::sql::{sql, stored_names};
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
}

/// Selected from `projects p JOIN orgs o`, ahead of any other column.
pub(crate) const COLUMNS: &str =
    "p.key, o.id, o.name, o.region, p.id, p.name, p.origin, p.archived";
pub(crate) const COLUMN_COUNT: usize = 8;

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
        })
    }

    /// The record by which the project itself is found.
    fn record(&self) -> Record {
        let id = RecordId::derive(&self.org.id, &["project", self.id.as_str()]);
        let mut record = Record::new(id, Kind::Project, Source::Acc, self.id.as_str(), &self.name);
        record.meta.insert("archived".to_owned(), self.archived.to_string());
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
            INSERT INTO orgs VALUES ($1, $2, $3)
            ON CONFLICT (id) DO UPDATE SET name = $2, region = COALESCE($3, orgs.region)
            WHERE orgs.name <> $2 OR COALESCE(orgs.region, '') <> COALESCE($3, orgs.region, '')";
        if sql!(upsert, &org.id, &org.name, &org.region).run(self.db()).await? > 0 {
            self.draw("directory").await?;
        }
        Ok(())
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
        let query = select("WHERE p.org = $1 AND p.id = $2");
        let rows = sql!(query, &org.id, id).rows(self.db()).await?;
        let known = rows.first().map(Project::from_row).transpose()?;
        let key = match &known {
            Some(known) => known.key,
            None => ProjectKey(self.draw("project").await? as u32),
        };
        let project =
            Project { key, org: org.clone(), id: id.clone(), name: name.into(), origin, archived };
        if known.is_none_or(|known| Project { org: org.clone(), ..known } != project) {
            let upsert = "INSERT INTO projects VALUES ($1, $2, $3, $4, $5, $6)
                          ON CONFLICT (key) DO UPDATE SET name = $4, origin = $5, archived = $6";
            sql!(upsert, key, &org.id, id, name, origin.name(), archived).run(self.db()).await?;
            self.put_record(key, &project.record()).await?;
            self.draw("directory").await?;
        }
        Ok(key)
    }
}
