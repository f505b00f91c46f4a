//! What an index that is behind the log must not show.

use omnisearch_core::RecordKey;
use omnisearch_store::Outdated;

use crate::*;

async fn key(store: &Store, id: &str) -> RecordKey {
    store.record(&RecordId::new(id)).await.unwrap().unwrap().0
}

#[tokio::test]
async fn edited_and_deleted_records_are_outdated_and_new_ones_are_not() {
    let fixture = Fixture::new().await;
    let store = &fixture.store;
    let (yard, depot) = (fixture.project("yard").await, fixture.project("depot").await);
    let mut keys = Vec::new();
    for (project, id) in [(yard, "same"), (yard, "edited"), (depot, "deleted")] {
        put(store, project, id, "old").await;
        keys.push(key(store, id).await);
    }
    let start = Outdated::new(store.log_head().await.unwrap(), keys[2]);
    put(store, yard, "new", "new").await;
    let end = store.log_end().await.unwrap();
    let outdated = store.find_outdated(&start, &end).await.unwrap();
    assert_eq!((outdated.is_empty(), outdated.known_through()), (true, end.head()));

    // The second edit hides the first from the log, after the end was read.
    put(store, yard, "edited", "once").await;
    let end = store.log_end().await.unwrap();
    put(store, yard, "edited", "twice").await;
    let outdated = store.find_outdated(&outdated, &end).await.unwrap();
    assert!(outdated.contains(keys[1]));

    let mut tx = store.write().await.unwrap();
    tx.delete_record(keys[2]).await.unwrap();
    tx.commit().await.unwrap();
    let outdated = store.find_outdated(&outdated, &store.log_end().await.unwrap()).await.unwrap();
    assert_eq!(Vec::from_iter(keys.iter().map(|key| outdated.contains(*key))), [false, true, true]);
    assert_eq!([yard, depot].map(|project| outdated.has_edits_in(project)), [true, false]);
}

#[tokio::test]
async fn a_reindex_continues_the_log_and_a_restore_does_not() {
    let fixture = Fixture::new().await;
    let (store, first) = (&fixture.store, fixture.store.id().await.unwrap());
    for _ in 0..2 {
        let mut tx = store.write().await.unwrap();
        tx.renew_log_id().await.unwrap();
        tx.commit().await.unwrap();
        let end = store.log_end().await.unwrap();
        assert!(end.id() != first && end.continues(&first));
    }
    let mut backup = Vec::new();
    store.back_up(&mut backup).await.unwrap();
    store.restore(&backup[..]).await.unwrap();
    assert!(!fixture.again().await.unwrap().log_end().await.unwrap().continues(&first));
}
