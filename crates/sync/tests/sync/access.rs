//! Gaining, losing and outliving access.

use omnisearch_core::{Change, Place};
use omnisearch_store::ListingState;
use serde_json::json;

use crate::fixtures::*;
use crate::rig::{Rig, Setup};

#[tokio::test]
async fn a_deletion_or_lost_access_far_down_the_list_shows_within_one_interval() {
    let mut rig = Rig::synced(
        json!({"issues": items("issue", 120), "submittals": items("submittal", 2)}),
        &["BO"],
        Setup::default(),
    )
    .await;
    for (command, expected) in [
        (json!({"op": "deleteItem", "id": "issue-1"}), 121),
        (json!({"op": "setVisibleTo", "id": "issue-2", "users": []}), 120),
        (json!({"op": "voidItem", "id": "submittal-1"}), 119),
        (json!({"op": "restoreItem", "id": "issue-1"}), 120),
    ] {
        rig.acc(command);
        rig.live(MINUTE, MINUTE, &["BO"]).await;
        assert_eq!(rig.found("BO").await.len(), expected);
    }
}

#[tokio::test]
async fn a_swap_that_keeps_the_total_shows_at_the_next_access_check() {
    let mut issues = items("issue", 120);
    issues[0]["_visibleTo"] = json!([]);
    let mut rig = Rig::synced(json!({"issues": issues}), &["BO"], Setup::default()).await;
    rig.acc(json!({"op": "setVisibleTo", "id": "issue-1", "users": ["BO"]}));
    rig.acc(json!({"op": "setVisibleTo", "id": "issue-2", "users": []}));
    rig.live(15 * MINUTE, MINUTE, &["BO"]).await;
    let found = rig.found("BO").await;
    assert!(found.contains_key("issue-1") && !found.contains_key("issue-2"));
}

#[tokio::test]
async fn leaving_or_archiving_a_project_takes_all_of_it_and_renaming_none() {
    let mut rig =
        Rig::synced(json!({"issues": items("issue", 3)}), &["BO", "CY"], Setup::default()).await;
    rig.acc(json!({"op": "setProject", "project": PROJECT, "name": "Spire"}));
    rig.sync("CY").await;
    let viewer = rig.access("BO").await.orgs.pop_first().unwrap().1.viewer;
    assert_eq!(
        (viewer.projects.values().next().unwrap().name.as_str(), viewer.grants.len()),
        ("Spire", 3)
    );

    rig.acc(json!({"op": "setMembers", "project": PROJECT, "members": ["CY"]}));
    rig.live(MINUTE, MINUTE, &["BO"]).await;
    assert!(rig.access("BO").await.orgs.is_empty());
    assert_eq!(rig.found("CY").await.len(), 3);
    rig.acc(json!({"op": "setProject", "project": PROJECT, "archived": true}));
    rig.sync("CY").await;
    assert!(rig.access("CY").await.orgs.is_empty());
}

#[tokio::test]
async fn idle_grants_are_renewed_and_in_an_outage_expire_with_a_reason() {
    let mut rig =
        Rig::synced(json!({"issues": items("issue", 3)}), &["BO"], Setup::default()).await;
    rig.live(2 * HOUR, HOUR, &[]).await;
    rig.requests();
    rig.live(48 * HOUR, HOUR / 2, &[]).await;
    assert_eq!(rig.routes().iter().filter(|route| *route == "issues.list").count(), 4);

    rig.acc(json!({"op": "setDown", "down": true}));
    rig.live(12 * HOUR, HOUR, &[]).await;
    assert_eq!(rig.found("BO").await.len(), 3);
    rig.live(12 * HOUR, HOUR, &[]).await;
    assert_eq!(rig.found("BO").await.len(), 0);
    assert!(rig.module("BO", "issues").await.error.unwrap().contains("expired"));

    rig.acc(json!({"op": "setDown", "down": false}));
    rig.live(10 * MINUTE, MINUTE, &[]).await;
    assert_eq!(
        (rig.found("BO").await.len(), rig.module("BO", "issues").await.state),
        (3, ListingState::Ok)
    );
}

#[tokio::test]
async fn content_that_no_one_holds_is_purged_after_seven_days_and_can_come_back() {
    let mut rig =
        Rig::synced(json!({"issues": items("issue", 2)}), &["BO"], Setup::default()).await;
    let before = rig.found("BO").await;
    rig.acc(json!({"op": "setVisibleTo", "id": "issue-1", "users": []}));
    for (days, purged) in [(6, 0), (2, 1)] {
        rig.live(days * 24 * HOUR, 6 * HOUR, &[]).await;
        let log = rig.store.changes_after(0, 100).await.unwrap();
        assert_eq!(
            log.iter().filter(|(_, change)| matches!(change, Change::Delete { .. })).count(),
            purged
        );
    }
    rig.acc(json!({"op": "setVisibleTo", "id": "issue-1", "users": ["BO"]}));
    rig.sync("BO").await;
    assert_eq!(rig.found("BO").await, before);
}

#[tokio::test]
async fn responses_are_for_insiders_whoever_fetched_them_first() {
    for shown_to_all in [true, false] {
        let mut setup = Setup::default();
        setup.switches.responses_visible_to_all = shown_to_all;
        let rfi = item(
            "rfi",
            1,
            json!({"reviewers": [{"id": "BO", "type": "user"}, {"id": "CY", "type": "company"}]}),
        );
        let mut rig = Rig::synced(json!({"rfis": [rfi]}), &[], setup).await;
        rig.acc(json!({"op": "respond", "id": "rfi-1", "text": "Use epoxy", "by": "BO"}));
        rig.acc(
            json!({"op": "respond", "id": "rfi-1", "text": "Not sure", "by": "BO", "draft": true}),
        );
        rig.acc(
            json!({"op": "attach", "id": "rfi-1", "name": "markup.pdf", "category": "rfiResponse"}),
        );
        for (user, is_insider) in [("CY", false), ("BO", true), ("ANN", true), ("CY", false)] {
            rig.sign_in(user).await;
            rig.until_idle(user).await;
            let texts = [
                rig.texts(user, "rfi-1", Place::Response).await,
                rig.texts(user, "rfi-1", Place::Attachment).await,
            ];
            assert_eq!(
                texts.concat(),
                if is_insider { vec!["Use epoxy", "markup.pdf"] } else { vec![] },
                "{user}"
            );
        }
        rig.acc(json!({"op": "setMembers", "project": PROJECT, "admins": []}));
        rig.sync("ANN").await;
        assert!(rig.texts("ANN", "rfi-1", Place::Response).await.is_empty());
    }
}
