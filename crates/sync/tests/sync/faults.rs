//! Nothing is lost or skipped when lists move or replies break.

use omnisearch_store::ListingState;
use serde_json::json;

use crate::fixtures::*;
use crate::rig::{Rig, Setup};

fn roomy() -> Setup {
    let mut setup = Setup { limits: acc_sim::Limits::unlimited(), ..Setup::default() };
    (setup.settings.rate_limits.issues, setup.settings.rate_limits.rfis) = (100_000, 100_000);
    setup
}

#[tokio::test]
async fn of_251_items_with_one_timestamp_the_last_is_revealed_later() {
    for kind in ["issue", "rfi", "submittal"] {
        let tied = |number| {
            item(
                kind,
                number,
                json!({"updatedAt": "2025-01-01T00:00:00.000Z", "_visibleTo": if number == 251 { vec![] } else { vec!["BO"] }}),
            )
        };
        let mut setup = roomy();
        setup.switches.stable_ties = false;
        let mut rig = Rig::synced(
            json!({format!("{kind}s"): Vec::from_iter((1..=251).map(tied))}),
            &["BO"],
            setup,
        )
        .await;
        assert_eq!(rig.found("BO").await.len(), 250, "{kind}");
        rig.live(3 * MINUTE, MINUTE, &["BO"]).await;
        rig.acc(json!({"op": "setVisibleTo", "id": format!("{kind}-251"), "users": ["BO"]}));
        rig.live(MINUTE, MINUTE, &["BO"]).await;
        assert_eq!(rig.found("BO").await.len(), 251, "{kind}");
    }
}

#[tokio::test]
async fn a_cut_off_page_3_of_5_prunes_nothing_and_shows_failed() {
    let mut rig =
        Rig::synced(json!({"submittals": items("submittal", 230)}), &["BO"], roomy()).await;
    rig.acc(json!({"op": "deleteItem", "id": "submittal-1"}));
    rig.acc(json!({"op": "fault", "route": "submittals.list", "offset": 100, "times": 1000, "kind": {"type": "cutOff"}}));
    rig.sync("BO").await;
    let module = rig.module("BO", "submittals").await;
    assert_eq!((module.state, module.items), (ListingState::Failed, 230));
    assert!(module.error.unwrap().contains("cut off"));

    rig.acc(json!({"op": "clearFaults"}));
    rig.live(MINUTE, MINUTE, &[]).await;
    let module = rig.module("BO", "submittals").await;
    assert_eq!((module.state, module.items), (ListingState::Ok, 229));
}

#[tokio::test]
async fn a_list_that_wrongly_looks_empty_or_closed_prunes_nothing() {
    let mut rig = Rig::synced(json!({"issues": items("issue", 30)}), &["BO"], roomy()).await;
    let empty = json!({"results": [], "pagination": {"totalResults": 0}});
    let kinds = [
        json!({"type": "body", "json": empty}),
        json!({"type": "body", "json": {}}),
        json!({"type": "status", "status": 403}),
    ];
    for kind in kinds {
        rig.acc(json!({"op": "fault", "route": "issues.list", "byId": false, "times": 1000, "kind": kind}));
        rig.sync("BO").await;
        assert_eq!(rig.found("BO").await.len(), 30, "{kind}");
        rig.acc(json!({"op": "clearFaults"}));
    }
    rig.acc(
        json!({"op": "fault", "route": "hubs", "kind": {"type": "body", "json": {"data": []}}}),
    );
    rig.sync("BO").await;
    assert_eq!(rig.found("BO").await.len(), 30);
}

#[tokio::test]
async fn rows_that_move_between_pages_are_not_skipped() {
    let edit = json!({"op": "editItem", "id": "submittal-1", "set": {}});
    let delete = json!({"op": "deleteItem", "id": "submittal-120"});
    for commands in [vec![&edit], vec![&delete], vec![&edit, &delete]] {
        let mut rig =
            Rig::new(scenario(vec![json!({"submittals": items("submittal", 120)})]), roomy()).await;
        rig.acc(json!({"op": "fault", "route": "submittals.list", "offset": 50, "kind": {"type": "run", "commands": commands}}));
        rig.sign_in("BO").await;
        rig.until_idle("BO").await;
        let found = rig.found("BO").await;
        assert!(
            (1..120).all(|number| found.contains_key(&format!("submittal-{number}"))),
            "{commands:?}"
        );
        assert_eq!(found.len(), rig.sim.visible("BO").len());
    }
}

#[tokio::test]
async fn one_unreadable_item_keeps_its_old_copy() {
    let mut rig = Rig::synced(json!({"issues": items("issue", 3)}), &["BO"], roomy()).await;
    let old = rig.found("BO").await["issue-2"].clone();
    for set in [
        json!({"title": {"a": ["b"]}, "updatedAt": 7}),
        json!({"title": null}),
        json!({"id": null}),
        json!({"id": []}),
    ] {
        rig.acc(json!({"op": "editItem", "id": "issue-1", "set": {"title": set.to_string()}}));
        rig.acc(json!({"op": "fault", "route": "issues.list", "times": 1000, "kind": {"type": "mangleRow", "id": "issue-2", "set": set}}));
        rig.sync("BO").await;
        let found = rig.found("BO").await;
        assert_eq!((&found["issue-2"], &found["issue-1"].title), (&old, &set.to_string()));
        assert_eq!(rig.module("BO", "issues").await.state, ListingState::Ok);
        rig.acc(json!({"op": "clearFaults"}));
    }
}

#[tokio::test]
async fn details_that_fail_leave_the_item_findable_and_are_fetched_later() {
    let mut rig = Rig::new(scenario(vec![json!({"issues": items("issue", 40)})]), roomy()).await;
    rig.acc(json!({"op": "fault", "route": "issues.attachments", "times": 100_000, "kind": {"type": "status", "status": 500}}));
    rig.sign_in("BO").await;
    rig.until_idle("BO").await;
    let module = rig.module("BO", "issues").await;
    assert_eq!(
        (module.state, module.items, module.awaiting_details),
        (ListingState::Failed, 40, 40)
    );
    assert!(rig.routes().len() < 80, "every item was tried");
    rig.acc(json!({"op": "clearFaults"}));
    rig.live(MINUTE, MINUTE, &[]).await;
    assert_eq!(rig.module("BO", "issues").await.state, ListingState::Ok);
}

#[tokio::test]
async fn a_restart_resumes_a_list_where_it_stopped() {
    let mut rig =
        Rig::new(scenario(vec![json!({"submittals": items("submittal", 160)})]), roomy()).await;
    rig.sign_in("BO").await;
    while rig.found("BO").await.len() < 100 {
        rig.worker.step().await.unwrap();
    }
    rig.restart();
    rig.until_idle("BO").await;
    let lists = rig.requests().into_iter().filter(|request| request.route == "submittals.list");
    assert_eq!(Vec::from_iter(lists.map(|request| request.offset)), [0, 50, 100, 150]);
    assert_eq!(rig.found("BO").await.len(), 160);
}
