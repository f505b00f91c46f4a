use std::collections::HashSet;

use serde_json::Value;

use crate::harness::Acc;

fn members(acc: &Acc, user: &str) -> Vec<Value> {
    let entries = acc.simulator.visible(user).into_iter();
    entries
        .filter(|entry| entry["module"] == "members")
        .map(|entry| entry["item"].clone())
        .collect()
}

#[tokio::test]
async fn members_are_visible_to_those_who_may_list_them() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    let page = ann.get("/construction/admin/v1/projects/p1/users?offset=1").await;
    assert_eq!(page.rows(), &members(&acc, "ann")[1..]);
    assert_eq!(Vec::from_iter(acc.simulator.shown("ann")), [page.ids()]);
    assert!(members(&acc, "bob").is_empty());

    acc.switch("membersMayListUsers", true);
    assert_eq!(members(&acc, "bob").len(), 2);
    // Ann is in both projects, with an id for each.
    let ids: HashSet<_> = members(&acc, "ann").iter().map(|row| row["id"].to_string()).collect();
    assert_eq!(ids.len(), 3);
}
