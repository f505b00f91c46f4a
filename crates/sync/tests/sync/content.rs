//! All of an item's text arrives, with ids turned into names.

use omnisearch_core::Place;
use serde_json::json;

use crate::fixtures::*;
use crate::rig::{Rig, Setup};

const OPTION: &str = "77777777-0000-4000-8000-000000000077";

#[tokio::test]
async fn an_issue_has_its_type_cause_attributes_assignee_comments_and_files() {
    let issue = item(
        "issue",
        1,
        json!({
            "issueTypeId": "t", "issueSubtypeId": "s", "rootCauseId": "r", "assignedTo": "CY", "locationDetails": "Level 3",
            "customAttributes": [
                {"title": "Trade", "type": "list", "value": OPTION},
                {"title": "Cost", "type": "numeric", "value": 368},
                {"title": "Blank", "type": "text", "value": null},
            ],
        }),
    );
    let project = json!({
        "issues": [issue],
        "issueTypes": [{"id": "t", "title": "Quality", "subtypes": [{"id": "s", "title": "Punch"}]}],
        "rootCauseCategories": [{"id": "c", "title": "Design", "rootCauses": [{"id": "r", "title": "Clash"}]}],
        "issueAttributes": [{"id": "a", "title": "Trade", "metadata": {"list": {"options": [{"id": OPTION, "value": "Masonry"}]}}}],
    });
    let mut setup = Setup::default();
    setup.switches.small_comment_pages = true;
    let mut rig = Rig::new(scenario(vec![project]), setup).await;
    rig.acc(json!({"op": "fault", "route": "token.client", "times": 100, "kind": {"type": "status", "status": 401}}));
    rig.sign_in("BO").await;
    rig.until_idle("BO").await;
    assert_eq!(
        rig.texts("BO", "issue-1", Place::Field).await,
        ["Quality, Punch", "Clash", "Masonry", "368"]
    );
    assert_eq!(rig.texts("BO", "issue-1", Place::Location).await, ["Level 3"]);

    // The app gets no token of its own here, and only an admin may list the members.
    assert!(rig.texts("BO", "issue-1", Place::Assignee).await.is_empty());
    rig.sign_in("ANN").await;
    rig.until_idle("ANN").await;
    assert_eq!(rig.texts("BO", "issue-1", Place::Assignee).await, ["CY Smith (Alder)"]);

    // None of these moves `updatedAt`.
    rig.acc(json!({"op": "attach", "id": "issue-1", "name": "photo.jpg"}));
    for body in ["one", "two", "three"] {
        rig.acc(json!({"op": "comment", "id": "issue-1", "body": body, "by": "CY"}));
        rig.advance(SECOND);
    }
    rig.live(MINUTE, MINUTE, &["BO"]).await;
    assert_eq!(rig.texts("BO", "issue-1", Place::Comment).await, ["one", "two", "three"]);
    assert_eq!(rig.texts("BO", "issue-1", Place::Attachment).await, ["photo.jpg"]);

    rig.acc(json!({"op": "setProject", "project": PROJECT, "issueTypes": [{"id": "t", "title": "Safety"}]}));
    rig.sync("BO").await;
    assert_eq!(rig.texts("BO", "issue-1", Place::Field).await[0], "Safety");
}

#[tokio::test]
async fn rfis_and_submittals_have_their_answers_and_references() {
    let project = json!({
        "rfis": [item("rfi", 1, json!({
            "question": "Which?", "suggestedAnswer": "This", "officialResponse": "That",
            "customAttributes": [{"id": "a", "values": [OPTION, "free text"]}],
        }))],
        "rfiAttributes": [{"id": "a", "name": "Zone", "possibleValues": [{"id": OPTION, "name": 12}]}],
        "submittals": [item("submittal", 1, json!({"specId": "s", "packageId": "p", "typeId": "t", "responseId": "v", "responseComment": "Fix the finish"}))],
        "specs": [{"id": "s", "identifier": "05 50 00", "title": "Metal Fabrications"}],
        "packages": [{"id": "p", "identifier": 4, "title": "Stairs"}],
        "submittalTypes": [{"id": "t", "value": "Samples"}],
        "submittalResponses": [{"id": "v", "value": "Revise and resubmit"}],
    });
    let mut rig = Rig::synced(project, &["BO"], Setup::default()).await;
    let found = rig.found("BO").await;
    let texts = |id: &str| Vec::from_iter(found[id].parts.iter().map(|part| part.text.as_str()));
    assert_eq!(texts("rfi-1"), ["Which?", "That", "This", "12, free text"]);
    assert_eq!(
        texts("submittal-1"),
        [
            "Revise and resubmit",
            "Fix the finish",
            "05 50 00 Metal Fabrications",
            "4 Stairs",
            "Samples"
        ]
    );
}

#[tokio::test]
async fn a_new_link_template_reaches_stored_items_without_a_request() {
    let mut rig = Rig::synced(json!({"rfis": items("rfi", 1)}), &["BO"], Setup::default()).await;
    rig.settings.links.0.insert("rfis".into(), "https://{host}/r/{id}".into());
    rig.restart();
    rig.worker.settle().await.unwrap();
    assert_eq!(
        rig.found("BO").await["rfi-1"].url.as_deref(),
        Some("https://acc.autodesk.com/r/rfi-1")
    );
    assert!(rig.routes().is_empty());
}

#[tokio::test]
async fn an_attachment_of_an_unknown_kind_is_for_insiders() {
    let project = json!({"rfis": items("rfi", 1), "submittals": items("submittal", 1)});
    let mut rig = Rig::new(scenario(vec![project]), Setup::default()).await;
    for (id, open) in [("rfi-1", "rfiOfficialResponse"), ("submittal-1", "4")] {
        rig.acc(json!({"op": "attach", "id": id, "name": "open.jpg", "category": open}));
        rig.acc(json!({"op": "attach", "id": id, "name": "odd.jpg", "category": "9"}));
    }
    for user in ["ANN", "BO"] {
        rig.sign_in(user).await;
        rig.until_idle(user).await;
    }
    assert_eq!(rig.texts("ANN", "submittal-1", Place::Attachment).await.len(), 2);
    for id in ["rfi-1", "submittal-1"] {
        assert_eq!(rig.texts("BO", id, Place::Attachment).await, ["open.jpg"]);
    }
}

#[tokio::test]
async fn a_field_of_a_strange_shape_keeps_only_its_own_old_value() {
    let rfi = |more| item("rfi", 1, more);
    let first = rfi(json!({"question": "Which?", "suggestedAnswer": "Secret"}));
    let mut rig = Rig::synced(json!({"rfis": [first]}), &["BO"], Setup::default()).await;
    let later = rfi(json!({"question": {"odd": []}, "suggestedAnswer": null}));
    rig.acc(json!({"op": "putItem", "project": PROJECT, "module": "rfis", "item": later}));
    rig.sync("BO").await;
    assert_eq!(rig.texts("BO", "rfi-1", Place::Question).await, ["Which?"]);
    assert!(rig.texts("BO", "rfi-1", Place::SuggestedAnswer).await.is_empty());
}

#[tokio::test]
async fn details_that_were_waiting_arrive_soon_after_a_long_stop() {
    let project = json!({"issues": items("issue", 1)});
    let mut rig = Rig::synced(project, &["BO"], Setup::default()).await;
    rig.acc(json!({"op": "comment", "id": "issue-1", "body": "late", "by": "CY"}));
    rig.acc(json!({"op": "fault", "route": "issues.comments", "times": 4, "kind": {"type": "status", "status": 400}}));
    rig.live(MINUTE, MINUTE, &["BO"]).await;
    rig.advance(30 * HOUR);
    rig.restart();
    rig.live(HOUR, MINUTE, &[]).await;
    assert_eq!(rig.texts("BO", "issue-1", Place::Comment).await, ["late"]);
}
