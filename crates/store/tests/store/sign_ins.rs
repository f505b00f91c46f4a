//! Anyone can begin a sign-in.

use omnisearch_store::SignIn;

use crate::*;

fn sign_in() -> SignIn {
    SignIn { verifier: "verifier".into(), next: "/".into() }
}

#[tokio::test]
async fn a_sign_in_is_finished_once_in_time_by_the_browser_that_began_it() {
    let fixture = Fixture::new().await;
    let mut tx = fixture.store.write().await.unwrap();
    tx.begin_sign_in("state", "own", &sign_in(), at(900)).await.unwrap();
    tx.begin_sign_in("second", "own", &sign_in(), at(900)).await.unwrap();
    for (browser, now, works) in
        [("other", 0, false), ("own", 900, false), ("own", 0, true), ("own", 0, false)]
    {
        assert_eq!(tx.take_sign_in("state", browser, at(now)).await.unwrap().is_some(), works);
    }
    let made_up = fixture.store.finish_sign_in("made up", "own", at(0)).await;
    assert!(made_up.unwrap().is_none(), "it is answered while the write lock is held");
    tx.commit().await.unwrap();
    for works in [true, false] {
        let finished = fixture.store.finish_sign_in("second", "own", at(0)).await;
        assert_eq!(finished.unwrap().is_some(), works);
    }
}

#[tokio::test]
async fn attempts_do_not_fill_the_database_or_sign_anyone_out() {
    let fixture = Fixture::new().await;
    let mut tx = fixture.store.write().await.unwrap();
    tx.create_session("signed in", "{}", at(30 * 86_400)).await.unwrap();
    // Those that came back with an error have left only their cookies.
    for n in 0..5100 {
        tx.create_session(&n.to_string(), "{}", at(n)).await.unwrap();
    }
    tx.begin_sign_in("state", "own", &sign_in(), at(6000)).await.unwrap();
    tx.commit().await.unwrap();
    assert_eq!(fixture.peek("SELECT COUNT(*) FROM browser_sessions").await, 5001);
    assert!(fixture.store.session("signed in", at(0)).await.unwrap().is_some());

    let abandon = "WITH RECURSIVE counted (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counted WHERE n < 6000)
                   INSERT INTO sign_ins SELECT 's' || n, '', '', '', n FROM counted RETURNING expires_at";
    fixture.peek(abandon).await;
    let mut tx = fixture.store.write().await.unwrap();
    tx.begin_sign_in("later", "own", &sign_in(), at(6001)).await.unwrap();
    tx.commit().await.unwrap();
    assert_eq!(fixture.peek("SELECT COUNT(*) FROM sign_ins").await, 5001);
}
