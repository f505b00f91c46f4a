use acc_sim::Switches;
use serde_json::json;

use crate::harness::{Acc, ISSUES, START};

#[tokio::test]
async fn items_are_put_as_given_and_edits_move_updated_at() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    let (item, path) = (json!({"id": "new", "displayId": ""}), format!("{ISSUES}/issues/new"));
    acc.apply(json!({"op": "putItem", "project": "p1", "module": "issues", "item": item}));
    assert_eq!(bob.get(&path).await.json, item);
    acc.apply(json!({"op": "editItem", "id": "new", "set": {"displayId": 4}, "touch": false}));
    assert_eq!(bob.get(&path).await.json, json!({"id": "new", "displayId": 4}));
    acc.apply(json!({"op": "editItem", "id": "new", "set": {}}));
    assert_eq!(bob.issues(&format!("filter[updatedAt]={START}..")).await.ids(), "new");
}

#[tokio::test]
async fn a_comment_is_counted_but_moves_updated_at_only_by_switch() {
    let acc = Acc::start().await;
    for (bumps, count) in [(false, 1), (true, 2)] {
        acc.switch("commentBumpsUpdatedAt", bumps);
        acc.apply(json!({"op": "comment", "id": "i1", "body": "Seen", "by": "bob"}));
        let entry = &acc.simulator.visible("bob")[0];
        assert_eq!([&entry["hub"], &entry["project"], &entry["module"]], ["h1", "p1", "issues"]);
        assert_eq!(entry["item"]["commentCount"], count);
        assert_eq!(entry["item"]["_comments"][0]["body"], "Seen");
        assert_eq!(entry["item"]["updatedAt"] == START, bumps);
    }
}

#[tokio::test]
async fn a_bad_command_names_its_cause_and_changes_nothing() {
    let acc = Acc::start().await;
    let before = acc.simulator.visible("ann");
    for (command, cause) in [
        (json!({"op": "deleteItem", "id": "i9"}), "unknown item \"i9\""),
        (json!({"op": "detach", "id": "i1", "name": "a.pdf"}), "unknown attachment"),
        (json!({"op": "attach", "id": "i1", "name": "a.pdf", "base64": "!"}), "base64"),
        (json!({"op": "voidItem", "id": "i1"}), "not voided"),
        (json!({"op": "comment", "id": "s1", "body": "", "by": "ann"}), "no comments"),
        (json!({"op": "editItem", "id": "i1", "set": {"a": 1, "id": "x"}}), "cannot change"),
        (json!({"op": "setVisibleTo", "id": "i1", "users": ["zed"]}), "unknown user"),
        (json!({"op": "setProject", "project": "p1", "archived": true, "x": []}), "unknown key"),
        (json!({"op": "setSwitches", "switches": {"stableTie": true}}), "stableTie"),
        (json!({"op": "fault", "route": "issue.list", "kind": {"type": "hang"}}), "unknown route"),
        (
            json!({"op": "putItem", "project": "p1", "module": "rfis", "item": {"id": "i1"}}),
            "module",
        ),
    ] {
        let error = acc.try_apply(command).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(acc.simulator.visible("ann"), before);
}

#[tokio::test]
async fn the_log_describes_each_request_once() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    bob.rfis(json!({"offset": 1, "filter": {"id": ["r1", "r2"]}})).await;
    bob.get(&format!("{ISSUES}/issues/i3/comments")).await;
    let summary = |it: acc_sim::LoggedRequest| {
        json!([it.route, it.user, it.project, it.item, it.by_id, it.offset, it.rows, it.status])
    };
    let expected = [
        json!(["authorize", null, null, null, false, 0, 0, 302]),
        json!(["token.code", "bob", null, null, false, 0, 0, 200]),
        json!(["rfis.list", "bob", "p1", null, true, 1, 1, 200]),
        json!(["issues.comments", "bob", "p1", "i3", false, 0, 0, 403]),
    ];
    assert_eq!(Vec::from_iter(acc.simulator.take_requests().into_iter().map(summary)), expected);
    assert!(acc.simulator.take_requests().is_empty());
}

#[test]
fn each_switch_has_a_bit_of_its_own() {
    let on = |bits| json!(Switches::from_bits(bits)).to_string().matches("true").count();
    let switches = json!(Switches::default()).as_object().unwrap().len();
    assert_eq!((on(0), on(u64::MAX)), (0, switches));
    assert!((0..switches).all(|bit| on(1 << bit) == 1));
}

#[tokio::test]
async fn every_later_switch_can_be_set() {
    let acc = Acc::start().await;
    for name in acc_sim::Simulator::later_switches() {
        acc.switch(name, true);
    }
}
