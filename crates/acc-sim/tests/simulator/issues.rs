use std::collections::HashSet;

use serde_json::json;

use crate::harness::{Acc, ISSUES};

#[tokio::test]
async fn lists_filter_sort_and_page() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    for (query, ids) in [
        ("sortBy=status,-updatedAt", "i3 i2 i1"),
        ("sortBy=-updatedAt&limit=1&offset=1", "i2"),
        ("offset=3", ""),
        ("filter[id]=i3,i1,gone", "i1 i3"),
        ("filter[status]=closed,draft", ""),
        ("filter[search]=item 2", "i2"),
        ("filter[updatedAt]=2026-03-02T12:00:00.000Z..", "i2 i3"),
        ("filter[updatedAt]=..2026-03-02", "i1 i2"),
        ("filter[updatedAt]=2026-03-02T01:00:00.000Z", "i2"),
    ] {
        assert_eq!(ann.issues(query).await.ids(), ids, "{query}");
    }
    let pagination = &ann.issues("offset=2").await.json["pagination"];
    assert_eq!(*pagination, json!({"limit": 100, "offset": 2, "totalResults": 3}));
    acc.switch("inclusiveRanges", false);
    assert_eq!(ann.issues("filter[updatedAt]=2026-03-02T12:00:00.000Z..").await.ids(), "i3");
}

#[tokio::test]
async fn what_autodesk_does_not_document_is_refused() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    acc.switch("smallIdFilter", true);
    let too_many = format!("filter[id]={}", ["i1"; 21].join(","));
    let queries = "limit=101 limit=0 offset=-1 sortBy=id sort=title fields=watchers \
        filter[updatedAt]=yesterday filter[colour]=red filter[id]=";
    for query in queries.split(' ').chain([too_many.as_str()]) {
        let answer = ann.issues(query).await;
        assert_eq!(answer.json["errorCode"], "ISSUES_SERVICE_BAD_REQUEST", "{query}");
    }
    acc.switch("clampOversizedLimit", true);
    assert_eq!(ann.issues("limit=101").await.json["pagination"]["limit"], 100);
}

#[tokio::test]
async fn fields_trims_rows_and_private_keys_never_leave() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    let expected = json!({"id": "i1", "title": "Item 1", "status": "open", "createdBy": "ann"});
    assert_eq!(ann.issues("fields=createdBy").await.rows()[0], expected);
    assert!(!ann.issues("").await.text.contains("_visibleTo"));
}

#[tokio::test]
async fn unstable_ties_move_between_requests() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    for stable in [true, false] {
        acc.switch("stableTies", stable);
        let mut orders = HashSet::new();
        for _ in 0..10 {
            orders.insert(ann.issues("sortBy=status").await.ids());
            assert_eq!(ann.issues("sortBy=status,updatedAt").await.ids(), "i1 i2 i3");
        }
        assert_eq!(orders.len() == 1, stable);
    }
}

#[tokio::test]
async fn a_deletion_is_only_an_absence_to_an_ordinary_member() {
    let acc = Acc::start().await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    acc.apply(json!({"op": "deleteItem", "id": "i1"}));
    assert_eq!(bob.issues("filter[id]=i1,i2").await.ids(), "i2");
    assert_eq!(bob.issues("filter[deleted]=true").await.ids(), "");
    assert_eq!(ann.issues("filter[deleted]=true").await.ids(), "i1");
    assert_eq!(bob.get(&format!("{ISSUES}/issues/i1")).await.status, 404);
    acc.switch("deletedIssueGetIs404", false);
    assert_eq!(bob.get(&format!("{ISSUES}/issues/i1")).await.json["deleted"], true);
    acc.apply(json!({"op": "restoreItem", "id": "i1"}));
    assert_eq!(bob.issues("").await.ids(), "i1 i2");
}

#[tokio::test]
async fn comments_are_paged_and_attachments_have_their_own_envelope() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    for body in ["one", "two", "three"] {
        acc.apply(json!({"op": "comment", "id": "i1", "body": body, "by": "bob"}));
    }
    acc.apply(json!({"op": "attach", "id": "i1", "name": "crack.jpg"}));
    let comments = format!("{ISSUES}/issues/i1/comments?limit=100");
    assert_eq!(ann.get(&comments).await.rows().len(), 3);
    acc.switch("smallCommentPages", true);
    assert_eq!(ann.get(&comments).await.rows().len(), 2);
    assert_eq!(ann.get(&format!("{comments}&offset=2")).await.rows()[0]["body"], "three");
    let attachments = ann.get(&format!("{ISSUES}/attachments/i1/items")).await;
    assert_eq!(attachments.json["attachments"][0]["displayName"], "crack.jpg");
}

#[tokio::test]
async fn lookups_include_children_only_when_asked() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    let categories = json!([{"id": "c", "rootCauses": [{"id": "weather"}]}]);
    acc.apply(json!({"op": "setProject", "project": "p1", "rootCauseCategories": categories}));
    let path = format!("{ISSUES}/issue-root-cause-categories");
    assert_eq!(ann.get(&path).await.json["results"], json!([{"id": "c"}]));
    assert_eq!(ann.get(&format!("{path}?include=rootcauses")).await.json["results"], categories);
}

#[tokio::test]
async fn a_list_attribute_holds_an_option_id_or_its_text() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    let trade =
        json!({"id": "t", "metadata": {"list": {"options": [{"id": "o", "value": "Steel"}]}}});
    acc.apply(json!({"op": "setProject", "project": "p1", "issueAttributes": [trade]}));
    let set = json!({"customAttributes": [{"attributeDefinitionId": "t", "value": "o"}]});
    acc.apply(json!({"op": "editItem", "id": "i1", "set": set}));
    for (is_id, value) in [(true, "o"), (false, "Steel")] {
        acc.switch("listValueIsOptionId", is_id);
        assert_eq!(ann.issues("").await.rows()[0]["customAttributes"][0]["value"], value);
    }
}
