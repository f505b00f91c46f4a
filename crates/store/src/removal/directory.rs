//! Removing a project or an organization, apart from what ACC has.
//!
//! A removed project's row is deleted and its key is never used again, so one that is made under
//! the same id inherits nothing, and an import that still holds the old key can store nothing.

use std::collections::BTreeSet;

use omnisearch_core::{OrgId, ProjectId, ProjectKey, Source};
use serde::Deserialize;

use crate::catalog::projects::{Origin, REMOVED};
use crate::db::Tx;
use crate::db::sql::{placeholders, sql};
use crate::error::Result;

/// Real projects are numbered from 1.
const REMOVED_KEY: ProjectKey = ProjectKey(0);
const RECORDS_PER_STATEMENT: u32 = 200;

/// A record that goes with its project unless its body shows that it is from ACC.
#[derive(sqlx_macros::FromRow)]
struct CandidateRow {
    key: i64,
    original: Option<String>,
    body: Option<String>,
}

impl Tx {
    /// Removes its native records, files and listed members, and the project itself unless ACC has
    /// it. False if there is no such project.
    pub async fn remove_project(&mut self, org: &OrgId, id: &ProjectId) -> Result<bool> {
        let Some(project) = self.find_project(org, id).await? else { return Ok(false) };
        self.remove_project_by_key(project.key, project.origin).await?;
        Ok(true)
    }

    /// Removes each of its projects, and the organization itself unless ACC has it. False if there
    /// is no such organization.
    pub async fn remove_org(&mut self, id: &OrgId) -> Result<bool> {
        if sql!("SELECT COUNT(*) FROM orgs WHERE id = $1", id).number(self.db()).await? == 0 {
            return Ok(false);
        }
        let projects: Vec<(i64, String)> =
            sql!("SELECT key, origin FROM projects WHERE org = $1", id).all(self.db()).await?;
        for (key, origin) in projects {
            self.remove_project_by_key(ProjectKey(key as u32), Origin::from_name(&origin)).await?;
        }
        // Only ACC gives a region, and only ACC's projects are left.
        let delete = "DELETE FROM orgs WHERE id = $1 AND native = 1 AND region IS NULL
                      AND NOT EXISTS (SELECT 1 FROM projects WHERE org = $1)";
        sql!(delete, id).run(self.db()).await?;
        sql!("UPDATE orgs SET native = 0 WHERE id = $1", id).run(self.db()).await?;
        self.draw("directory").await?;
        Ok(true)
    }

    async fn remove_project_by_key(&mut self, project: ProjectKey, origin: Origin) -> Result<()> {
        for hash in self.delete_native_records(project, origin).await? {
            self.release_original(&hash).await?;
        }
        sql!("DELETE FROM log_rows WHERE project = $1", project).run(self.db()).await?;
        self.list_members(project, &[], true).await?;
        // Admins lose it too, and they are on no list.
        self.draw("directory").await?;
        if origin != Origin::Native {
            let update = "UPDATE projects SET has_native = 0 WHERE key = $1";
            return sql!(update, project).run(self.db()).await.map(drop);
        }
        self.hand_over_tombstones(project).await?;
        // A webhook's hint finds its project by id alone, so a native project can have one.
        sql!("DELETE FROM hints WHERE project = $1", project).run(self.db()).await?;
        sql!("DELETE FROM projects WHERE key = $1", project).run(self.db()).await.map(drop)
    }

    /// Gives the hashes of the files that they were made from.
    async fn delete_native_records(
        &mut self,
        project: ProjectKey,
        origin: Origin,
    ) -> Result<BTreeSet<String>> {
        // In a native project everything is native, so no body needs reading.
        let body = if origin == Origin::Native { "CAST(NULL AS TEXT)" } else { "body" };
        let query = format!(
            "SELECT key, original, {body} AS body FROM records r
             WHERE project = $1 AND key > $2 AND body IS NOT NULL
               AND NOT EXISTS (SELECT 1 FROM acc_items i WHERE i.key = r.key)
             ORDER BY key LIMIT $3"
        );
        let mut files = BTreeSet::new();
        let mut last_key = 0;
        loop {
            let rows: Vec<CandidateRow> =
                sql!(&query, project, last_key, RECORDS_PER_STATEMENT).all(self.db()).await?;
            let Some(last) = rows.last() else { return Ok(files) };
            last_key = last.key;
            let mut keys = Vec::new();
            for CandidateRow { key, original, body } in rows {
                if !body.as_deref().is_some_and(is_from_acc) {
                    keys.push(key);
                    files.extend(original);
                }
            }
            self.make_tombstones(&keys).await?;
        }
    }

    /// One statement for many records, because every other writer waits for a removal.
    async fn make_tombstones(&mut self, keys: &[i64]) -> Result<()> {
        if keys.is_empty() {
            return Ok(());
        }
        let head = match self.last_change {
            Some(head) => head,
            None => {
                sql!("SELECT value FROM counters WHERE name = 'change'").number(self.db()).await?
            }
        };
        let update = format!(
            "UPDATE records SET body = NULL, original = NULL, made_from = NULL, change = $1 + gone.place
             FROM (SELECT key, ROW_NUMBER() OVER (ORDER BY key) AS place FROM records WHERE key IN ({})) gone
             WHERE records.key = gone.key",
            placeholders(2, keys.len())
        );
        sql!(update, head).bind_all(keys).run(self.db()).await?;
        self.last_change = Some(head + keys.len() as i64);
        Ok(())
    }

    async fn hand_over_tombstones(&mut self, project: ProjectKey) -> Result<()> {
        let org = "INSERT INTO orgs (id, name) VALUES ($1, '') ON CONFLICT DO NOTHING";
        sql!(org, REMOVED).run(self.db()).await?;
        let keeper = "INSERT INTO projects (key, org, id, name, origin) VALUES ($1, $2, $2, '', $3)
                      ON CONFLICT DO NOTHING";
        sql!(keeper, REMOVED_KEY, REMOVED, Origin::Native.name()).run(self.db()).await?;
        let update = "UPDATE records SET project = $2 WHERE project = $1";
        sql!(update, project, REMOVED_KEY).run(self.db()).await.map(drop)
    }
}

fn is_from_acc(body: &str) -> bool {
    #[derive(Deserialize)]
    struct Sourced {
        source: Source,
    }
    serde_json::from_str(body).is_ok_and(|record: Sourced| record.source == Source::Acc)
}
