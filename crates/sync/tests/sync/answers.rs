//! A form's answers, and the comments of a submittal's reviewers.

use omnisearch_core::Place;
use omnisearch_store::ListingState;
use omnisearch_sync::Settings;
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::rig::{Rig, Setup};

fn answers(crane: &str) -> Value {
    json!({
        "customValues": [
            {"itemLabel": "Crane", "valueName": "textVal", "textVal": crane, "notes": "tagged"},
            {"itemLabel": "Injury", "valueName": "choiceVal", "choiceVal": "Sprain", "_visibleTo": ["BO"]},
            {"itemLabel": "Signed", "valueName": "svgVal", "svgVal": "PHN2Zz4=", "name": "Bo Smith"},
        ],
        "tabularValues": [
            {"schema": "materialsEntries", "columns": [{"textVal": "Grout"}, {"numberVal": 3}]},
            {"schema": "materialsEntries", "deleted": true, "columns": [{"textVal": "Struck"}]},
        ],
    })
}

async fn with_a_form(switches: Value, users: &[&str]) -> Rig {
    let project = json!({"forms": [item("form", 1, json!({"_nativeForm": answers("Inspected")}))]});
    let setup = Setup { settings: Settings::default(), ..Setup::default() };
    let mut rig = Rig::new(scenario(vec![project]), setup).await;
    rig.switch(switches);
    for user in users {
        rig.sign_in(user).await;
        rig.until_idle(user).await;
    }
    rig
}

#[tokio::test]
async fn answers_are_found_by_everyone_who_was_sent_them_and_signatures_by_no_one() {
    let mut rig = with_a_form(json!({"formSectionsDifferByUser": false}), &["BO", "CY"]).await;
    for user in ["BO", "CY"] {
        assert_eq!(
            rig.texts(user, "form-1", Place::Field).await,
            ["Inspected, tagged", "Sprain", "Grout, 3"]
        );
    }
    rig.acc(json!({"op": "editItem", "id": "form-1", "touch": false, "set": {"_nativeForm": answers("Stopped")}}));
    rig.live(16 * MINUTE, MINUTE, &["BO", "CY"]).await;
    for user in ["BO", "CY"] {
        assert_eq!(rig.texts(user, "form-1", Place::Field).await[0], "Stopped, tagged");
    }
}

#[tokio::test]
async fn a_section_that_acc_hides_from_someone_is_never_theirs_whoever_came_first() {
    for users in [["BO", "CY"], ["CY", "BO"]] {
        let mut rig = with_a_form(json!({"formSectionsDifferByUser": true}), &users).await;
        for _ in 0..2 {
            let sprain = "Sprain".to_owned();
            assert!(rig.texts("BO", "form-1", Place::Field).await.contains(&sprain));
            assert!(!rig.texts("CY", "form-1", Place::Field).await.contains(&sprain));
            rig.sync("CY").await;
        }
    }
}

#[tokio::test]
async fn forms_are_synced_without_answers_where_those_are_refused_or_ignored() {
    for switch in ["formsRejectInclude", "formsIgnoreInclude"] {
        let mut rig = with_a_form(json!({switch: true}), &["BO"]).await;
        assert_eq!(rig.module("BO", "forms").await.state, ListingState::Ok);
        assert_eq!(rig.texts("BO", "form-1", Place::Field).await, [""; 0]);
    }
}

#[tokio::test]
async fn a_reviewers_comment_is_a_narrow_part() {
    for (includes_tasks, visible_to_all) in [(true, true), (false, false)] {
        let review = json!({"_reviews": [{"by": "BO", "text": "Resubmit the mix"}]});
        let project = json!({"submittals": [item("submittal", 1, review)]});
        let mut rig = Rig::new(scenario(vec![project]), Setup::default()).await;
        rig.switch(
            json!({"stepsIncludeTasks": includes_tasks, "responsesVisibleToAll": visible_to_all}),
        );
        for user in ["CY", "BO", "ANN"] {
            rig.sign_in(user).await;
            rig.until_idle(user).await;
        }
        for (user, count) in [("ANN", 1), ("BO", 1), ("CY", 0)] {
            assert_eq!(
                rig.texts(user, "submittal-1", Place::Response).await.len(),
                count,
                "{user}"
            );
        }
    }
}
