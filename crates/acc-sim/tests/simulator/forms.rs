use acc_sim::{Config, Limits};
use serde_json::json;

use crate::harness::{Acc, START};

const FORMS: &str = "/construction/forms/v2/projects/p1/forms";

#[tokio::test]
async fn rows_are_in_data_and_updated_after_is_inclusive() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    acc.put("forms", json!({"id": "f1", "updatedAt": "2026-03-01T12:00:00+00:00"}));
    acc.put("forms", json!({"id": "f2"}));
    acc.apply(json!({"op": "editItem", "id": "f2", "set": {}}));
    acc.switch("inclusiveRanges", false);
    let expected = json!({
        "data": [{"id": "f2", "updatedAt": "2026-06-01T12:00:30.000000+00:00"}],
        "pagination": {"limit": 50, "offset": 0, "totalResults": 1},
    });
    assert_eq!(bob.get(&format!("{FORMS}?updatedAfter={START}")).await.json, expected);
    acc.apply(json!({"op": "deleteItem", "id": "f2"}));
    assert_eq!(bob.get(FORMS).await.ids(), "f1");
    for query in ["limit=51", "updatedAfter=2026-03-01", "sortBy=updatedAt"] {
        assert_eq!(bob.get(&format!("{FORMS}?{query}")).await.status, 400, "{query}");
    }
    assert_eq!(acc.app_session().await.get(FORMS).await.status, 403);
}

#[tokio::test]
async fn the_limit_is_per_user() {
    let limits = Limits { forms: 1, ..Limits::unlimited() };
    let acc = Acc::with(Config { limits, ..Config::default() }).await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    for (session, status) in [(&ann, 200), (&ann, 429), (&bob, 200)] {
        assert_eq!(session.get(FORMS).await.status, status);
    }
}

#[tokio::test]
async fn answers_come_only_when_included_and_may_differ_by_user() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    let values = json!([{"textVal": "open"}, {"textVal": "private", "_visibleTo": ["ann"]}]);
    acc.put("forms", json!({"id": "f1", "_nativeForm": {"customValues": values}}));
    let included = format!("{FORMS}?include=nativeValues");
    let answers = async || bob.get(&included).await.rows()[0]["nativeForm"]["customValues"].clone();
    assert_eq!(bob.get(FORMS).await.rows(), [json!({"id": "f1"})]);
    assert_eq!(answers().await, json!([{"textVal": "open"}, {"textVal": "private"}]));
    acc.switch("formSectionsDifferByUser", true);
    assert_eq!(answers().await, json!([{"textVal": "open"}]));
    acc.switch("formsIgnoreInclude", true);
    assert!(answers().await.is_null());
    acc.switch("formsRejectInclude", true);
    assert_eq!(bob.get(&included).await.status, 400);
}
