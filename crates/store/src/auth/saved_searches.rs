//! Searches that a person has kept under a name. They go with the person or the organization.

use omnisearch_core::{OrgId, PersonId};

use crate::db::secret::random_hex;
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::Result;

#[derive(Clone, Debug, PartialEq, Eq, sqlx_macros::FromRow)]
#[non_exhaustive]
pub struct SavedSearch {
    pub id: String,
    pub org: String,
    pub name: String,
    pub query: String,
}

impl Store {
    /// By name, in any case.
    pub async fn saved_searches(&self, person: PersonId) -> Result<Vec<SavedSearch>> {
        let query = "SELECT id, org, name, query FROM saved_searches WHERE person = $1";
        let mut searches: Vec<SavedSearch> = sql!(query, person).all(&self.pool).await?;
        // The two databases sort text differently.
        searches.sort_by_cached_key(|search| (search.name.to_lowercase(), search.id.clone()));
        Ok(searches)
    }
}

impl Tx {
    /// Replaces one of the same name in that organization. Gives None, and saves nothing, if the
    /// person has `most` others.
    pub async fn save_search(
        &mut self,
        person: PersonId,
        org: &OrgId,
        name: &str,
        query: &str,
        most: usize,
    ) -> Result<Option<SavedSearch>> {
        let others = "SELECT COUNT(*) FROM saved_searches WHERE person = $1 AND NOT (org = $2 AND name = $3)";
        if sql!(others, person, org, name).number(self.db()).await? >= most as i64 {
            return Ok(None);
        }
        let upsert = "INSERT INTO saved_searches (id, person, org, name, query)
                      VALUES ($1, $2, $3, $4, $5)
                      ON CONFLICT (person, org, name) DO UPDATE SET query = $5
                      RETURNING id, org, name, query";
        sql!(upsert, random_hex::<8>()?, person, org, name, query).first(self.db()).await
    }

    /// False if the person has no such search.
    pub async fn delete_saved_search(&mut self, person: PersonId, id: &str) -> Result<bool> {
        let delete = "DELETE FROM saved_searches WHERE person = $1 AND id = $2";
        Ok(sql!(delete, person, id).run(self.db()).await? > 0)
    }
}
