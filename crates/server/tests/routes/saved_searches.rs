//! Saved searches belong to one person, and go with that person or the organization.

use reqwest::Method;
use serde_json::{Value, json};

use crate::app::{Caller, ORG, Reply, TestApp};

async fn save(caller: &Caller, name: &str, query: &str) -> Reply {
    let search = json!({"name": name, "orgId": ORG, "query": query});
    caller.send(Method::POST, "/api/searches", search).await
}

async fn listed(caller: &Caller) -> Value {
    caller.get("/api/searches").await.json()
}

#[tokio::test]
async fn a_name_is_saved_once_and_only_its_owner_has_it() {
    let (_app, _, member, admin) = TestApp::start().await;
    let first = save(&member, "Late", "q=overdue").await.json();
    let replaced = save(&member, " Late ", "q=overdue+RFIs").await.json();
    let other = save(&member, "côté <b>", "").await.json();
    assert_eq!(replaced["id"], first["id"]);
    assert_eq!(replaced["query"], "q=overdue+RFIs");
    assert_eq!(listed(&member).await, json!([other, replaced]));
    assert_eq!(listed(&admin).await, json!([]));

    let path = format!("/api/searches/{}", first["id"].as_str().unwrap());
    assert_eq!(admin.send(Method::DELETE, &path, "").await.status, 404);
    assert_eq!(member.send(Method::DELETE, &path, "").await.status, 204);
    assert_eq!(listed(&member).await, json!([other]));

    assert_eq!(admin.send(Method::DELETE, &format!("/organizations/{ORG}"), "").await.status, 204);
    assert_eq!(listed(&member).await, json!([]));
}

#[tokio::test]
async fn what_is_past_a_limit_is_refused_with_the_limit() {
    let (_app, _, member, _) = TestApp::start().await;
    let (long_name, long_query) = ("n".repeat(101), "q".repeat(2001));
    for (name, query, cause) in [
        (" ", "", "name must have 1 to 100"),
        (&long_name, "", "name must have 1 to 100"),
        ("a\0b", "", "on one line"),
        ("Long", &long_query, "query must have 0 to 2000"),
    ] {
        let reply = save(&member, name, query).await;
        assert!(reply.status == 400 && reply.text.contains(cause), "{}", reply.text);
    }
    for number in 0..100 {
        save(&member, &number.to_string(), "").await.json();
    }
    assert!(save(&member, "One more", "").await.text.contains("100 saved searches"));
    assert_eq!(save(&member, "7", "q=replaced").await.status, 201);
}
