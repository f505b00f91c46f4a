//! The shape of a project's tree.

use jiff::Timestamp;
use omnisearch_core::{PersonId, ProjectKey};

use crate::db::sql::{sql, time};
use crate::db::{Store, Tx};
use crate::error::Result;

/// Far deeper than ACC allows. It ends a path that two moves, seen out of order, have made a circle.
const DEEPEST: u32 = 64;
/// The ids of folder `$2` of project `$1` and of all beneath it.
const BRANCH: &str = "
    WITH RECURSIVE branch (id) AS (
        SELECT CAST($2 AS TEXT)
        UNION SELECT f.id FROM branch b CROSS JOIN folders f WHERE f.project = $1 AND f.parent = b.id)";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Folder {
    pub id: String,
    pub parent: Option<String>,
    pub name: String,
    pub is_hidden: bool,
    /// JSON that only sync reads.
    pub notes: String,
    /// When the request that brought this copy was sent.
    pub seen_at: Timestamp,
    /// The edition of the tree in which it took its present place.
    pub placed: i64,
}

/// A file that has rights of its own.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
#[non_exhaustive]
pub struct Guard {
    pub id: String,
    pub folder: String,
    pub placed: i64,
}

const COLUMNS: &str = "f.id, f.parent, f.name, f.hidden, f.notes, f.seen_at, f.placed";

#[derive(sqlx_macros::FromRow)]
struct FolderRow {
    id: String,
    parent: Option<String>,
    name: String,
    hidden: i64,
    notes: String,
    seen_at: i64,
    placed: i64,
}

fn folders(rows: Vec<FolderRow>) -> Vec<Folder> {
    let folder = |FolderRow { id, parent, name, hidden, notes, seen_at, placed }| Folder {
        id,
        parent,
        name,
        is_hidden: hidden != 0,
        notes,
        seen_at: time(seen_at),
        placed,
    };
    rows.into_iter().map(folder).collect()
}

impl Store {
    pub async fn folders(&self, project: ProjectKey) -> Result<Vec<Folder>> {
        let query = format!("SELECT {COLUMNS} FROM folders f WHERE project = $1 ORDER BY id");
        Ok(folders(sql!(query, project).all(&self.pool).await?))
    }

    pub async fn files_with_own_rights(&self, project: ProjectKey) -> Result<Vec<Guard>> {
        let query = "SELECT id, folder, placed FROM files WHERE project = $1 AND placed > 0";
        sql!(query, project).all(&self.pool).await
    }

    /// The edition of the tree whose rights the person has asked for, and its present one.
    pub async fn tree_editions(&self, person: PersonId, project: ProjectKey) -> Result<(i64, i64)> {
        let query = "SELECT l.tree_edition, t.edition FROM listings l
                     JOIN trees t ON t.project = l.project
                     WHERE l.person = $1 AND l.project = $2 AND l.module = 'files'";
        Ok(sql!(query, person, project).first(&self.pool).await?.unwrap_or_default())
    }
}

impl Tx {
    pub async fn begin_tree(&mut self, project: ProjectKey, now: Timestamp) -> Result<()> {
        let insert = "INSERT INTO trees (project, begun_at, relisted_at) VALUES ($1, $2, $2)
                      ON CONFLICT DO NOTHING";
        sql!(insert, project, now).run(self.db()).await.map(drop)
    }

    /// Has everyone in the project ask for rights again. Gives the new edition.
    pub async fn next_tree_edition(&mut self, project: ProjectKey) -> Result<i64> {
        let update = "UPDATE trees SET edition = edition + 1 WHERE project = $1 RETURNING edition";
        sql!(update, project).number(self.db()).await
    }

    pub async fn reach_tree_edition(
        &mut self,
        person: PersonId,
        project: ProjectKey,
        edition: i64,
    ) -> Result<()> {
        let update = "UPDATE listings SET tree_edition = $3
                      WHERE person = $1 AND project = $2 AND module = 'files'";
        sql!(update, person, project, edition).run(self.db()).await.map(drop)
    }

    pub async fn folder(&mut self, project: ProjectKey, id: &str) -> Result<Option<Folder>> {
        let query = format!("SELECT {COLUMNS} FROM folders f WHERE project = $1 AND id = $2");
        Ok(folders(sql!(query, project, id).all(self.db()).await?).pop())
    }

    pub async fn subfolders(&mut self, project: ProjectKey, id: &str) -> Result<Vec<Folder>> {
        let query = format!("SELECT {COLUMNS} FROM folders f WHERE project = $1 AND parent = $2");
        Ok(folders(sql!(query, project, id).all(self.db()).await?))
    }

    /// From the highest known folder down to this one. Empty if it is not known itself.
    pub async fn lineage(&mut self, project: ProjectKey, id: &str) -> Result<Vec<Folder>> {
        let query = format!(
            "WITH RECURSIVE up (id, height) AS (
                 SELECT CAST($2 AS TEXT), 0
                 UNION ALL SELECT f.parent, up.height + 1 FROM up CROSS JOIN folders f
                 WHERE f.project = $1 AND f.id = up.id AND up.height < {DEEPEST})
             SELECT {COLUMNS} FROM up CROSS JOIN folders f WHERE f.project = $1 AND f.id = up.id
             ORDER BY up.height DESC"
        );
        Ok(folders(sql!(query, project, id).all(self.db()).await?))
    }

    /// Leaves its `placed`, and its place in the walk, as they are.
    pub async fn put_folder(&mut self, project: ProjectKey, folder: &Folder) -> Result<()> {
        let upsert = "
            INSERT INTO folders (project, id, parent, name, hidden, notes, seen_at)
            VALUES ($1, $2, $3, $4, $5, $6, $7)
            ON CONFLICT (project, id) DO UPDATE
            SET parent = $3, name = $4, hidden = $5, notes = $6, seen_at = $7";
        let statement = sql!(upsert, project, &folder.id, &folder.parent, &folder.name)
            .bind(folder.is_hidden)
            .bind(&folder.notes)
            .bind(folder.seen_at);
        statement.run(self.db()).await.map(drop)
    }

    /// For a folder that is new, or has a new name or place: everyone's rights to all beneath it are
    /// to be asked for again, and the records of those files are to be made again.
    pub async fn place_branch(&mut self, project: ProjectKey, id: &str) -> Result<()> {
        let edition = self.next_tree_edition(project).await?;
        let folders = format!(
            "{BRANCH} UPDATE folders SET placed = $3 WHERE project = $1 AND id IN (SELECT id FROM branch)"
        );
        let files = format!(
            "{BRANCH} UPDATE files SET stale = 1, placed = CASE WHEN placed > 0 THEN $3 ELSE 0 END
             WHERE project = $1 AND folder IN (SELECT id FROM branch)"
        );
        for update in [folders, files] {
            sql!(update, project, id, edition).run(self.db()).await?;
        }
        Ok(())
    }

    /// The same for every folder of every project, and has each listed again.
    pub async fn place_all_folders(&mut self) -> Result<()> {
        for update in [
            "UPDATE trees SET edition = edition + 1",
            "UPDATE folders SET placed = (SELECT edition FROM trees t WHERE t.project = folders.project),
                 due = CASE WHEN due = 0 THEN 3 ELSE due END, retry_at = 0",
            "UPDATE files SET stale = 1",
        ] {
            sql!(update).run(self.db()).await?;
        }
        Ok(())
    }
}
