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

#[tokio::test]
async fn a_change_of_members_moves_no_one_elses_version_but_a_removed_project_does() {
    let fixture = Fixture::new().await;
    let (store, yard) = (&fixture.store, fixture.project("yard").await);
    let [kim, lee] = ["kim@example.com", "lee@example.com"].map(|it| Email::new(it).unwrap());
    let mut tx = store.write().await.unwrap();
    let stays = tx.provide_for(&Subject::Email(kim.clone())).await.unwrap();
    let admin = tx.provide_for(&Subject::Admin).await.unwrap();
    tx.list_members(yard, &[kim.clone(), lee], true).await.unwrap();
    tx.commit().await.unwrap();
    let version = async |id| store.person(id).await.unwrap().unwrap().access_version;
    let before = [version(stays).await, version(admin).await];

    let mut tx = store.write().await.unwrap();
    tx.list_members(yard, &[kim], true).await.unwrap();
    tx.commit().await.unwrap();
    assert_eq!([version(stays).await, version(admin).await], before);

    let mut tx = store.write().await.unwrap();
    tx.remove_project(&OrgId::new("acme"), &ProjectId::new("yard")).await.unwrap();
    tx.commit().await.unwrap();
    assert!(version(admin).await > before[1]);
}
