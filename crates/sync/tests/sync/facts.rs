//! What filters ask about an item: who has it, when it was raised and is due, and its section.

use omnisearch_core::{Facts, Moment, State};
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::rig::{Rig, Setup};

const CREATED: &str = "2025-01-02T03:04:05Z";

fn companies() -> Value {
    json!([{"id": "c", "name": "Alder", "member_group_id": "77"}])
}

fn assignees(facts: &Facts) -> Vec<String> {
    facts.assignees.iter().map(|it| format!("{} {}", it.value, it.label)).collect()
}

#[tokio::test]
async fn whoever_has_the_ball_is_known_by_id() {
    let rfi = json!({"assignedTo": [{"id": "BO", "type": "user"}], "priority": "High", "createdAt": CREATED});
    let submittal = json!({
        "subcontractor": "CY", "subcontractorType": "1", "ballInCourtUsers": ["BO"],
        "ballInCourtCompanies": ["77"], "ballInCourtRoles": ["5"], "createdAt": CREATED,
        "specIdentifier": "09 68 13", "specTitle": "Tile Carpeting", "dueDate": "2025-02-03",
    });
    let project = json!({
        "companies": companies(), "rfis": [item("rfi", 1, rfi)],
        "submittals": [item("submittal", 1, submittal)],
    });
    let found = Rig::synced(project, &["ANN"], Setup::default()).await.found("ANN").await;
    let (rfi, submittal) = (found["rfi-1"].facts(), found["submittal-1"].facts());
    assert_eq!(assignees(&rfi), ["user:BO BO Smith (Alder)"]);
    assert_eq!((rfi.state, rfi.priority.as_deref()), (Some(State::Open), Some("High")));
    assert_eq!(
        assignees(&submittal),
        ["user:BO BO Smith (Alder)", "company:77 Alder", "role:5 Unnamed role"]
    );
    assert_eq!(submittal.sections, ["096813"]);
    assert_eq!(submittal.due, Moment::parse("2025-02-03"));
    assert_eq!([rfi.created, submittal.created], [Moment::parse(CREATED); 2]);
}

#[tokio::test]
async fn a_members_company_is_known_where_only_companies_are_assigned() {
    let issue = item("issue", 1, json!({"assignedTo": "77", "assignedToType": "company"}));
    let project = json!({"companies": companies(), "issues": [issue]});
    let mut rig = Rig::synced(project, &["BO"], Setup::default()).await;
    assert_eq!(assignees(&rig.found("BO").await["issue-1"].facts()), ["company:77 Alder"]);
    let project = rig.store.scopes().await.unwrap()[0].project;
    let company = async |id| omnisearch_sync::company_of(&rig.store, project, id).await.unwrap();
    assert_eq!(company("BO").await.as_deref(), Some("Alder"));
    assert_eq!(company("NOBODY").await, None);
}

#[tokio::test]
async fn a_copy_of_the_first_release_gains_its_creation_date_from_a_listing_alone() {
    let project = json!({"rfis": [item("rfi", 1, json!({"createdAt": CREATED}))]});
    let mut rig = Rig::synced(project, &["BO"], Setup::default()).await;
    let scope = rig.store.scopes().await.unwrap().remove(0);
    let mut tx = rig.store.write().await.unwrap();
    let item = tx.items_by_id(&scope, &["rfi-1"]).await.unwrap().remove(0);
    let mut copy: serde_json::Map<_, _> = serde_json::from_str(&item.item).unwrap();
    copy.retain(|name, _| name != "_edition" && name != "createdAt");
    tx.replace_copy(item.key, &json!(copy).to_string()).await.unwrap();
    tx.commit().await.unwrap();

    rig.sync("BO").await;
    assert!(rig.requests().iter().all(|request| request.item.is_none()));
    let mut tx = rig.store.write().await.unwrap();
    assert!(tx.items_by_id(&scope, &["rfi-1"]).await.unwrap()[0].item.contains("createdAt"));
}
