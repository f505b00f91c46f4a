//! Removing projects, organizations and people.

use std::time::Duration;

use omnisearch_core::{Email, PersonId};
use omnisearch_store::{
    AccessPolicy, AutodeskUser, ConnectionState, Org, Origin, Scope, Subject, Tokens,
};
use roaring::RoaringBitmap;
use secrecy::ExposeSecret;

use crate::*;

const POLICY: AccessPolicy =
    AccessPolicy { grant_ttl: Duration::from_secs(60), open_narrow_parts: false };

fn kim() -> Email {
    Email::new("kim@example.com").unwrap()
}

async fn remove_project(store: &Store, id: &str) -> bool {
    let mut tx = store.write().await.unwrap();
    let existed = tx.remove_project(&OrgId::new("acme"), &ProjectId::new(id)).await.unwrap();
    tx.commit().await.unwrap();
    existed
}

async fn remove_org(store: &Store) -> bool {
    let mut tx = store.write().await.unwrap();
    let existed = tx.remove_org(&OrgId::new("acme")).await.unwrap();
    tx.commit().await.unwrap();
    existed
}

async fn put_file(store: &Store, project: ProjectKey, id: &str, bytes: &str) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let original = store.keep_original(file.path(), id, false, at(0)).await.unwrap();
    let mut tx = store.write().await.unwrap();
    tx.put_record(project, &Record { original: Some(original), ..record(id, id) }).await.unwrap();
    tx.commit().await.unwrap();
}

async fn acc_project(store: &Store) -> ProjectKey {
    let org = Org { id: OrgId::new("acme"), name: "Acme".to_owned(), region: None };
    let mut tx = store.write().await.unwrap();
    tx.put_org(&org).await.unwrap();
    let key = tx.put_project(&org, &ProjectId::new("tower"), "tower", Origin::Acc, false).await;
    tx.commit().await.unwrap();
    key.unwrap()
}

async fn live_titles(store: &Store) -> Vec<String> {
    titles_after(store, 0).await.into_iter().filter(|title| title != "-").collect()
}

#[tokio::test]
async fn followers_learn_of_every_record_of_a_removed_project() {
    let fixture = Fixture::new().await;
    let (store, yard) = (&fixture.store, fixture.project("yard").await);
    put(store, fixture.project("depot").await, "kept", "kept").await;
    let records = Vec::from_iter((0..450).map(|n| (yard, record(&n.to_string(), "gone"))));
    let mut tx = store.write().await.unwrap();
    tx.put_records(&records).await.unwrap();
    tx.commit().await.unwrap();
    let before = store.log_head().await.unwrap();

    assert!(remove_project(store, "yard").await);
    assert_eq!(titles_after(store, before).await, ["-"; 451]);
    assert_eq!(store.log_head().await.unwrap(), before + 451);
    assert_eq!(live_titles(store).await, ["depot", "kept"]);
    assert!(!remove_project(store, "yard").await);
}

#[tokio::test]
async fn a_project_made_again_inherits_nothing_even_from_a_write_in_flight() {
    let fixture = Fixture::new().await;
    let (store, old) = (&fixture.store, fixture.project("yard").await);
    put(store, old, "a", "old").await;
    let mut tx = store.write().await.unwrap();
    tx.list_members(old, &[kim()], true).await.unwrap();
    tx.put_hint(&ProjectId::new("yard"), "issues", "1", false, at(0)).await.unwrap();
    tx.commit().await.unwrap();
    remove_project(store, "yard").await;

    let new = fixture.project("yard").await;
    assert!(store.listed_members(new).await.unwrap().is_empty());
    let late = store.write().await.unwrap().mark_native_content(old).await;
    assert!(late.unwrap_err().is_for_a_removed_project());
    assert!(store.write().await.unwrap().put_record(old, &record("b", "late")).await.is_err());
    put(store, new, "a", "new").await;
    assert_eq!(live_titles(store).await, ["yard", "new"]);
}

#[tokio::test]
async fn a_file_goes_with_the_last_project_that_has_it() {
    let fixture = Fixture::new().await;
    let store = &fixture.store;
    let (yard, depot) = (fixture.project("yard").await, fixture.project("depot").await);
    put_file(store, yard, "own", "only in the yard").await;
    put_file(store, yard, "shared", "in both").await;
    put_file(store, depot, "copy", "in both").await;
    for (project, left) in [("yard", 1), ("depot", 0)] {
        remove_project(store, project).await;
        assert_eq!(fixture.peek("SELECT COUNT(*) FROM originals").await, left);
        assert_eq!(fixture.peek("SELECT COUNT(*) FROM original_chunks").await, left);
    }
}

#[tokio::test]
async fn what_acc_has_stays() {
    let fixture = Fixture::new().await;
    let (store, tower) = (&fixture.store, acc_project(&fixture.store).await);
    put(store, fixture.project("yard").await, "a", "native").await;
    put(store, tower, "b", "native").await;
    let mut attachment = Record { source: Source::Acc, ..record("c", "attachment") };
    attachment.meta.insert("source".to_owned(), "native".to_owned());
    let mut tx = store.write().await.unwrap();
    tx.put_record(tower, &attachment).await.unwrap();
    tx.list_members(tower, &[kim()], true).await.unwrap();
    tx.commit().await.unwrap();

    assert!(remove_org(store).await);
    assert_eq!(live_titles(store).await, ["tower", "attachment"]);
    assert!(store.listed_members(tower).await.unwrap().is_empty());
    assert!(store.org(&OrgId::new("acme")).await.unwrap().is_some());
}

#[tokio::test]
async fn a_removed_organization_stays_out_of_sight_through_a_backup() {
    let (from, to) = (Fixture::new().await, Fixture::new().await);
    put(&from.store, from.project("yard").await, "a", "gone").await;
    put(&from.store, from.project("depot").await, "b", "gone").await;
    assert!(remove_org(&from.store).await);
    let mut backup = Vec::new();
    from.store.back_up(&mut backup).await.unwrap();
    to.store.restore(&backup[..]).await.unwrap();

    let store = to.again().await.unwrap();
    let mut tx = store.write().await.unwrap();
    let admin = tx.provide_for(&Subject::Admin).await.unwrap();
    tx.commit().await.unwrap();
    let admin = store.person(admin).await.unwrap().unwrap();
    assert!(store.access(&admin, true, POLICY, at(0)).await.unwrap().orgs.is_empty());
    assert_eq!(titles_after(&store, 0).await, ["-"; 4]);
    assert!(!remove_org(&store).await);
}

/// Someone with one of everything.
async fn settle_in(store: &Store, id: &str, email: &str, email_verified: bool) -> PersonId {
    let project = acc_project(store).await;
    let mut tx = store.write().await.unwrap();
    let user = AutodeskUser { id, name: id, email: Some(email), email_verified };
    let person = tx.put_autodesk_user(user).await.unwrap();
    let tokens = Tokens { access: id.into(), refresh: None, expires_at: at(60) };
    tx.set_connection(person, ConnectionState::Connected, Some(&tokens)).await.unwrap();
    tx.confirm_membership(person, project, at(1), at(0)).await.unwrap();
    let scope = Scope { project, module: "issues".to_owned() };
    tx.add_listing(person, &scope).await.unwrap();
    let listed = (&RoaringBitmap::from([7]), at(1));
    tx.update_grants(person, &scope, listed, &RoaringBitmap::new(), at(0)).await.unwrap();
    tx.create_key(&Subject::Person(person), None, at(0)).await.unwrap();
    tx.create_session(id, &format!(r#"{{"person":{}}}"#, person.0), at(60)).await.unwrap();
    tx.commit().await.unwrap();
    person
}

#[tokio::test]
async fn everyone_with_the_address_goes_and_no_one_else() {
    let fixture = Fixture::new().await;
    let (store, yard) = (&fixture.store, fixture.project("yard").await);
    let first = settle_in(store, "FIRST", "Kim@Example.com", true).await;
    settle_in(store, "SECOND", "kim@example.com", true).await;
    settle_in(store, "UNVERIFIED", "KIM@example.com", false).await;
    let other = settle_in(store, "OTHER", "\u{212a}im@example.com", true).await;
    let mut tx = store.write().await.unwrap();
    tx.create_key(&Subject::Email(kim()), None, at(0)).await.unwrap();
    tx.list_members(yard, &[kim(), Email::new("lee@example.com").unwrap()], true).await.unwrap();
    tx.commit().await.unwrap();

    assert_eq!(store.ways_in(at(0)).await.unwrap().len(), 4);
    let removed = store.remove_person(&kim()).await.unwrap().unwrap();
    let [left] = &store.ways_in(at(0)).await.unwrap()[..] else { panic!("one person is left") };
    assert_eq!((left.sign_ins, left.consents, left.has_autodesk_tokens), (1, 0, true));
    assert_eq!([removed.sign_ins, removed.grants, removed.acc_memberships], [3; 3]);
    assert_eq!([removed.keys, removed.listed_memberships], [4, 1]);
    let mut tokens =
        Vec::from_iter(removed.autodesk_tokens.iter().map(|tokens| tokens.access.expose_secret()));
    tokens.sort_unstable();
    assert_eq!(tokens, ["FIRST", "SECOND", "UNVERIFIED"]);
    assert_eq!(fixture.peek("SELECT COUNT(*) FROM people").await, 1);
    assert_eq!(store.keys().await.unwrap().len(), 1);
    assert!(store.tokens(other).await.unwrap().is_some());
    assert!(store.session("OTHER", at(0)).await.unwrap().is_some());
    assert_eq!(store.listed_members(yard).await.unwrap(), ["lee@example.com"]);
    assert!(store.remove_person(&kim()).await.unwrap().is_none());

    let late = store.write().await.unwrap().confirm_membership(first, yard, at(2), at(0)).await;
    assert!(late.is_err(), "a job in flight must not bring them back");
}

#[tokio::test]
async fn tokens_under_another_key_are_dropped_all_the_same() {
    let fixture = Fixture::new().await;
    settle_in(&fixture.store, "KIM", "kim@example.com", true).await;
    let key = SecretKey::from_base64(&SecretKey::generate().unwrap()).unwrap();
    let store = Store::open(&fixture.url, key).await.unwrap();
    let removed = store.remove_person(&kim()).await.unwrap().unwrap();
    assert_eq!((removed.autodesk_tokens.len(), removed.unreadable_tokens), (0, 1));
    assert_eq!(fixture.peek("SELECT COUNT(*) FROM connections").await, 0);
}
