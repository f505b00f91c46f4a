use futures_util::future::join_all;
use omnisearch_store::ConnectionState;
use secrecy::ExposeSecret;
use serde_json::json;

use crate::fixtures::*;
use crate::rig::{Rig, Setup};

async fn rig() -> Rig {
    Rig::synced(json!({"issues": items("issue", 2)}), &["BO"], Setup::default()).await
}

#[tokio::test]
async fn twenty_callers_at_expiry_cause_one_refresh() {
    let rig = rig().await;
    rig.advance(HOUR);
    let tokens = join_all((0..20).map(|_| rig.engine.access_token(rig.people["BO"]))).await;
    let mut tokens: Vec<_> =
        tokens.into_iter().map(|token| token.unwrap().expose_secret().to_owned()).collect();
    tokens.dedup();
    assert_eq!((tokens.len(), rig.routes()), (1, vec!["token.refresh".to_owned()]));
}

#[tokio::test]
async fn a_refresh_is_finished_and_stored_although_its_caller_is_cancelled() {
    let mut rig = rig().await;
    rig.advance(HOUR);
    rig.acc(json!({"op": "fault", "route": "token.refresh", "kind": {"type": "delay", "ms": 100}}));
    let (engine, person) = (rig.engine.clone(), rig.people["BO"]);
    let caller = tokio::spawn(async move { engine.access_token(person).await });
    while rig.routes().is_empty() {
        tokio::task::yield_now().await;
    }
    caller.abort();
    rig.engine.finish_refreshes().await;

    rig.restart();
    rig.advance(HOUR);
    rig.engine.access_token(person).await.unwrap();
}

#[tokio::test]
async fn someone_idle_for_months_stays_connected() {
    let mut setup = Setup::default();
    setup.settings.grant_ttl = 90 * 24 * HOUR;
    let mut rig = Rig::synced(json!({"issues": items("issue", 2)}), &["BO"], setup).await;
    rig.live(60 * 24 * HOUR, 24 * HOUR, &[]).await;
    rig.sync("BO").await;
    assert_eq!(
        rig.store.connection(rig.people["BO"]).await.unwrap().unwrap().state,
        ConnectionState::Connected
    );
}

#[tokio::test]
async fn disconnecting_revokes_the_tokens_and_no_pass_in_flight_grants_again() {
    let mut rig = rig().await;
    rig.engine.request_pass(rig.people["BO"]).await.unwrap();
    for _ in 0..2 {
        rig.worker.step().await.unwrap();
    }
    rig.requests();
    rig.engine.disconnect(rig.people["BO"]).await.unwrap();
    rig.live(HOUR, 10 * MINUTE, &["BO"]).await;
    assert!(rig.access("BO").await.orgs.is_empty());
    assert_eq!(rig.routes(), ["revoke", "revoke"]);
}

#[tokio::test]
async fn a_refresh_outlasts_a_short_failure_of_the_database() {
    use sqlx::Connection;
    let mut rig = rig().await;
    let mut db = sqlx::AnyConnection::connect(&rig.database).await.unwrap();
    rig.advance(HOUR);
    rig.acc(json!({"op": "fault", "route": "token.refresh", "kind": {"type": "delay", "ms": 200}}));
    let (engine, person) = (rig.engine.clone(), rig.people["BO"]);
    let caller = tokio::spawn(async move { engine.access_token(person).await });
    while rig.routes().is_empty() {
        tokio::task::yield_now().await;
    }
    sqlx::raw_sql("ALTER TABLE connections RENAME TO away").execute(&mut db).await.unwrap();
    tokio::time::sleep(SECOND / 2).await;
    sqlx::raw_sql("ALTER TABLE away RENAME TO connections").execute(&mut db).await.unwrap();
    drop(caller.await);

    rig.restart();
    rig.advance(HOUR);
    rig.engine.access_token(person).await.unwrap();
}

#[tokio::test]
async fn one_persons_broken_token_does_not_hold_up_details_for_the_others() {
    let mut rig =
        Rig::synced(json!({"rfis": items("rfi", 1)}), &["ANN", "BO"], Setup::default()).await;
    rig.acc(json!({"op": "fault", "user": "ANN", "project": PROJECT, "times": 1000, "kind": {"type": "status", "status": 401}}));
    rig.acc(json!({"op": "comment", "id": "rfi-1", "body": "new", "by": "CY"}));
    rig.live(3 * MINUTE, 10 * SECOND, &["BO"]).await;
    assert_eq!(rig.texts("BO", "rfi-1", omnisearch_core::Place::Comment).await, ["new"]);
}
