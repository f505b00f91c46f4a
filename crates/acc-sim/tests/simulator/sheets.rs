use serde_json::json;

use crate::harness::Acc;

const SHEETS: &str = "/construction/sheets/v1/projects/p1/sheets";

async fn with_sheets() -> Acc {
    let acc = Acc::start().await;
    acc.put("sheets", json!({"id": "loose", "collection": null}));
    acc.put("sheets", json!({"id": "grouped", "collection": {"id": "c1"}}));
    acc.put("sheets", json!({"id": "replaced", "isCurrent": false}));
    acc.put("sheets", json!({"id": "anns", "_visibleTo": ["ann"]}));
    acc
}

#[tokio::test]
async fn only_current_ungrouped_sheets_come_by_default() {
    let acc = with_sheets().await;
    let bob = acc.sign_in("bob").await;
    for (query, ids) in
        [("", "loose"), ("collectionId=*", "loose grouped"), ("collectionId=c1", "grouped")]
    {
        assert_eq!(bob.get(&format!("{SHEETS}?{query}")).await.ids(), ids);
    }
    assert_eq!(Vec::from_iter(acc.simulator.shown("bob")), ["grouped", "loose"]);
    assert_eq!(
        acc.simulator.visible("bob").iter().filter(|it| it["module"] == "sheets").count(),
        2
    );
    assert_eq!(acc.app_session().await.get(SHEETS).await.ids(), "loose anns");
}

#[tokio::test]
async fn deleted_sheets_are_listed_apart() {
    let acc = with_sheets().await;
    let bob = acc.sign_in("bob").await;
    acc.apply(json!({"op": "deleteItem", "id": "loose"}));
    assert_eq!(bob.get(SHEETS).await.ids(), "");
    assert_eq!(bob.get(&format!("{SHEETS}?isDeleted=true")).await.rows()[0]["deleted"], true);
    acc.apply(json!({"op": "restoreItem", "id": "loose"}));
    assert_eq!(bob.get(SHEETS).await.ids(), "loose");
}

#[tokio::test]
async fn the_last_link_is_empty_and_other_parameters_are_refused() {
    let acc = with_sheets().await;
    let bob = acc.sign_in("bob").await;
    let first = bob.get(&format!("{SHEETS}?collectionId=*&limit=1")).await;
    let next = first.json["pagination"]["nextUrl"].as_str().unwrap();
    let last = bob.get(next.strip_prefix(&acc.url).unwrap()).await;
    assert_eq!(last.ids(), "grouped");
    assert_eq!(last.json["pagination"]["nextUrl"], "");
    for query in ["limit=101", "sort=number", "filter[id]=loose", "isDeleted=1", "collectionId="] {
        assert_eq!(bob.get(&format!("{SHEETS}?{query}")).await.status, 400, "{query}");
    }
}
