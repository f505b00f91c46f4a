use serde_json::{Value, json};

use crate::harness::Acc;

const SYNC: &str = "/bim360/relationship/v2/containers/p1/relationships:sync";

fn set(acc: &Acc, ids: std::ops::Range<u32>) {
    let rows = Vec::from_iter(ids.map(|id| json!({"id": format!("{id:03}"), "entities": []})));
    acc.apply(json!({"op": "setProject", "project": "p1", "relationships": rows}));
}

fn outline(reply: &Value) -> Value {
    let count = |name: &str| reply[name]["data"].as_array().unwrap().len();
    json!([count("current"), count("deleted"), reply["moreData"], reply["overwrite"]])
}

#[tokio::test]
async fn a_token_gives_its_owner_what_has_changed_a_page_at_a_time() {
    let acc = Acc::start().await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    let after = |reply: &Value| json!({"syncToken": reply["nextSyncToken"]});
    set(&acc, 0..120);
    let first = bob.post(SYNC, json!({})).await.json;
    assert_eq!(outline(&first), json!([100, 0, true, true]));
    let second = bob.post(SYNC, after(&first)).await.json;
    assert_eq!(outline(&second), json!([20, 0, false, false]));
    set(&acc, 2..121);
    assert_eq!(outline(&bob.post(SYNC, after(&second)).await.json), json!([1, 2, false, false]));

    assert_eq!(ann.post(SYNC, after(&second)).await.status, 400);
    assert_eq!(ann.post(SYNC, json!({"token": "x"})).await.status, 400);
    assert_eq!(ann.post(&SYNC.replace("p1", "b.p1"), json!({})).await.status, 400);
}
