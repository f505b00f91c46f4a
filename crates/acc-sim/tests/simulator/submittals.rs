use serde_json::{Value, json};

use crate::harness::{Acc, SUBMITTALS};

#[tokio::test]
async fn lists_filter_by_date_and_link_to_the_next_page() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    assert_eq!(ann.submittals("filter[updatedAt]=2026-03-02").await.ids(), "s2");
    assert_eq!(ann.submittals("filter[updatedAt]=2026-03-01..2026-03-02").await.ids(), "s1 s2");

    let first = ann.submittals("sort=updatedAt desc,id asc&limit=2").await;
    let next = first.json["pagination"]["nextUrl"].as_str().unwrap();
    let last = ann.get(next.strip_prefix(&acc.url).unwrap()).await;
    assert_eq!([first.ids(), last.ids()], ["s3 s2", "s1"]);
    assert_eq!(last.json["pagination"]["nextUrl"], Value::Null);
}

#[tokio::test]
async fn the_habits_of_other_modules_are_refused() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    let since = "filter[updatedAt]=2026-03-02T00:00:00.000Z..";
    for query in ["limit=51", "fields=title", "sort=-updatedAt", "sortBy=title", since] {
        assert_eq!(ann.submittals(query).await.status, 400, "{query}");
    }
    assert_eq!(ann.get(&format!("{SUBMITTALS}/specs?limit=51")).await.status, 400);
    acc.switch("submittalTimestampFilter", true);
    assert_eq!(ann.submittals(since).await.ids(), "s2 s3");
}

#[tokio::test]
async fn voiding_looks_like_vanishing() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    acc.apply(json!({"op": "voidItem", "id": "s1"}));
    assert_eq!(bob.submittals("filter[stateId]=void").await.ids(), "s1");
    for (by_id, ids, status) in [(false, "", 404), (true, "s1", 200)] {
        acc.switch("voidSubmittalsById", by_id);
        assert_eq!(bob.submittals("").await.ids(), "s2");
        assert_eq!(bob.submittals("filter[id]=s1").await.ids(), ids);
        assert_eq!(bob.get(&format!("{SUBMITTALS}/items/s1")).await.status, status);
    }
    acc.apply(json!({"op": "restoreItem", "id": "s1"}));
    assert_eq!(bob.submittals("").await.ids(), "s1 s2");
}

#[tokio::test]
async fn review_comments_are_in_the_tasks_of_steps() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    for text in ["one", "two", "three"] {
        acc.apply(json!({"op": "review", "id": "s1", "text": text, "by": "ann"}));
    }
    let steps = format!("{SUBMITTALS}/items/s1/steps");
    let inline = bob.get(&steps).await;
    assert_eq!(inline.rows()[1]["tasks"][0]["responseComment"], "three");
    let tasks = format!("{steps}/{}/tasks", inline.rows()[0]["id"].as_str().unwrap());
    acc.switch("stepsIncludeTasks", false);
    assert!(bob.get(&steps).await.rows()[0].get("tasks").is_none());
    assert_eq!(bob.get(&tasks).await.rows()[1]["responseComment"], "two");
    acc.switch("responsesVisibleToAll", false);
    assert!(bob.get(&tasks).await.rows()[1]["responseComment"].is_null());
    assert!(!json!(acc.simulator.visible("bob")).to_string().contains("three"));
    assert!(json!(acc.simulator.visible("ann")).to_string().contains("three"));
    assert_eq!(bob.get(&format!("{steps}?limit=51")).await.status, 400);
    assert_eq!(bob.get(&format!("{SUBMITTALS}/items/s3/steps")).await.status, 403);
}
