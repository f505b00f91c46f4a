use serde_json::json;

use crate::harness::{Acc, RFIS};

const SECOND: &str = "2026-03-02T12:00:00.000Z";

#[tokio::test]
async fn search_filters_sorts_and_trims() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    let range = format!("2026-01-01T00:00:00.000Z..{SECOND}");
    for (search, ids) in [
        (json!({"sort": [{"field": "updatedAt", "order": "DESC"}], "limit": 2}), "r3 r2"),
        (json!({"filter": {"id": ["r2"]}}), "r2"),
        (json!({"filter": {"updatedAt": SECOND}}), "r2 r3"),
        (json!({"filter": {"updatedAt": range}}), "r1 r2"),
        (json!({"search": "ITEM 3"}), "r3"),
    ] {
        assert_eq!(ann.rfis(search.clone()).await.ids(), ids, "{search}");
    }
    let trimmed = ann.rfis(json!({"fields": ["title"]})).await;
    assert_eq!(trimmed.rows()[0], json!({"id": "r1", "title": "Item 1"}));
    assert_eq!(trimmed.json["pagination"]["limit"], 10);
}

#[tokio::test]
async fn a_malformed_search_is_refused() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    for search in [
        json!([]),
        json!({"limit": 201}),
        json!({"sort": [{"field": "updatedAt", "order": "desc"}]}),
        json!({"filter": {"id": "r1"}}),
        json!({"filter": {"updatedAt": format!("{SECOND}..")}}),
        json!({"filter": {"updatedAt": "2026-03-02"}}),
        json!({"fields": ["responses"]}),
    ] {
        assert_eq!(ann.rfis(search.clone()).await.status, 400, "{search}");
    }
    assert_eq!(ann.get(&format!("{RFIS}/rfis")).await.status, 404);
}

#[tokio::test]
async fn one_offset_counts_and_the_reply_echoes_it() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    for (in_body, offset, ids) in [(true, 1, "r2 r3"), (false, 2, "r3")] {
        acc.switch("rfiOffsetInBody", in_body);
        let page = ann.post(&format!("{RFIS}/search:rfis?offset=2"), json!({"offset": 1})).await;
        assert_eq!(page.ids(), ids);
        assert_eq!(page.json["pagination"]["offset"], offset);
    }
}

#[tokio::test]
async fn responses_come_only_from_get_one_and_only_to_their_audience() {
    let acc = Acc::start().await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    acc.apply(json!({"op": "respond", "id": "r1", "text": "Final", "by": "ann"}));
    acc.apply(json!({"op": "respond", "id": "r1", "text": "Maybe", "by": "ann", "draft": true}));
    assert!(!ann.rfis(json!({})).await.text.contains("Final"));
    let path = format!("{RFIS}/rfis/r1");
    assert_eq!(bob.get(&path).await.json["responses"][0]["text"], "Final");

    acc.switch("responsesVisibleToAll", false);
    assert_eq!(ann.get(&path).await.json["draftResponses"][0]["text"], "Maybe");
    assert_eq!(bob.get(&path).await.json["responses"], json!([]));
    assert!(!json!(acc.simulator.visible("bob")).to_string().contains("Final"));
    acc.apply(json!({"op": "editItem", "id": "r1", "set": {"reviewers": [{"id": "bob"}]}}));
    assert_eq!(bob.get(&path).await.json["responses"][0]["text"], "Final");
}

#[tokio::test]
async fn void_rfis_are_listed_or_not() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    acc.apply(json!({"op": "voidItem", "id": "r1"}));
    for (listed, ids, visible) in [(true, "r1 r2", 6), (false, "r2", 5)] {
        acc.switch("voidRfisListed", listed);
        assert_eq!(bob.rfis(json!({})).await.ids(), ids);
        assert_eq!(bob.rfis(json!({"filter": {"status": ["void"]}})).await.ids(), "r1");
        assert_eq!(acc.simulator.visible("bob").len(), visible);
    }
}

#[tokio::test]
async fn some_attachment_types_must_be_asked_for() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    acc.apply(json!({"op": "attach", "id": "r1", "name": "a.pdf"}));
    acc.apply(json!({"op": "attach", "id": "r1", "name": "b.pdf", "category": "bridgeFiles"}));
    for (query, name) in [("", "a.pdf"), ("filter[attachmentTypes]=bridgeFiles", "b.pdf")] {
        let page = ann.get(&format!("{RFIS}/rfis/r1/attachments?{query}")).await;
        assert_eq!((page.rows().len(), &page.rows()[0]["displayName"]), (1, &json!(name)));
    }
}
