//! Turns memberships and grants into viewers.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_core::{Identity, OrgId, ProjectId, ProjectKey, Viewer, VisibleProject};
use roaring::{MultiOps, RoaringBitmap};

use super::grants::decode;
use crate::auth::people::Person;
use crate::catalog::projects::Org;
use crate::db::Store;
use crate::db::sql::{sql, time};
use crate::error::Result;

#[derive(Clone, Copy, Debug)]
pub struct AccessPolicy {
    /// How long a confirmation from ACC counts.
    pub grant_ttl: Duration,
    /// Lets everyone who sees an item read its narrow parts.
    pub open_narrow_parts: bool,
}

/// Everything that one person may see, at one moment.
#[derive(Clone, Debug)]
pub struct Access {
    pub orgs: BTreeMap<OrgId, OrgAccess>,
    /// When the next confirmation expires.
    pub valid_until: Timestamp,
}

#[derive(Clone, Debug)]
pub struct OrgAccess {
    pub name: String,
    /// False for an ACC account that an admin may search but has nothing in.
    pub is_listed: bool,
    pub viewer: Arc<Viewer>,
    /// Projects in which something is hidden only because its confirmation has expired.
    pub lapsed: BTreeSet<ProjectId>,
}

impl AccessPolicy {
    /// Confirmations made at or before this time have expired.
    pub fn live_since(&self, now: Timestamp) -> Timestamp {
        now.checked_sub(self.grant_ttl).unwrap_or(Timestamp::UNIX_EPOCH).max(Timestamp::UNIX_EPOCH)
    }
}

#[derive(sqlx_macros::FromRow)]
struct GrantRow {
    project: i64,
    confirmed_at: i64,
    keys: Vec<u8>,
}

impl Store {
    pub async fn access(
        &self,
        person: &Person,
        is_admin: bool,
        policy: AccessPolicy,
        now: Timestamp,
    ) -> Result<Access> {
        let live_since = policy.live_since(now);
        let mut oldest = now;
        let mut is_live = |confirmed_at: Timestamp| {
            if confirmed_at > live_since {
                oldest = oldest.min(confirmed_at);
            }
            confirmed_at > live_since
        };

        let query = "SELECT project, confirmed_at, keys FROM grants WHERE person = $1";
        let rows: Vec<GrantRow> = sql!(query, person.id).all(&self.pool).await?;
        let mut grants = BTreeMap::<ProjectKey, Vec<RoaringBitmap>>::new();
        let mut lapsed = BTreeSet::new();
        for GrantRow { project, confirmed_at, keys } in rows {
            let project = ProjectKey(project as u32);
            if is_live(time(confirmed_at)) {
                let mut keys = decode(&keys)?;
                // Adding scattered keys to a list of runs would move the list for each.
                keys.remove_run_compression();
                grants.entry(project).or_default().push(keys);
            } else {
                lapsed.insert(project);
            }
        }

        let mut orgs = BTreeMap::<OrgId, OrgAccess>::new();
        let autodesk = person.autodesk_id.as_deref().map(Identity::autodesk);
        let identities: Vec<_> = autodesk
            .into_iter()
            .chain(person.verified_email.as_ref().map(Identity::email))
            .collect();
        let empty = |org: Org, is_listed| OrgAccess {
            name: org.name,
            is_listed,
            viewer: Arc::new(Viewer {
                org: org.id,
                projects: BTreeMap::new(),
                grants: RoaringBitmap::new(),
                identities: identities.clone(),
                is_admin,
            }),
            lapsed: BTreeSet::new(),
        };
        let email = person.verified_email.as_ref().map(|email| email.as_str());
        for project in self.native_projects(email, is_admin).await? {
            let org =
                orgs.entry(project.org.id.clone()).or_insert_with(|| empty(project.org, true));
            let seen =
                VisibleProject { id: project.id, name: project.name, reads_narrow_parts: false };
            Arc::make_mut(&mut org.viewer).projects.insert(project.key, seen);
        }
        let mut granted = BTreeMap::<OrgId, Vec<RoaringBitmap>>::new();
        for membership in self.memberships(person.id).await? {
            let project = membership.project;
            let org =
                orgs.entry(project.org.id.clone()).or_insert_with(|| empty(project.org, true));
            let keys = grants.remove(&project.key);
            let visible = is_live(membership.confirmed_at) || keys.is_some();
            if !visible || lapsed.contains(&project.key) {
                org.lapsed.insert(project.id.clone());
            }
            if visible {
                let reads_narrow_parts = membership.admin_confirmed_at.is_some_and(&mut is_live)
                    || policy.open_narrow_parts;
                let viewer = Arc::make_mut(&mut org.viewer);
                granted.entry(viewer.org.clone()).or_default().extend(keys.unwrap_or_default());
                let seen =
                    VisibleProject { id: project.id, name: project.name, reads_narrow_parts };
                viewer.projects.insert(project.key, seen);
            }
        }
        // Projects' keys are interleaved, so joining them one by one would copy the whole each time.
        for (id, org) in &mut orgs {
            Arc::make_mut(&mut org.viewer).grants = granted.remove(id).unwrap_or_default().union();
        }
        if is_admin {
            for (org, is_native) in self.orgs().await? {
                orgs.entry(org.id.clone()).or_insert_with(|| empty(org, is_native));
            }
        }
        let valid_until = oldest.checked_add(policy.grant_ttl).unwrap_or(Timestamp::MAX);
        Ok(Access { orgs, valid_until })
    }
}
