use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Acc, Session, send};

const EXPORTS: &str = "/construction/sheets/v1/projects/p1/exports";

/// Starts an export of sheet `a`, and gives the path of its status.
async fn export(session: &Session<'_>, options: Value) -> String {
    let started = session.post(EXPORTS, json!({"sheets": ["a"], "options": options})).await;
    assert_eq!(started.status, 202, "{}", started.text);
    format!("{EXPORTS}/{}", started.json["id"].as_str().unwrap())
}

#[tokio::test]
async fn private_markups_are_drawn_in_unless_turned_off() {
    let acc = Acc::start().await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    acc.put("sheets", json!({"id": "a", "_pages": ["plan"], "_privateMarkups": {"bob": "mine"}}));
    let without = json!({"standardMarkups": {"includeUnpublishedMarkups": false}});
    for (options, has_markup) in [(json!({}), true), (without, false)] {
        let job = export(&bob, options).await;
        assert_eq!(ann.get(&job).await.status, 403);
        assert_eq!(bob.get(&job).await.json["status"], "processing");
        let url = bob.get(&job).await.json["result"]["output"]["signedUrl"].clone();
        let path = url.as_str().unwrap().strip_prefix(&acc.url).unwrap();
        let pdf = send(acc.request(Method::GET, path)).await.text;
        assert_eq!((pdf.contains("(plan)"), pdf.contains("(mine)")), (true, has_markup));
    }
}

#[tokio::test]
async fn exporting_takes_a_scope_and_a_right_and_can_fail() {
    let acc = Acc::start().await;
    acc.put("sheets", json!({"id": "a", "_exportFails": true}));
    let reader = acc.sign_in_with("bob", "data:read").await;
    assert_eq!(reader.post(EXPORTS, json!({"sheets": ["a"]})).await.status, 403);
    let wider = [
        ("grant_type", "refresh_token"),
        ("refresh_token", &reader.refresh),
        ("scope", "data:read data:write"),
    ];
    assert_eq!(acc.token(&wider).await.oauth_error(), (400, "invalid_scope"));

    let bob = acc.sign_in("bob").await;
    acc.switch("exportsFinishAtOnce", true);
    assert_eq!(bob.get(&export(&bob, json!({})).await).await.json["status"], "failed");
    assert_eq!(bob.post(EXPORTS, json!({"sheets": ["i1"]})).await.status, 404);
    acc.apply(json!({"op": "setProject", "project": "p1", "exportUsers": ["ann"]}));
    assert_eq!(bob.post(EXPORTS, json!({"sheets": ["a"]})).await.status, 403);
}
