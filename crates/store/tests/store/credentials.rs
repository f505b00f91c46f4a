//! Keys and OAuth tokens.

use omnisearch_core::{Email, PersonId};
use omnisearch_store::{ApiKey, AutodeskUser, Consent, Subject, TokenKind};
use secrecy::ExposeSecret;

use crate::*;

async fn key_for(store: &Store, subject: &Subject) -> String {
    let mut tx = store.write().await.unwrap();
    let (_, key) = tx.create_key(subject, None, at(0)).await.unwrap();
    tx.commit().await.unwrap();
    key.expose_secret().to_owned()
}

async fn sign_in(store: &Store, id: &str, email_verified: bool) -> PersonId {
    let user = AutodeskUser { id, name: id, email: Some("Kim@example.com"), email_verified };
    let mut tx = store.write().await.unwrap();
    let person = tx.put_autodesk_user(user).await.unwrap();
    tx.commit().await.unwrap();
    person
}

async fn holder(store: &Store, key: &str) -> Option<String> {
    store.key_holder(key).await.unwrap().map(|person| person.name)
}

#[tokio::test]
async fn a_key_acts_as_its_subject_until_it_is_revoked() {
    let store = &Fixture::new().await;
    let store = &store.store;
    let person = sign_in(store, "ANN", false).await;
    for (subject, name) in [
        (Subject::Admin, "Administrator"),
        (Subject::ServiceAccount, "Service account"),
        (Subject::Person(person), "ANN"),
        (Subject::Outsider("person:1".into()), "Guest"),
    ] {
        let key = key_for(store, &subject).await;
        let found = store.key_holder(&key).await.unwrap().unwrap();
        assert_eq!((&*found.name, store.resolve(&subject).await.unwrap()), (name, Some(found.id)));
        assert_eq!(holder(store, &format!("{key}0")).await, None);
        let mut tx = store.write().await.unwrap();
        tx.revoke_key(&key).await.unwrap();
        tx.commit().await.unwrap();
        assert_eq!(holder(store, &key).await, None);
    }
}

#[tokio::test]
async fn a_key_for_an_address_passes_only_to_someone_who_has_verified_it() {
    let fixture = Fixture::new().await;
    let store = &fixture.store;
    let key = key_for(store, &Subject::Email(Email::new("kim@example.com").unwrap())).await;
    sign_in(store, "IMPOSTOR", false).await;
    assert_eq!(holder(store, &key).await.unwrap(), "kim@example.com");
    sign_in(store, "KIM", true).await;
    assert_eq!(holder(store, &key).await.unwrap(), "KIM");
}

#[tokio::test]
async fn a_token_lasts_until_it_expires_or_its_consent_goes() {
    let fixture = Fixture::new().await;
    let store = &fixture.store;
    let mut tx = store.write().await.unwrap();
    let (client, _) =
        tx.register_client("Tool", &["http://127.0.0.1/".into()], false, at(0)).await.unwrap();
    let consent = Consent {
        id: String::new(),
        client,
        subject: Subject::Admin,
        resource: "mcp".into(),
        redirect_uri: String::new(),
        challenge: String::new(),
        created_at: at(0),
        used_at: None,
    };
    let consent = tx.add_consent(&consent).await.unwrap();
    let access = tx.issue_token(&consent, TokenKind::Access, at(0), at(60)).await.unwrap();
    let refresh = tx.issue_token(&consent, TokenKind::Refresh, at(0), at(900)).await.unwrap();
    let (access, refresh) = (access.expose_secret(), refresh.expose_secret());
    for (now, spent_before) in [(1, None), (2, Some(at(1)))] {
        let spent = tx.spend_token(refresh, TokenKind::Refresh, at(now)).await.unwrap();
        assert_eq!(spent.unwrap().1, spent_before);
    }
    tx.commit().await.unwrap();

    let works = async |token, now| store.consent_for(token, at(now)).await.unwrap().is_some();
    assert_eq!(
        [works(access, 59).await, works(access, 60).await, works(refresh, 0).await],
        [true, false, false]
    );
    let mut tx = store.write().await.unwrap();
    tx.revoke_token(refresh).await.unwrap();
    tx.commit().await.unwrap();
    assert!(!works(access, 0).await);
}

#[tokio::test]
async fn keys_clients_consents_and_the_audit_log_read_back_as_they_were_written() {
    let fixture = Fixture::new().await;
    let store = &fixture.store;
    let person = sign_in(store, "KIM", true).await;
    let subject = Subject::Person(person);
    let uris = ["http://127.0.0.1/".to_owned()];
    let mut tx = store.write().await.unwrap();
    let (key, _) = tx.create_key(&subject, Some("laptop"), at(1)).await.unwrap();
    let (client, _) = tx.register_client("Tool", &uris, false, at(2)).await.unwrap();
    let mut consent = Consent {
        id: String::new(),
        client,
        subject: subject.clone(),
        resource: "mcp".into(),
        redirect_uri: uris[0].clone(),
        challenge: "challenge".into(),
        created_at: at(3),
        used_at: Some(at(4)),
    };
    consent.id = tx.add_consent(&consent).await.unwrap();
    tx.issue_token(&consent.id, TokenKind::Access, at(4), at(60)).await.unwrap();
    tx.audit(Some(person), "consent", "Tool").await.unwrap();
    tx.commit().await.unwrap();

    let label = Some("laptop".to_owned());
    let key = ApiKey { id: key, subject: subject.clone(), label, created_at: at(1) };
    assert_eq!(store.keys().await.unwrap(), [key]);
    let client = store.oauth_client(&consent.client).await.unwrap().unwrap();
    assert_eq!((&*client.name, &client.redirect_uris[..]), ("Tool", &uris[..]));
    let consents = store.consents_of(&subject).await.unwrap();
    assert_eq!(format!("{consents:?}"), format!("{:?}", [(consent, "Tool")]));
    let ways = &store.ways_in(at(5)).await.unwrap()[0];
    assert_eq!(
        (&*ways.who, ways.consents, ways.has_autodesk_tokens),
        ("Kim@example.com", 1, false)
    );
    let entry = &store.audit_before(i64::MAX, 1).await.unwrap()[0];
    assert_eq!(
        (entry.actor.as_deref(), &*entry.action, &*entry.target),
        (Some("Kim@example.com"), "consent", "Tool")
    );
}
