//! Taking jobs under leases that their holders renew.

use std::time::Duration;

use omnisearch_core::RecordKey;
use omnisearch_store::{JobKind, LeasedJobs};

use crate::slow_work::{key, plan, with_titles};
use crate::*;

const KIND: JobKind = JobKind::Meaning;
const LAPSE: &str = "UPDATE jobs SET leased_until = 0 RETURNING record";
const ATTEMPTS: &str = "SELECT MAX(attempts) FROM jobs";

async fn lease(store: &Store, most: u32) -> Option<LeasedJobs> {
    store.lease_jobs(KIND, most).await.unwrap()
}

async fn held(store: &Store, jobs: &LeasedJobs) -> Vec<RecordKey> {
    store.write().await.unwrap().still_held(jobs).await.unwrap()
}

#[tokio::test]
async fn servers_that_ask_at_once_get_each_job_once() {
    let (fixture, _) = with_titles(&["leak"; 24]).await;
    let take_all = async || {
        let (store, mut taken) = (fixture.again().await.unwrap(), Vec::new());
        while let Some(jobs) = lease(&store, 2).await {
            assert!(jobs.records().len() <= 2);
            taken.extend_from_slice(jobs.records());
        }
        taken
    };
    let (first, second, third) = tokio::join!(take_all(), take_all(), take_all());
    let mut all = [first, second, third].concat();
    assert_eq!(all.len(), 24);
    all.sort();
    all.dedup();
    assert_eq!(all.len(), 24);
}

#[tokio::test]
async fn a_job_that_is_being_stored_is_passed_over_and_on_postgres_no_writer_is_waited_for() {
    let (fixture, _) = with_titles(&["one two", "one"]).await;
    let (first, second) = (&fixture.store, &fixture.again().await.unwrap());
    let [a, b] = [key(first, "a").await, key(first, "b").await];
    let late = lease(first, 1).await.unwrap();
    if first.is_shared() {
        fixture.peek(LAPSE).await;
    }
    let mut storing = first.write().await.unwrap();
    assert_eq!(storing.still_held(&late).await.unwrap(), [a]);
    let _storing = first.is_shared().then_some(storing);
    assert_eq!(lease(second, 2).await.unwrap().records(), [b]);
}

#[tokio::test]
async fn a_living_holder_renews_its_lease_even_while_another_writes_to_postgres() {
    let (fixture, _) = with_titles(&["leak"]).await;
    let (first, second) = (&fixture.store, &fixture.again().await.unwrap());
    let _jobs = lease(first, 1).await.unwrap();
    fixture.peek(LAPSE).await;
    let _writing = first.is_shared().then_some(first.write().await.unwrap());
    while fixture.peek("SELECT leased_until FROM jobs").await == 0 {
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    assert!(lease(second, 1).await.is_none());
}

#[tokio::test]
async fn a_holder_loses_what_another_has_taken_or_has_been_queued_anew() {
    let (fixture, project) = with_titles(&["one two three", "one two", "one"]).await;
    let (first, second) = (&fixture.store, &fixture.again().await.unwrap());
    let [a, b, c] = [key(first, "a").await, key(first, "b").await, key(first, "c").await];
    let slow = lease(first, 3).await.unwrap();
    assert_eq!(slow.records(), [a, b, c]);
    fixture.peek(LAPSE).await;
    assert_eq!(lease(second, 3).await.unwrap().records(), [a], "one that was tried comes alone");
    put(first, project, "b", "changed").await;
    plan(first).await;
    assert_eq!(held(first, &slow).await, [c]);
}

#[tokio::test]
async fn a_job_that_ends_each_of_its_servers_is_set_aside_and_the_next_is_taken() {
    let (fixture, _) = with_titles(&["one two", "one"]).await;
    let store = &fixture.store;
    let [a, b] = [key(store, "a").await, key(store, "b").await];
    let mut taken = Vec::new();
    for _ in 0..6 {
        taken.extend_from_slice(lease(store, 1).await.unwrap().records());
        fixture.peek(LAPSE).await;
    }
    assert_eq!(taken, [a, a, a, a, a, b]);
    assert!(store.why_set_aside(KIND).await.unwrap().unwrap().contains("stopped"));
}

#[tokio::test]
async fn a_clean_stop_frees_only_its_own_jobs_and_costs_them_no_attempt() {
    let (fixture, _) = with_titles(&["one two", "one"]).await;
    let (first, second) = (&fixture.store, &fixture.again().await.unwrap());
    let (own, others) = (lease(first, 1).await.unwrap(), lease(second, 1).await.unwrap());
    first.announce_worker(true, 2, 1).await.unwrap();
    assert_eq!(second.other_workers().await.unwrap().readers, 2);

    first.give_back_leases().await.unwrap();
    assert_eq!(second.other_workers().await.unwrap().processes, 0);
    assert_eq!(held(second, &others).await, others.records());
    assert!(lease(&second.clone().without_slow_work(), 2).await.is_none());
    assert_eq!(lease(second, 2).await.unwrap().records(), own.records());
    assert_eq!(fixture.peek(ATTEMPTS).await, 1);
}
