//! What each change to a file or folder shows, and which rollups it moves.

use serde_json::json;

use crate::files::{DATA, FOLDER, short_ids, start};

#[tokio::test]
async fn a_rollup_rises_only_if_its_switch_says_so_although_the_clock_stands_still() {
    for (switch, folder, command) in [
        ("deletionMovesRollup", "root", json!({"op": "hideFile", "id": "b"})),
        ("deletionMovesRollup", "root", json!({"op": "hideFolder", "id": "trade"})),
        ("renameMovesRollup", "root", json!({"op": "renameFile", "id": "b", "name": "Z"})),
        ("renameMovesRollup", "root", json!({"op": "renameFolder", "id": "trade", "name": "Z"})),
        (
            "describingMovesRollup",
            "root",
            json!({"op": "describeFile", "id": "b", "description": "Z"}),
        ),
        ("moveMarksSource", "secret", json!({"op": "moveFile", "id": "b", "folder": "specs"})),
        (
            "moveMarksDestination",
            "specs",
            json!({"op": "moveFolder", "id": "trade", "parent": "specs"}),
        ),
    ] {
        for on in [false, true] {
            let acc = start().await;
            let ann = acc.sign_in("ann").await;
            let rollup = async || {
                let answer = ann.get(&format!("{DATA}/folders/{FOLDER}{folder}")).await;
                answer.json["data"]["attributes"]["lastModifiedTimeRollup"].to_string()
            };
            acc.switch(switch, on);
            acc.apply(json!({"op": "newVersion", "id": "a", "text": "new"}));
            acc.apply(json!({"op": "newVersion", "id": "b", "text": "new"}));
            let before = rollup().await;
            acc.apply(command.clone());
            assert_eq!(rollup().await > before, on, "{command}");
        }
    }
}

#[tokio::test]
async fn renaming_deleting_and_restoring_each_add_a_version() {
    let acc = start().await;
    let bob = acc.sign_in("bob").await;
    let tip = async || bob.item("b").await.json["included"][0].clone();
    let storage = tip().await["relationships"]["storage"].clone();
    acc.apply(json!({"op": "renameFile", "id": "b", "name": "New.txt"}));
    let renamed = tip().await["attributes"].clone();
    assert_eq!([&renamed["name"], &renamed["displayName"]], ["New.txt", "B.txt"]);

    acc.apply(json!({"op": "hideFile", "id": "b"}));
    let deleted = tip().await;
    assert_eq!(deleted["attributes"]["extension"]["type"], "versions:autodesk.core:Deleted");
    assert!(deleted["relationships"]["storage"].is_null());
    assert_eq!(short_ids(&bob.contents("trade", "").await), "");
    assert_eq!(short_ids(&bob.contents("trade", "includeHidden=true").await), "b");

    acc.apply(json!({"op": "restoreFile", "id": "b"}));
    let version = format!("{DATA}/versions/urn:adsk.wipprod:fs.file:vf.b%3Fversion%3D4");
    assert_eq!(bob.get(&version).await.json["data"]["relationships"]["storage"], storage);
}

#[tokio::test]
async fn a_fault_can_change_files_and_the_log_names_the_folder() {
    let acc = start().await;
    let bob = acc.sign_in("bob").await;
    let kind =
        json!({"type": "run", "commands": [{"op": "moveFile", "id": "b", "folder": "specs"}]});
    acc.apply(json!({"op": "fault", "route": "dm.contents", "project": "p1", "kind": kind}));
    assert_eq!(short_ids(&bob.contents("specs", "").await), "a b");
    let logged = acc.simulator.take_requests().pop().unwrap();
    assert_eq!((logged.item.as_deref(), logged.rows), (Some("specs"), 2));
}

#[tokio::test]
async fn a_bad_change_names_its_cause() {
    let acc = start().await;
    let put = |file| json!({"op": "putFile", "project": "p1", "file": file});
    for (command, cause) in [
        (json!({"op": "moveFolder", "id": "secret", "parent": "trade"}), "into itself"),
        (json!({"op": "moveFolder", "id": "root", "parent": "photos"}), "a root"),
        (json!({"op": "newVersion", "id": "a", "text": "", "pages": [""]}), "only one of"),
        (json!({"op": "newVersion", "id": "a", "page": []}), "unknown field `page`"),
        (put(json!({"id": "x", "folder": "root", "name": "X", "txt": ""})), "unknown field `txt`"),
        (put(json!({"id": "root", "folder": "root", "name": "X"})), "appears twice"),
        (json!({"op": "attach", "id": "i1", "file": "a"}), "only BIM 360"),
    ] {
        let error = acc.try_apply(command).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
