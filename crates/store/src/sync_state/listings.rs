//! How far each person's listing of each module has got.

use jiff::Timestamp;
use omnisearch_core::PersonId;

use super::attention::id_list;
use super::conditions::{ListingCondition, any_of};
use crate::auth::subjects::Subject;
use crate::catalog::projects::{Scope, ScopeRow};
use crate::db::sql::{sql, stored_names, time};
use crate::db::{Store, Tx};
use crate::error::Result;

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

/// A listing, with what is known of its person.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FoundListing {
    pub listing: Listing,
    /// The last full pass for which the person's projects have been discovered.
    pub pass: i64,
    pub active_at: Timestamp,
    pub searched_at: Timestamp,
    pub is_service_account: bool,
    /// When sync last met a change in this scope to an item that the person had no grant to.
    pub news_at: Timestamp,
    /// When it last met any change here.
    pub edit_at: Timestamp,
}

const SELECT: &str = "
    SELECT l.person, l.project, l.module, l.state, l.error, l.cursor, l.served, l.attempted_at,
           l.checked_at, l.succeeded_at, l.retry_at, l.failures, c.discovered, p.active_at,
           p.searched_at, p.subject, l.news_at, l.edit_at
    FROM listings l JOIN connections c ON c.person = l.person JOIN people p ON p.id = l.person";

#[derive(sqlx_macros::FromRow)]
struct ListingRow {
    person: i64,
    #[sqlx(flatten)]
    scope: ScopeRow,
    state: String,
    error: Option<String>,
    cursor: String,
    served: i64,
    attempted_at: i64,
    checked_at: i64,
    succeeded_at: Option<i64>,
    retry_at: i64,
    failures: i64,
    discovered: i64,
    active_at: i64,
    searched_at: i64,
    subject: Option<String>,
    news_at: i64,
    edit_at: i64,
}

fn listing(row: ListingRow) -> Listing {
    Listing {
        person: PersonId(row.person),
        scope: row.scope.into(),
        state: ListingState::from_name(&row.state),
        error: row.error,
        cursor: row.cursor,
        served: row.served,
        attempted_at: time(row.attempted_at),
        checked_at: time(row.checked_at),
        succeeded_at: row.succeeded_at.map(time),
        retry_at: time(row.retry_at),
        failures: row.failures as u32,
    }
}

impl Store {
    pub async fn listings(&self, person: PersonId) -> Result<Vec<Listing>> {
        let query = format!("{SELECT} WHERE l.person = $1 ORDER BY l.project, l.module");
        Ok(sql!(query, person).all(&self.pool).await?.into_iter().map(listing).collect())
    }

    /// The listings of everyone who is connected.
    pub async fn all_listings(&self) -> Result<Vec<Listing>> {
        let query = format!("{SELECT} WHERE c.state = 'connected' ORDER BY l.project, l.module");
        Ok(sql!(query).all(&self.pool).await?.into_iter().map(listing).collect())
    }

    /// The listings of connected people that meet every condition of any one rule. Those attempted
    /// longest ago come first.
    pub async fn listings_meeting(
        &self,
        rules: &[&[ListingCondition]],
    ) -> Result<Vec<FoundListing>> {
        let (filter, times) = any_of(rules);
        self.listings_where(&filter, times).await
    }

    /// The listings that were last attempted by `attempted_by`, of those `people` who are not active.
    pub async fn idle_listings_of(
        &self,
        people: &[PersonId],
        active_since: Timestamp,
        attempted_by: Timestamp,
    ) -> Result<Vec<FoundListing>> {
        if people.is_empty() {
            return Ok(Vec::new());
        }
        let people = id_list(std::collections::BTreeSet::from_iter(people.iter().copied()));
        let filter = format!(
            "p.active_at < $1 AND l.attempted_at <= $2 AND l.retry_at = 0 AND l.person IN ({people})"
        );
        self.listings_where(&filter, vec![active_since, attempted_by]).await
    }

    /// The people whose last listing of `scope` ended well.
    pub async fn working_listers(&self, scope: &Scope) -> Result<Vec<PersonId>> {
        let query =
            "SELECT person FROM listings WHERE project = $1 AND module = $2 AND state = 'ok'";
        let rows: Vec<(i64,)> = sql!(query, scope.project, &scope.module).all(&self.pool).await?;
        Ok(rows.into_iter().map(|(person,)| PersonId(person)).collect())
    }

    /// `filter` is SQL over listings `l`, connections `c` and people `p`, and binds `times`.
    pub(crate) async fn listings_where(
        &self,
        filter: &str,
        times: Vec<Timestamp>,
    ) -> Result<Vec<FoundListing>> {
        let query = format!(
            "{SELECT} WHERE c.state = 'connected' AND ({filter})
             ORDER BY l.attempted_at, l.person, l.project, l.module"
        );
        let rows = sql!(query).bind_all(times).all(&self.pool).await?;
        let found = |row: ListingRow| FoundListing {
            pass: row.discovered,
            active_at: time(row.active_at),
            searched_at: time(row.searched_at),
            is_service_account: row.subject.as_deref().map(Subject::parse)
                == Some(Subject::ServiceAccount),
            news_at: time(row.news_at),
            edit_at: time(row.edit_at),
            listing: listing(row),
        };
        Ok(rows.into_iter().map(found).collect())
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
