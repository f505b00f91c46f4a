//! Released API that the product itself no longer uses.

use jiff::Timestamp;
use omnisearch_core::PersonId;

use crate::db::Store;
use crate::db::sql::{sql, time};
use crate::error::Result;
use crate::sync_state::listings::{FoundListing, Listing};

/// Work last done at or before these times is due again.
#[derive(Clone, Copy, Debug)]
pub struct Due {
    pub now: Timestamp,
    pub active_since: Timestamp,
    pub active_poll: Timestamp,
    pub active_check: Timestamp,
    pub idle_check: Timestamp,
}

#[derive(Clone, Debug)]
pub struct DueListing {
    pub listing: Listing,
    /// The full pass that it must serve, if greater than `listing.served`.
    pub pass: i64,
    pub active: bool,
}

impl Store {
    /// People whose accounts and projects should be listed now, and whether each is active.
    /// A requested pass waits for the one before it, so that repeats coalesce.
    /// [`Store::people_meeting`] takes the rules from its caller instead.
    pub async fn due_discoveries(&self, due: &Due) -> Result<Vec<(PersonId, bool)>> {
        let query = "
            SELECT p.id, p.active_at FROM connections c JOIN people p ON p.id = c.person
            WHERE c.state = 'connected' AND CASE WHEN c.requested > c.discovered
                THEN NOT EXISTS (SELECT 1 FROM listings l WHERE l.person = p.id AND l.served < c.discovered)
                ELSE c.retry_at <= $1 AND (c.failures > 0 OR c.discovered_at <= $2
                    OR (p.active_at >= $3 OR p.subject = 'service-account') AND c.discovered_at <= $4) END
            ORDER BY c.discovered_at, p.id";
        let statement = sql!(query, due.now, due.idle_check, due.active_since, due.active_check);
        let rows: Vec<(i64, i64)> = statement.all(&self.pool).await?;
        Ok(rows.into_iter().map(|(id, at)| (PersonId(id), time(at) >= due.active_since)).collect())
    }

    /// Longest-waiting first. [`Store::listings_meeting`] takes the rules from its caller instead.
    pub async fn due_listings(&self, due: &Due) -> Result<Vec<DueListing>> {
        let filter = "
            l.served < c.discovered OR l.retry_at <= $1 AND (
                l.failures > 0 OR l.checked_at <= $2
                OR p.subject = 'service-account' AND l.checked_at <= $5
                OR p.active_at >= $3 AND (l.attempted_at <= $4 OR EXISTS (
                    SELECT 1 FROM hints h
                    WHERE h.project = l.project AND h.module = l.module AND h.at > l.attempted_at)))";
        let times =
            vec![due.now, due.idle_check, due.active_since, due.active_poll, due.active_check];
        let due_listing = |FoundListing { listing, pass, active_at, .. }| DueListing {
            listing,
            pass,
            active: active_at >= due.active_since,
        };
        Ok(self.listings_where(filter, times).await?.into_iter().map(due_listing).collect())
    }
}
