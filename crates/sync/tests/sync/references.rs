//! ACC's own references are read once for a project, and follow its changes.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::rig::{Rig, Setup};

const ROUTE: &str = "relationships.sync";

fn reference(issue: i64) -> Value {
    json!({"id": format!("link-{issue}"), "entities": [
        {"domain": "autodesk-bim360-issue ", "type": "quality", "id": format!("issue-{issue}")},
        {"domain": "autodesk-bim360-rfi", "type": "rfi", "id": "rfi-1"},
    ]})
}

async fn project(references: Vec<Value>) -> Rig {
    let project = json!({"issues": items("issue", 120), "rfis": items("rfi", 1), "relationships": references});
    Rig::synced(project, &["BO", "CY"], Setup::default()).await
}

fn set(rig: &Rig, issues: &[i64]) {
    let rows = Vec::from_iter(issues.iter().copied().map(reference));
    rig.acc(json!({"op": "setProject", "project": PROJECT, "relationships": rows}));
}

fn fail(rig: &Rig, status: u16, times: u32) {
    let kind = json!({"type": "status", "status": status});
    rig.acc(json!({"op": "fault", "route": ROUTE, "kind": kind, "times": times}));
}

async fn links_of(rig: &mut Rig, id: &str) -> usize {
    let record = rig.found("CY").await[id].clone();
    rig.store.linked_in_acc(&record.id).await.unwrap().len()
}

fn readings(rig: &Rig) -> usize {
    rig.routes().iter().filter(|route| *route == ROUTE).count()
}

#[tokio::test]
async fn every_page_is_read_and_then_only_what_changes() {
    let mut rows = Vec::from_iter((1..=110).map(reference));
    rows[0]["entities"][0]["domain"] = "autodesk-construction-photo".into();
    rows[1]["entities"] = 7.into();
    let mut rig = project(rows).await;
    assert_eq!(links_of(&mut rig, "rfi-1").await, 108);
    assert_eq!(links_of(&mut rig, "issue-3").await, 1);

    set(&rig, &Vec::from_iter(4..=112));
    rig.sync("CY").await;
    assert_eq!(readings(&rig), 1);
    assert_eq!(links_of(&mut rig, "rfi-1").await, 109);
    assert_eq!(links_of(&mut rig, "issue-3").await, 0);

    set(&rig, &Vec::from_iter(4..=120));
    rig.live(16 * MINUTE, 4 * MINUTE, &["BO", "CY"]).await;
    assert_eq!((readings(&rig), links_of(&mut rig, "rfi-1").await), (1, 117));
}

#[tokio::test]
async fn a_bad_token_or_another_person_starts_afresh_and_a_refusal_keeps_what_is_known() {
    let mut rig = project(vec![reference(1)]).await;
    set(&rig, &[2, 3]);
    fail(&rig, 400, 1);
    rig.sync("CY").await;
    assert_eq!((readings(&rig), links_of(&mut rig, "rfi-1").await), (2, 2));

    set(&rig, &[4]);
    for status in [403, 404] {
        fail(&rig, status, 2);
        rig.sync("CY").await;
        rig.live(2 * MINUTE, MINUTE, &["CY"]).await;
        assert_eq!((readings(&rig), links_of(&mut rig, "rfi-1").await), (2, 2));
    }

    rig.engine.disconnect(rig.people["BO"]).await.unwrap();
    rig.sync("CY").await;
    assert_eq!((readings(&rig), links_of(&mut rig, "rfi-1").await), (1, 1));
}
