//! How the server tells sync who is waiting. It goes through the store, since another server may
//! be the one that syncs.

use std::time::Duration;

use omnisearch_core::{PersonId, RecordId};

use crate::engine::Engine;
use crate::fault::Result;

/// Typing sends a search for each key, and one note serves them all.
const SEARCH_GRAIN: Duration = Duration::from_secs(2);

impl Engine {
    /// Has the person's own issues, RFIs and submittals looked at within seconds.
    pub async fn note_search(&self, person: PersonId) -> Result<()> {
        let (context, now) = (&self.0, self.0.clock.now());
        if now < context.store.searched_at(person).await? + SEARCH_GRAIN {
            return Ok(());
        }
        let mut tx = context.store.write().await?;
        tx.mark_searching(person, now).await?;
        tx.commit().await?;
        context.nudge.notify_one();
        Ok(())
    }

    /// Has the record's details fetched next, if they are still to come. Call it only for someone
    /// who may see the record.
    pub async fn note_opening(&self, record: &RecordId) -> Result<()> {
        let context = &self.0;
        let Some(item) = context.store.item_lacking_details(record).await? else { return Ok(()) };
        let mut tx = context.store.write().await?;
        tx.mark_opened(item, context.clock.now()).await?;
        tx.commit().await?;
        context.nudge.notify_one();
        Ok(())
    }
}
