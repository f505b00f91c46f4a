//! Backups, and formats.

use omnisearch_store::Error;

use crate::*;

#[tokio::test]
async fn a_backup_restores_whole_or_not_at_all() {
    let (from, to) = (Fixture::new().await, Fixture::new().await);
    put(&from.store, from.project("yard").await, "a", "saved").await;
    put(&to.store, to.project("depot").await, "b", "own").await;
    let mut backup = Vec::new();
    from.store.back_up(&mut backup).await.unwrap();

    let cut = to.store.restore(&backup[..backup.len() - 4]).await;
    assert!(matches!(cut, Err(Error::BadBackup)), "{cut:?}");
    assert_eq!(titles_after(&to.store, 0).await, ["depot", "own"]);

    to.store.restore(&backup[..]).await.unwrap();
    let restored = to.again().await.unwrap();
    put(&restored, from.project("yard").await, "c", "later").await;
    assert_eq!(titles_after(&restored, 0).await, ["yard", "saved", "later"]);
    assert_ne!(
        restored.id().await.unwrap(),
        from.store.id().await.unwrap(),
        "indexes must rebuild"
    );
}

#[tokio::test]
async fn a_newer_format_is_refused() {
    let fixture = Fixture::new().await;
    fixture.peek("INSERT INTO migrations VALUES (1000) RETURNING format").await;
    assert!(matches!(fixture.again().await, Err(Error::TooNew { found: 1000, .. })));
}

#[tokio::test]
async fn only_the_first_opening_makes_a_database() {
    let folder = tempfile::tempdir().unwrap();
    let url = database::empty_database(folder.path()).await;
    let key = SecretKey::from_base64(&SecretKey::generate().unwrap()).unwrap();
    for is_first in [true, false] {
        assert_eq!(Store::exists(&url).await.unwrap(), !is_first);
        assert_eq!(Store::open(&url, key.clone()).await.unwrap().is_new(), is_first);
    }
}
