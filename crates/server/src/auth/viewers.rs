//! Each person's access, kept in memory for as long as the store says that it is current.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use jiff::Timestamp;
use moka::sync::Cache;
use omnisearch_core::{Code, OrgId, PersonId};
use omnisearch_store::{Access, OrgAccess, Person};

use crate::app::App;
use crate::error::Result;

pub(crate) struct Viewers {
    views: Cache<PersonId, Arc<View>>,
    loaded: AtomicU64,
}

pub(crate) struct View {
    pub access: Access,
    /// Unique to this person and this state of their access, so cached answers are keyed by it.
    pub serial: u64,
    version: i64,
}

impl Viewers {
    pub(crate) fn new() -> Self {
        let views =
            Cache::builder().max_capacity(10_000).time_to_idle(Duration::from_secs(3600)).build();
        Self { views, loaded: AtomicU64::new(0) }
    }

    /// `person` was read for this request, so a revocation counts from the next one on.
    pub(super) async fn of(&self, app: &App, person: &Person, is_admin: bool) -> Result<Arc<View>> {
        let now = Timestamp::now();
        let is_current = |view: &Arc<View>| {
            view.version == person.access_version && now < view.access.valid_until
        };
        if let Some(view) = self.views.get(&person.id).filter(is_current) {
            return Ok(view);
        }
        let view = Arc::new(View {
            access: app.store.access(person, is_admin, app.config.access, now).await?,
            serial: self.loaded.fetch_add(1, Ordering::Relaxed),
            version: person.access_version,
        });
        self.views.insert(person.id, view.clone());
        Ok(view)
    }
}

impl View {
    /// An unknown organization gets the same answer as a closed one.
    pub(crate) fn org(&self, id: &OrgId) -> Result<&OrgAccess> {
        let refusal = "You have no access to this organization. GET /organizations lists yours.";
        self.access.orgs.get(id).ok_or_else(|| Code::Forbidden.because(refusal).into())
    }
}
