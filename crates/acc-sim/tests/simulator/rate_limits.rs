use acc_sim::{Config, Limits};
use serde_json::json;

use crate::harness::Acc;

async fn one_a_minute() -> Acc {
    let limits = Limits { issues: 1, rfis: 1, ..Limits::unlimited() };
    Acc::with(Config { limits, ..Config::default() }).await
}

#[tokio::test]
async fn issues_are_limited_per_user_and_rfis_per_app() {
    let acc = one_a_minute().await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    assert_eq!(ann.issues("").await.status, 200);
    assert_eq!(ann.issues("").await.status, 429);
    assert_eq!(bob.issues("").await.status, 200);
    assert_eq!(ann.rfis(json!({})).await.status, 200);
    assert_eq!(bob.rfis(json!({})).await.status, 429);
    acc.switch("retryAfterSent", false);
    assert_eq!(ann.issues("").await.header("retry-after"), None);
}

#[tokio::test]
async fn retry_after_is_exactly_long_enough() {
    // The clock starts half a minute into a minute.
    for (fixed, wait) in [(false, 60), (true, 30)] {
        let acc = one_a_minute().await;
        acc.switch("fixedRateWindow", fixed);
        let ann = acc.sign_in("ann").await;
        ann.issues("").await;
        assert_eq!(ann.issues("").await.header("retry-after"), Some(wait.to_string().as_str()));
        acc.advance(wait - 1);
        assert_eq!(ann.issues("").await.status, 429);
        acc.advance(1);
        assert_eq!(ann.issues("").await.status, 200);
    }
}
