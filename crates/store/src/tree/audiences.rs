//! The keys that people are granted in Files. Each stands for one view of one guard's files.

use omnisearch_core::{ProjectKey, RecordKey};

use crate::db::sql::{placeholders, sql};
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audience {
    pub key: RecordKey,
    pub guard: String,
    /// The folder at which its people's paths begin.
    pub top: String,
    pub has_text: bool,
}

const SELECT: &str = "SELECT key, guard, top, has_text FROM audiences WHERE project = $1";

#[derive(sqlx_macros::FromRow)]
struct AudienceRow {
    key: i64,
    guard: String,
    top: String,
    has_text: i64,
}

#[derive(sqlx_macros::FromRow)]
struct PlacedRow {
    project: i64,
    #[sqlx(flatten)]
    row: AudienceRow,
}

fn audience(AudienceRow { key, guard, top, has_text }: AudienceRow) -> Audience {
    Audience { key: RecordKey(key as u32), guard, top, has_text: has_text != 0 }
}

fn audiences(rows: Vec<AudienceRow>) -> Vec<Audience> {
    rows.into_iter().map(audience).collect()
}

impl Store {
    pub async fn audiences(&self, project: ProjectKey) -> Result<Vec<Audience>> {
        Ok(audiences(sql!(SELECT, project).all(&self.pool).await?))
    }

    /// `projects` must not be empty.
    pub(super) async fn audiences_in(
        &self,
        projects: &[ProjectKey],
    ) -> Result<impl Iterator<Item = (ProjectKey, Audience)> + use<>> {
        let query = format!(
            "SELECT project, key, guard, top, has_text FROM audiences WHERE project IN ({})",
            placeholders(1, projects.len())
        );
        let rows: Vec<PlacedRow> = sql!(query).bind_all(projects).all(&self.pool).await?;
        Ok(rows.into_iter().map(|it| (ProjectKey(it.project as u32), audience(it.row))))
    }
}

impl Tx {
    pub async fn audiences(&mut self, project: ProjectKey) -> Result<Vec<Audience>> {
        Ok(audiences(sql!(SELECT, project).all(self.db()).await?))
    }

    /// Of a few hundred guards at most, oldest first.
    pub async fn audiences_of(
        &mut self,
        project: ProjectKey,
        guards: &[&str],
    ) -> Result<Vec<Audience>> {
        if guards.is_empty() {
            return Ok(Vec::new());
        }
        let query = format!("{SELECT} AND guard IN ({})", placeholders(2, guards.len()));
        let mut found = audiences(sql!(query, project).bind_all(guards).all(self.db()).await?);
        found.sort_by_key(|audience| audience.key);
        Ok(found)
    }

    /// The records of the guard's files become stale, since they lack an edition for it.
    pub async fn add_audience(
        &mut self,
        project: ProjectKey,
        guard: &str,
        top: &str,
        has_text: bool,
    ) -> Result<RecordKey> {
        let key = u32::try_from(self.draw("record").await?);
        let key = RecordKey(key.map_err(|_| Error::Damaged("record counter"))?);
        let insert = "INSERT INTO audiences (key, project, guard, top, has_text) VALUES ($1, $2, $3, $4, $5)";
        sql!(insert, key, project, guard, top, has_text).run(self.db()).await?;
        self.mark_stale(project, guard).await.map(|()| key)
    }

    /// Gives back those of [`Tx::take_stale_files`] whose records have not been made again.
    pub async fn return_stale_files(&mut self, files: &[RecordKey]) -> Result<()> {
        if files.is_empty() {
            return Ok(());
        }
        let listed = placeholders(1, files.len());
        let update = format!("UPDATE files SET stale = 1 WHERE key IN ({listed})");
        sql!(update).bind_all(files).run(self.db()).await.map(drop)
    }

    pub(super) async fn mark_stale(&mut self, project: ProjectKey, guard: &str) -> Result<()> {
        let update = "UPDATE files SET stale = 1 WHERE project = $1 AND guard = $2";
        sql!(update, project, guard).run(self.db()).await.map(drop)
    }
}
