//! Each person's access, kept in memory for as long as the store says that it is current.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use jiff::Timestamp;
use moka::sync::Cache;
use omnisearch_core::{Code, OrgId, PersonId};
use omnisearch_store::{Access, AccessPolicy, LogEnd, OrgAccess, Person, Store};

use crate::error::{Error, Pointer, Result};

/// Who is searching or reading.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'a> {
    pub(crate) person: &'a Person,
    is_admin: bool,
    pub(crate) log_end: Option<&'a LogEnd>,
}

impl<'a> Reader<'a> {
    /// `person` must have been read for this request, so that a revocation counts from the next one on.
    pub fn new(person: &'a Person, is_admin: bool) -> Self {
        Self { person, is_admin, log_end: None }
    }

    /// Where the change log ended when the person was read, which can spare a search from asking.
    pub fn read_at(self, log_end: &'a LogEnd) -> Self {
        Self { log_end: Some(log_end), ..self }
    }
}

pub(crate) struct Viewers {
    store: Store,
    policy: AccessPolicy,
    views: Cache<PersonId, Arc<View>>,
    loaded: AtomicU64,
}

/// What one person may see.
pub struct View {
    pub access: Access,
    /// Unique to this person and this state of their access, so cached answers are keyed by it.
    pub(crate) serial: u64,
    version: i64,
}

impl Viewers {
    pub(crate) fn new(store: Store, policy: AccessPolicy) -> Self {
        let views =
            Cache::builder().max_capacity(10_000).time_to_idle(Duration::from_secs(3600)).build();
        Self { store, policy, views, loaded: AtomicU64::new(0) }
    }

    pub(crate) async fn of(
        &self,
        Reader { person, is_admin, .. }: Reader<'_>,
    ) -> Result<Arc<View>> {
        let now = Timestamp::now();
        let is_current = |view: &Arc<View>| {
            view.version == person.access_version && now < view.access.valid_until
        };
        if let Some(view) = self.views.get(&person.id).filter(is_current) {
            return Ok(view);
        }
        let view = Arc::new(View {
            access: self.store.access(person, is_admin, self.policy, now).await?,
            serial: self.loaded.fetch_add(1, Ordering::Relaxed),
            version: person.access_version,
        });
        self.views.insert(person.id, view.clone());
        Ok(view)
    }
}

impl View {
    /// An unknown organization gets the same answer as a closed one.
    pub fn org(&self, id: &OrgId) -> Result<&OrgAccess> {
        let refusal = || Code::Forbidden.because("You have no access to this organization.");
        self.access
            .orgs
            .get(id)
            .ok_or_else(|| Error::pointing_to(Pointer::Organizations, refusal()))
    }
}
