//! A record is found with its body only if that is small, and each change gives it another version.

use omnisearch_core::RecordId;

use crate::{Fixture, put};

#[tokio::test]
async fn a_record_is_found_by_its_size_and_version_until_it_is_deleted() {
    let fixture = Fixture::new().await;
    let (store, project) = (&fixture.store, fixture.project("yard").await);
    let find = async |most_bytes| store.find_record(&RecordId::new("a"), most_bytes).await.unwrap();
    assert!(find(1000).await.is_none());

    put(store, project, "a", &"é".repeat(400)).await;
    let found = find(0).await.unwrap();
    let (key, version, bytes) = (found.key(), found.version(), found.bytes() as u32);
    assert!(bytes > 800, "bytes are counted, not characters");
    assert!(find(bytes - 1).await.unwrap().into_entry().is_none());
    assert!(find(bytes).await.unwrap().into_entry().is_some());
    assert_eq!(find(u32::MAX).await.unwrap().version(), version);

    put(store, project, "a", "Another title").await;
    assert_ne!(find(0).await.unwrap().version(), version);
    let mut tx = store.write().await.unwrap();
    tx.delete_record(key).await.unwrap();
    tx.commit().await.unwrap();
    assert!(find(1000).await.is_none());
}
