//! What a report of sync's progress reads. Each is one statement, however many projects there are.

use std::collections::HashMap;

use jiff::Timestamp;
use omnisearch_core::{PersonId, ProjectKey};
use roaring::RoaringBitmap;

use super::details::Backlog;
use crate::access::grants::decode;
use crate::catalog::projects::{Scope, ScopeRow};
use crate::db::Store;
use crate::db::sql::{Statement, placeholders, sql, time};
use crate::error::{Error, Result};

/// One person's grants in one scope.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Holding {
    pub live: RoaringBitmap,
    pub expired: RoaringBitmap,
}

#[derive(sqlx_macros::FromRow)]
struct GenerationRow {
    person: i64,
    #[sqlx(flatten)]
    scope: ScopeRow,
    confirmed_at: i64,
    keys: Vec<u8>,
}

#[derive(sqlx_macros::FromRow)]
struct QueuedRow {
    #[sqlx(flatten)]
    scope: ScopeRow,
    has_failed: i64,
    keys: String,
}

/// `query` must be able to take a `WHERE` on its column `person`.
fn of_person(query: &str, person: Option<PersonId>) -> Statement {
    match person {
        Some(person) => sql!(format!("{query} WHERE person = $1"), person),
        None => sql!(query),
    }
}

impl Store {
    /// Of one person, or with None of everyone. A grant is live if it was confirmed after `live_since`.
    pub async fn holdings(
        &self,
        person: Option<PersonId>,
        live_since: Timestamp,
    ) -> Result<HashMap<(PersonId, Scope), Holding>> {
        let query = "SELECT person, project, module, confirmed_at, keys FROM grants";
        let rows: Vec<GenerationRow> = of_person(query, person).all(&self.pool).await?;
        let mut holdings = HashMap::<_, Holding>::new();
        for row in rows {
            let holding = holdings.entry((PersonId(row.person), row.scope.into())).or_default();
            let is_live = time(row.confirmed_at) > live_since;
            *if is_live { &mut holding.live } else { &mut holding.expired } |= decode(&row.keys)?;
        }
        Ok(holdings)
    }

    /// The edition of each tree whose rights one person, or with None each person, has asked for.
    pub async fn editions_reached(
        &self,
        person: Option<PersonId>,
    ) -> Result<HashMap<(PersonId, ProjectKey), i64>> {
        let query = "SELECT person, l.project, l.tree_edition FROM listings l
                     JOIN trees t ON t.project = l.project AND l.module = 'files'";
        let rows: Vec<(i64, i64, i64)> = of_person(query, person).all(&self.pool).await?;
        let entry =
            |(person, project, edition)| ((PersonId(person), ProjectKey(project as u32)), edition);
        Ok(rows.into_iter().map(entry).collect())
    }

    /// As [`Store::backlog`], for each scope of `projects` that has one.
    pub async fn backlogs_in(&self, projects: &[ProjectKey]) -> Result<HashMap<Scope, Backlog>> {
        if projects.is_empty() {
            return Ok(HashMap::new());
        }
        // A first sync queues every item, and a row for each would cost far more than finding them.
        let query = format!(
            "SELECT project, module, CAST(CASE WHEN details_failures > 0 THEN 1 ELSE 0 END AS BIGINT) AS has_failed,
                 string_agg(CAST(key AS TEXT), ' ') AS keys
             FROM acc_items WHERE project IN ({}) AND details_due > 0 AND details_due < 3
             GROUP BY project, module, has_failed",
            placeholders(1, projects.len())
        );
        let rows: Vec<QueuedRow> = sql!(query).bind_all(projects).all(&self.pool).await?;
        let mut backlogs = HashMap::<_, Backlog>::new();
        for QueuedRow { scope, has_failed, keys } in rows {
            let backlog = backlogs.entry(scope.into()).or_default();
            let side = if has_failed == 0 { &mut backlog.waiting } else { &mut backlog.failed };
            for key in keys.split(' ') {
                side.insert(key.parse().map_err(|_| Error::Damaged("item"))?);
            }
        }
        Ok(backlogs)
    }
}
