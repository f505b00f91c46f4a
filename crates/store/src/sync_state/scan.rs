//! Looking through a scope's items while others go on writing.

use super::items::{Item, SELECT, items};
use crate::catalog::projects::Scope;
use crate::db::Store;
use crate::db::sql::sql;
use crate::error::Result;

impl Store {
    /// Pass the last `acc_id` of one batch to get the next.
    pub async fn items_after(&self, scope: &Scope, acc_id: &str, limit: u32) -> Result<Vec<Item>> {
        let query = format!("{SELECT} AND acc_id > $3 ORDER BY acc_id LIMIT $4");
        Ok(items(sql!(query, scope.project, &scope.module, acc_id, limit).all(&self.pool).await?))
    }
}
