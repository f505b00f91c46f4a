//! One stored copy serves everyone: when it differs by reader, and when a release keeps more of it.

use omnisearch_core::Place;
use omnisearch_store::Scope;
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::rig::{Rig, Setup};

async fn rig() -> Rig {
    Rig::synced(json!({"rfis": items("rfi", 2)}), &USERS, Setup::default()).await
}

async fn warnings(rig: &Rig) -> Vec<String> {
    let findings = omnisearch_sync::differences(&rig.store).await.unwrap();
    findings.into_iter().map(|finding| finding.text).collect()
}

#[tokio::test]
async fn an_edit_that_leaves_the_date_alone_is_suspect_only_until_everyone_has_it() {
    let mut rig = rig().await;
    rig.acc(json!({"op": "comment", "id": "rfi-2", "body": "Noted", "by": "BO"}));
    rig.sync("BO").await;
    assert_eq!(warnings(&rig).await, [""; 0]);

    rig.acc(json!({"op": "editItem", "id": "rfi-1", "set": {"priority": "High"}, "touch": false}));
    for user in ["BO", "CY"] {
        rig.sync(user).await;
        assert!(warnings(&rig).await[0].contains("priority, as in item rfi-1. It may be an edit"));
    }
    rig.sync("ANN").await;
    assert_eq!(warnings(&rig).await, [""; 0]);
}

#[tokio::test]
async fn a_difference_that_comes_back_is_reported_for_good() {
    let mut rig = rig().await;
    let kind = json!({"type": "mangleRow", "id": "rfi-1", "set": {"question": "For admins"}});
    rig.acc(json!({"op": "fault", "route": "rfis.list", "user": "ANN", "kind": kind}));
    rig.sync("ANN").await;
    rig.sync("BO").await;
    rig.acc(json!({"op": "editItem", "id": "rfi-1", "set": {"title": "Later"}}));
    rig.restart();
    rig.live(48 * HOUR, 6 * HOUR, &USERS).await;
    assert!(warnings(&rig).await[0].contains("question, as in item rfi-1. Everyone is shown"));
}

#[tokio::test]
async fn fields_that_the_first_release_did_not_keep_arrive_without_a_request_for_details() {
    let locations = json!([{"id": "root"}, {"id": "room", "parentId": "root", "name": "Vault"}]);
    let project = json!({"locations": locations, "rfis": items("rfi", 1)});
    let mut rig = Rig::synced(project, &["ANN", "BO"], Setup::default()).await;
    rig.acc(
        json!({"op": "editItem", "id": "rfi-1", "set": {"locations": ["room"]}, "touch": false}),
    );
    let scope: Scope = rig.store.scopes().await.unwrap().remove(0);
    let mut tx = rig.store.write().await.unwrap();
    let item = tx.items_by_id(&scope, &["rfi-1"]).await.unwrap().remove(0);
    let mut copy: Value = serde_json::from_str(&item.item).unwrap();
    copy.as_object_mut().unwrap().remove("_edition").unwrap();
    tx.replace_copy(item.key, &copy.to_string()).await.unwrap();
    tx.commit().await.unwrap();

    rig.sync("BO").await;
    assert_eq!(rig.texts("BO", "rfi-1", Place::Location).await, ["Vault"]);
    assert!(rig.requests().iter().all(|request| request.item.is_none()));
    assert_eq!(warnings(&rig).await, [""; 0]);
}
