//! Issues and RFIs of BIM 360, under each answer to what is unknown about their lists.

use omnisearch_core::Place;
use omnisearch_store::ListingState;
use serde_json::{Value, json};

use crate::files::{tree, with_files};
use crate::fixtures::*;
use crate::rig::{Rig, Setup};

const UNKNOWNS: [&str; 4] = [
    "bimIssuesSortIsSortBy",
    "bimIgnoresUnknownParameters",
    "bimRfiOffsetIsPage",
    "bimRfisSortByUpdatedAt",
];

#[tokio::test]
async fn long_lists_are_read_whole_and_an_edit_arrives_however_acc_takes_the_question() {
    for answers in [0b0000, 0b0111, 0b1010, 0b1101] {
        let project =
            json!({"type": "BIM360", "issues": items("issue", 130), "rfis": items("rfi", 230)});
        let mut rig = Rig::new(scenario(vec![project]), Setup::default()).await;
        rig.switch(Value::from_iter(
            (0..).zip(UNKNOWNS).map(|(bit, name)| (name, answers >> bit & 1 == 1)),
        ));
        rig.sign_in("BO").await;
        rig.worker.settle().await.unwrap();
        assert_eq!(rig.found("BO").await.len(), 360, "{answers:04b}");
        assert_eq!(rig.module("BO", "submittals").await.state, ListingState::Unavailable);

        for id in ["issue-3", "rfi-3"] {
            rig.acc(json!({"op": "editItem", "id": id, "set": {"title": "Edited"}}));
        }
        rig.live(16 * MINUTE, MINUTE, &["BO"]).await;
        let found = rig.found("BO").await;
        assert_eq!(
            [&found["issue-3"].title, &found["rfi-3"].title],
            ["Edited"; 2],
            "{answers:04b}"
        );
        assert!(rig.requests().iter().all(|request| request.status != 429));
    }
}

#[tokio::test]
async fn an_attachment_that_is_a_file_in_a_folder_is_only_a_link_to_that_file() {
    let mut project = tree();
    project["type"] = "BIM360".into();
    project["issues"] =
        json!([item("issue", 1, json!({"officialResponse": {"response": "Regrout it"}}))]);
    let mut rig = Rig::new(scenario(vec![project]), with_files()).await;
    rig.acc(json!({"op": "attach", "id": "issue-1", "name": "Delay.pdf", "file": "claim"}));
    rig.acc(json!({"op": "attach", "id": "issue-1", "name": "Crack.jpg"}));
    for user in ["ANN", "CY"] {
        rig.sign_in(user).await;
        rig.until_idle(user).await;
    }
    assert_eq!(rig.texts("CY", "issue-1", Place::Attachment).await, ["Crack.jpg"]);
    assert_eq!(rig.texts("CY", "issue-1", Place::Answer).await, ["Regrout it"]);
    let issue = rig.found("ANN").await["issue-1"].id.clone();
    assert_eq!(rig.store.linked_in_acc(&issue).await.unwrap().len(), 1);
}
