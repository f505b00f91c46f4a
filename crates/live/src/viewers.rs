//! Each person's access, kept in memory for as long as the store says that it is current.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use jiff::Timestamp;
use moka::sync::Cache;
use omnisearch_core::{Code, OrgId, PersonId};
use omnisearch_store::{Access, AccessPolicy, LogEnd, OrgAccess, Person, Store};

use crate::error::{Error, Pointer, Result};

/// Memory for everyone's grants and projects. Beyond it, some are read from the store again.
const CAPACITY_BYTES: u64 = 256 << 20;
/// About what a view takes apart from its grants, and what each of its projects adds.
const VIEW_BYTES: usize = 2048;
const PROJECT_BYTES: usize = 192;
const IDLE: Duration = Duration::from_secs(3600);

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
        let weigh = |_: &PersonId, view: &Arc<View>| view.bytes().try_into().unwrap_or(u32::MAX);
        let views =
            Cache::builder().max_capacity(CAPACITY_BYTES).weigher(weigh).time_to_idle(IDLE).build();
        Self { store, policy, views, loaded: AtomicU64::new(0) }
    }

    pub(crate) async fn of(
        &self,
        Reader { person, is_admin, .. }: Reader<'_>,
    ) -> Result<Arc<View>> {
        let now = Timestamp::now();
        let known = self.views.get(&person.id);
        if let Some(view) = &known
            && view.version == person.access_version
            && now < view.access.valid_until
        {
            return Ok(view.clone());
        }
        let mut access = self.store.access(person, is_admin, self.policy, now).await?;
        // A version also moves for what may be nothing to this person, such as a new project.
        let serial = match known {
            Some(known) if reuse_viewers(&mut access, &known.access) => known.serial,
            _ => self.loaded.fetch_add(1, Ordering::Relaxed),
        };
        let view = Arc::new(View { access, serial, version: person.access_version });
        self.views.insert(person.id, view.clone());
        Ok(view)
    }
}

/// Puts each viewer that has not changed back in `access`, since the index keeps its filters by
/// viewer. True if that is all of them.
fn reuse_viewers(access: &mut Access, earlier: &Access) -> bool {
    let mut reused = 0;
    for (id, org) in &mut access.orgs {
        if let Some(same) = earlier.orgs.get(id).filter(|earlier| earlier.viewer == org.viewer) {
            org.viewer = same.viewer.clone();
            reused += 1;
        }
    }
    reused == access.orgs.len() && reused == earlier.orgs.len()
}

impl View {
    fn bytes(&self) -> usize {
        let of_org = |OrgAccess { viewer, .. }: &OrgAccess| {
            viewer.grants.serialized_size() + viewer.projects.len() * PROJECT_BYTES
        };
        VIEW_BYTES + self.access.orgs.values().map(of_org).sum::<usize>()
    }

    /// An unknown organization gets the same answer as a closed one.
    pub fn org(&self, id: &OrgId) -> Result<&OrgAccess> {
        let refusal = || Code::Forbidden.because("You have no access to this organization.");
        self.access
            .orgs
            .get(id)
            .ok_or_else(|| Error::pointing_to(Pointer::Organizations, refusal()))
    }
}

#[cfg(test)]
mod tests {
    use omnisearch_core::{Email, ProjectId, ProjectKey, Viewer};
    use omnisearch_store::{Scope, SecretKey, Subject};

    use super::*;

    struct Site {
        viewers: Viewers,
        _folder: tempfile::TempDir,
    }

    impl Site {
        async fn new() -> Self {
            let folder = tempfile::tempdir().unwrap();
            let key = SecretKey::from_base64(&SecretKey::generate().unwrap()).unwrap();
            let url = Store::sqlite_url(&folder.path().join("db"));
            let policy = AccessPolicy { grant_ttl: IDLE, open_narrow_parts: false };
            let viewers = Viewers::new(Store::open(&url, key).await.unwrap(), policy);
            Self { viewers, _folder: folder }
        }

        async fn put_project(&self, id: &str, members: &[&str]) -> ProjectKey {
            let mut tx = self.viewers.store.write().await.unwrap();
            let org = tx.put_native_org(&OrgId::new("acme"), "Acme").await.unwrap();
            let (key, now) = (ProjectId::new(id), Timestamp::now());
            let key = tx.put_native_project(&org, &key, id, None, now).await.unwrap();
            let members = Vec::from_iter(members.iter().copied().map(address));
            tx.list_members(key, &members, true).await.unwrap();
            tx.commit().await.unwrap();
            key
        }

        async fn person(&self, name: &str) -> Person {
            let mut tx = self.viewers.store.write().await.unwrap();
            let id = tx.provide_for(&Subject::Email(address(name))).await.unwrap();
            tx.commit().await.unwrap();
            self.viewers.store.person(id).await.unwrap().unwrap()
        }

        async fn grant(&self, name: &str, project: ProjectKey, listed: &[u32], revoked: &[u32]) {
            let (person, now) = (self.person(name).await.id, Timestamp::now());
            let (scope, since) = (Scope { project, module: "rfis".into() }, Timestamp::UNIX_EPOCH);
            let (listed, revoked) = (listed.iter().collect(), revoked.iter().collect());
            let mut tx = self.viewers.store.write().await.unwrap();
            tx.confirm_membership(person, project, now, since).await.unwrap();
            tx.update_grants(person, &scope, (&listed, now), &revoked, since).await.unwrap();
            tx.commit().await.unwrap();
        }

        async fn view(&self, name: &str) -> (Arc<Viewer>, u64) {
            let person = self.person(name).await;
            let view = self.viewers.of(Reader::new(&person, false)).await.unwrap();
            (view.access.orgs[&OrgId::new("acme")].viewer.clone(), view.serial)
        }
    }

    fn address(name: &str) -> Email {
        Email::new(&format!("{name}@example.com")).unwrap()
    }

    #[tokio::test]
    async fn a_change_makes_a_new_viewer_only_for_those_whose_access_it_changes() {
        let site = Site::new().await;
        let yard = site.put_project("yard", &["kim", "lee"]).await;
        let depot = site.put_project("depot", &["kim", "lee"]).await;
        let (kim, lee) = (site.view("kim").await, site.view("lee").await);

        site.put_project("depot", &["kim"]).await;
        site.put_project("annex", &[]).await;
        let (same_kim, new_lee) = (site.view("kim").await, site.view("lee").await);
        assert!(Arc::ptr_eq(&kim.0, &same_kim.0));
        assert_eq!(kim.1, same_kim.1);
        assert_eq!(Vec::from_iter(new_lee.0.projects.keys().copied()), [yard]);
        assert_ne!(lee.1, new_lee.1);

        site.grant("kim", yard, &[1, 3, 5], &[]).await;
        site.grant("kim", depot, &[2, 4, 70_000], &[]).await;
        let granted = site.view("kim").await;
        assert_eq!(Vec::from_iter(&granted.0.grants), [1, 2, 3, 4, 5, 70_000]);

        site.grant("kim", yard, &[], &[3]).await;
        let revoked = site.view("kim").await;
        assert_eq!(Vec::from_iter(&revoked.0.grants), [1, 2, 4, 5, 70_000]);
        assert_ne!(granted.1, revoked.1);
        assert!(Arc::ptr_eq(&new_lee.0, &site.view("lee").await.0));
    }
}
