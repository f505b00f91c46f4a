//! Native membership. Grants from ACC are tested with sync.

use std::time::Duration;

use omnisearch_core::Email;
use omnisearch_store::{AccessPolicy, Subject};

use crate::*;

#[tokio::test]
async fn a_change_of_members_shows_at_once_and_moves_the_version() {
    let fixture = Fixture::new().await;
    let (store, yard) = (&fixture.store, fixture.project("yard").await);
    let depot = fixture.project("depot").await;
    let kim = [Email::new("kim@example.com").unwrap()];
    let policy = AccessPolicy { grant_ttl: Duration::from_secs(60), open_narrow_parts: false };
    let mut versions = Vec::new();
    for (project, members, seen) in
        [(yard, &kim[..], vec![yard]), (depot, &kim, vec![yard, depot]), (yard, &[], vec![depot])]
    {
        let mut tx = store.write().await.unwrap();
        let id = tx.provide_for(&Subject::Email(kim[0].clone())).await.unwrap();
        tx.list_members(project, members, true).await.unwrap();
        tx.commit().await.unwrap();
        let person = store.person(id).await.unwrap().unwrap();
        let access = store.access(&person, false, policy, at(0)).await.unwrap();
        assert_eq!(
            Vec::from_iter(access.orgs[&OrgId::new("acme")].viewer.projects.keys().copied()),
            seen
        );
        versions.push(person.access_version);
    }
    assert!(versions.is_sorted_by(|earlier, later| earlier < later));
}
