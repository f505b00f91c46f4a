//! When a person's projects and lists are asked for again.
//!
//! Each line of a table below is one reason, and holds when all of its conditions do. A pass that
//! someone has asked for starts at once. Everything else waits for the time to retry that its last
//! attempt left.

use jiff::Timestamp;
use omnisearch_core::{PersonId, ProjectKey};
use omnisearch_store::{DiscoveryCondition, FoundListing, ListingCondition, Store};

use crate::fault::Result;
use crate::settings::{Settings, ago};

/// The people whose projects should be listed now, each with when they were last active.
pub(super) async fn discoveries(
    store: &Store,
    settings: &Settings,
    now: Timestamp,
) -> Result<Vec<(PersonId, Timestamp)>> {
    use DiscoveryCondition::*;
    let may_retry = MayRetryBy(now);
    let is_active = PersonActiveSince(settings.active_since(now));
    let check_is_due = DiscoveredBy(ago(now, settings.check_period()));
    let idle_check_is_due = DiscoveredBy(ago(now, settings.idle_check_period()));
    let reasons: [&[_]; _] = [
        // A requested pass waits for the one before it, so that repeated requests become one.
        &[PassRequested, LastPassServed],
        &[NoPassRequested, may_retry, Failed],
        &[NoPassRequested, may_retry, idle_check_is_due],
        &[NoPassRequested, may_retry, is_active, check_is_due],
        &[NoPassRequested, may_retry, OfServiceAccount, check_is_due],
    ];
    Ok(store.people_meeting(&reasons).await?)
}

/// The listings that should be read now, the one that has waited longest first.
pub(super) async fn listings(
    store: &Store,
    settings: &Settings,
    now: Timestamp,
) -> Result<Vec<FoundListing>> {
    use ListingCondition::*;
    let may_retry = MayRetryBy(now);
    let is_active = PersonActiveSince(settings.active_since(now));
    let poll_is_due = AttemptedBy(ago(now, settings.poll_period()));
    let has_rested = AttemptedBy(ago(now, settings.shortest_poll_period()));
    let check_is_due = CheckedBy(ago(now, settings.check_period()));
    let early_check_is_due = CheckedBy(ago(now, settings.early_check_period()));
    let idle_check_is_due = CheckedBy(ago(now, settings.idle_check_period()));
    let reasons: [&[_]; _] = [
        &[OwesPass],
        &[may_retry, Failed],
        &[may_retry, idle_check_is_due],
        // The service account is checked as often as an active person, whether or not it is used.
        &[may_retry, OfServiceAccount, check_is_due],
        // An active person's poll becomes a check when one is due.
        &[may_retry, is_active, poll_is_due],
        &[may_retry, is_active, Hinted],
        &[may_retry, BehindTree],
        // Polls that come early must not put the check off.
        &[may_retry, IsWorkingList, is_active, has_rested, early_check_is_due],
        &[may_retry, IsWorkingList, is_active, has_rested, ChangedMeanwhile],
        &[may_retry, IsWorkingList, has_rested, SearchedSince(settings.searching_since(now))],
    ];
    Ok(store.listings_meeting(&reasons).await?)
}

/// The projects whose references should be read now: as often as their busiest member's access.
pub(super) async fn references(
    store: &Store,
    settings: &Settings,
    now: Timestamp,
) -> Result<Vec<ProjectKey>> {
    let while_active = (settings.active_since(now), ago(now, settings.check_period()));
    let while_idle = ago(now, settings.idle_check_period());
    Ok(store.projects_wanting_links(now, while_active, while_idle).await?)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use omnisearch_core::{OrgId, ProjectId};
    use omnisearch_store::{ConnectionState, Due, Scope, SecretKey, Subject};

    use super::*;

    /// The released queries state the same rules in SQL of their own, but for those on working lists.
    #[tokio::test]
    async fn the_rules_choose_what_the_released_queries_do() {
        let folder = tempfile::tempdir().unwrap();
        let key = SecretKey::from_base64(&SecretKey::generate().unwrap()).unwrap();
        let store = Store::open(&Store::sqlite_url(&folder.path().join("db")), key).await.unwrap();
        let settings = Settings::default();
        let now = Timestamp::from_second(1_800_000_000).unwrap();
        let due = Due {
            now,
            active_since: settings.active_since(now),
            active_poll: ago(now, settings.poll_period()),
            active_check: ago(now, settings.check_period()),
            idle_check: ago(now, settings.idle_check_period()),
        };
        // Every time is on a boundary or just after it.
        let boundaries = [now, due.active_since, due.active_poll, due.active_check, due.idle_check];
        let mut random = fastrand::Rng::with_seed(1);
        let mut times = random.fork();
        let mut any_time =
            || times.choice(boundaries).unwrap() + Duration::from_micros(times.u64(0..2));

        let mut tx = store.write().await.unwrap();
        let org = tx.put_native_org(&OrgId::new("acme"), "Acme").await.unwrap();
        let yard = ProjectId::new("yard");
        let project = tx.put_native_project(&org, &yard, "Yard", None, now).await.unwrap();
        let scope = Scope { project, module: "issues".to_owned() };
        for subject in [Subject::ServiceAccount, Subject::Admin] {
            let person = tx.provide_for(&subject).await.unwrap();
            tx.set_connection(person, ConnectionState::Connected, None).await.unwrap();
            tx.request_pass(person).await.unwrap();
            tx.add_listing(person, &scope).await.unwrap();
        }
        tx.commit().await.unwrap();

        let mut counts_seen = std::collections::BTreeSet::new();
        for _ in 0..400 {
            let all = store.all_listings().await.unwrap();
            let mut tx = store.write().await.unwrap();
            tx.put_hint(&yard, "issues", "one", false, any_time()).await.unwrap();
            for mut listing in all {
                let pass = i64::from(random.u8(0..4) > 0);
                let retry_at = (random.u8(0..4) == 0).then(&mut any_time);
                tx.end_discovery(listing.person, pass, any_time(), retry_at, None).await.unwrap();
                tx.mark_active(listing.person, any_time()).await.unwrap();
                listing.served = pass - i64::from(random.u8(0..4) == 0);
                listing.failures = u32::from(random.u8(0..4) == 0);
                listing.attempted_at = any_time();
                listing.checked_at = any_time();
                listing.retry_at = any_time();
                tx.save_listing(&listing).await.unwrap();
            }
            tx.commit().await.unwrap();

            let people = discoveries(&store, &settings, now).await.unwrap();
            let people =
                Vec::from_iter(people.into_iter().map(|(id, at)| (id, at >= due.active_since)));
            assert_eq!(people, store.due_discoveries(&due).await.unwrap());
            let found = listings(&store, &settings, now).await.unwrap();
            let released = store.due_listings(&due).await.unwrap();
            assert_eq!(
                Vec::from_iter(found.iter().map(|found| &found.listing)),
                Vec::from_iter(released.iter().map(|due| &due.listing))
            );
            counts_seen.insert((people.len(), found.len()));
        }
        assert_eq!(counts_seen.len(), 9, "none, one and both were due in every combination");
    }
}
