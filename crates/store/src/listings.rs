use jiff::Timestamp;
use omnisearch_core::{PersonId, ProjectKey};

use crate::sql::{sql, stored_names, time};
use crate::{Result, Scope, Store, Tx};

stored_names! {
    ListingState {
        Pending "pending",
        Syncing "syncing",
        Ok "ok",
        Failed "failed",
        Unavailable "unavailable",
    }
}

/// One person's progress through one module of one project.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listing {
    pub person: PersonId,
    pub scope: Scope,
    pub state: ListingState,
    pub error: Option<String>,
    /// Where sync has got to, as JSON that only it reads.
    pub cursor: String,
    /// The last requested full pass that has ended here, well or badly.
    pub served: i64,
    pub attempted_at: Timestamp,
    /// When the last pass that reached the end began.
    pub checked_at: Timestamp,
    pub succeeded_at: Option<Timestamp>,
    pub retry_at: Timestamp,
    pub failures: u32,
}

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

const COLUMNS: &str = "l.person, l.project, l.module, l.state, l.error, l.cursor, l.served,
    l.attempted_at, l.checked_at, l.succeeded_at, l.retry_at, l.failures, c.discovered, p.active_at
    FROM listings l JOIN connections c ON c.person = l.person JOIN people p ON p.id = l.person";

#[rustfmt::skip]
type Row = (i64, i64, String, String, Option<String>, String, i64, i64, i64, Option<i64>, i64, i64, i64, i64);

fn listing(row: Row) -> Listing {
    Listing {
        person: PersonId(row.0),
        scope: Scope { project: ProjectKey(row.1 as u32), module: row.2 },
        state: ListingState::from_name(&row.3),
        error: row.4,
        cursor: row.5,
        served: row.6,
        attempted_at: time(row.7),
        checked_at: time(row.8),
        succeeded_at: row.9.map(time),
        retry_at: time(row.10),
        failures: row.11 as u32,
    }
}

impl Store {
    pub async fn listings(&self, person: PersonId) -> Result<Vec<Listing>> {
        let query = format!("SELECT {COLUMNS} WHERE l.person = $1 ORDER BY l.project, l.module");
        Ok(sql!(query, person).all(&self.pool).await?.into_iter().map(listing).collect())
    }

    /// The listings of everyone who is connected.
    pub async fn all_listings(&self) -> Result<Vec<Listing>> {
        let query =
            format!("SELECT {COLUMNS} WHERE c.state = 'connected' ORDER BY l.project, l.module");
        Ok(sql!(query).all(&self.pool).await?.into_iter().map(listing).collect())
    }

    /// Longest-waiting first.
    pub async fn due_listings(&self, due: &Due) -> Result<Vec<DueListing>> {
        let query = format!(
            "SELECT {COLUMNS}
             WHERE c.state = 'connected' AND (l.served < c.discovered OR l.retry_at <= $1 AND (
                 l.failures > 0 OR l.checked_at <= $2
                 OR p.subject = 'service-account' AND l.checked_at <= $5
                 OR p.active_at >= $3 AND (l.attempted_at <= $4 OR EXISTS (
                     SELECT 1 FROM hints h
                     WHERE h.project = l.project AND h.module = l.module AND h.at > l.attempted_at))))
             ORDER BY l.attempted_at, l.person, l.project, l.module"
        );
        let statement = sql!(
            query,
            due.now,
            due.idle_check,
            due.active_since,
            due.active_poll,
            due.active_check
        );
        let rows: Vec<Row> = statement.all(&self.pool).await?;
        let due_listing = |row: Row| {
            let (pass, active) = (row.12, time(row.13) >= due.active_since);
            DueListing { listing: listing(row), pass, active }
        };
        Ok(rows.into_iter().map(due_listing).collect())
    }
}

impl Tx {
    pub async fn add_listing(&mut self, person: PersonId, scope: &Scope) -> Result<()> {
        let insert = "INSERT INTO listings (person, project, module) VALUES ($1, $2, $3)
                      ON CONFLICT DO NOTHING";
        sql!(insert, person, scope.project, &scope.module).run(self.db()).await.map(drop)
    }

    /// Ends everyone's listings and grants of a module that has been turned off.
    pub async fn drop_module(&mut self, module: &str) -> Result<()> {
        sql!("DELETE FROM listings WHERE module = $1", module).run(self.db()).await?;
        if sql!("DELETE FROM grants WHERE module = $1", module).run(self.db()).await? > 0 {
            self.draw("directory").await?;
        }
        Ok(())
    }

    /// False if the listing has been dropped meanwhile: then nothing more may be granted on it.
    pub async fn save_listing(&mut self, listing: &Listing) -> Result<bool> {
        let update = "
            UPDATE listings SET state = $4, error = $5, cursor = $6, served = $7, attempted_at = $8,
                checked_at = $9, succeeded_at = $10, retry_at = $11, failures = $12
            WHERE person = $1 AND project = $2 AND module = $3";
        let statement = sql!(update, listing.person, listing.scope.project, &listing.scope.module)
            .bind(listing.state.name())
            .bind(&listing.error)
            .bind(&listing.cursor)
            .bind(listing.served)
            .bind(listing.attempted_at)
            .bind(listing.checked_at)
            .bind(listing.succeeded_at)
            .bind(listing.retry_at)
            .bind(listing.failures);
        Ok(statement.run(self.db()).await? > 0)
    }
}
