//! Who finds what in ACC's folders, and how soon a change there counts.

use omnisearch_core::{Place, Record};
use omnisearch_store::ListingState;
use omnisearch_sync::Settings;
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::rig::{Rig, Setup, reading_files};

const BOOK: [&str; 2] = [
    "SECTION 03 30 00\nCAST-IN-PLACE CONCRETE\nPART 1 - GENERAL\n1.1 SUMMARY\nEND OF SECTION",
    "SECTION 09 29 00\nGYPSUM BOARD\nPART 1 - GENERAL\n1.1 SUMMARY\nEND OF SECTION",
];

pub(crate) fn with_files() -> Setup {
    let modules_off = vec!["sheets", "members", "forms", "cost"];
    Setup {
        settings: Settings { modules_off, ..Settings::default() },
        files: reading_files(),
        ..Setup::default()
    }
}

/// Ann sees all. Bo views `trades` and downloads in `steel`. Cy only downloads in `steel`.
pub(crate) fn tree() -> Value {
    json!({
        "folders": [
            {"id": "root", "name": "Project Files"},
            {"id": "claims", "name": "Claims", "parent": "root"},
            {"id": "trades", "name": "Trades", "parent": "root", "rights": {"BO": "view"}},
            {"id": "steel", "name": "Steel", "parent": "trades", "rights": {"BO": "download", "CY": "download"}},
        ],
        "files": [
            {"id": "claim", "folder": "claims", "name": "Delay.pdf", "pages": ["liquidated"], "modifiedAt": "2025-01-03T00:00:00Z"},
            {"id": "book", "folder": "trades", "name": "Manual.pdf", "pages": BOOK, "description": "Issued for bid", "modifiedAt": "2025-01-01T00:00:00Z"},
            {"id": "bolts", "folder": "steel", "name": "Bolts.pdf", "pages": ["torque"], "attributes": {"Stage": "Shop"}, "modifiedAt": "2025-01-02T00:00:00Z"},
        ],
    })
}

impl Rig {
    /// Each file as its path, with a star if the person has its text, and each section as its number.
    pub(crate) async fn shelf(&mut self, user: &str) -> Vec<String> {
        let line = |record: Record| {
            let star =
                if record.parts.iter().any(|part| part.place == Place::Page) { "*" } else { "" };
            record.number.unwrap_or(format!("{}/{}{star}", record.meta["folder"], record.title))
        };
        let mut lines = Vec::from_iter(self.found_in_folders(user).await.into_values().map(line));
        lines.sort();
        lines
    }

    pub(crate) fn switch(&self, switches: Value) {
        self.acc(json!({"op": "setSwitches", "switches": switches}));
    }
}

#[tokio::test]
async fn paths_begin_at_ones_own_top_folder_and_only_those_who_may_download_get_text() {
    for viewers_see_storage in [true, false] {
        let mut rig = Rig::new(scenario(vec![tree()]), with_files()).await;
        rig.switch(json!({"viewersSeeStorage": viewers_see_storage}));
        for user in ["CY", "BO", "ANN"] {
            rig.sign_in(user).await;
            rig.until_idle(user).await;
        }
        assert_eq!(rig.shelf("CY").await, ["Steel/Bolts.pdf*"]);
        assert_eq!(rig.shelf("BO").await, ["Trades/Manual.pdf", "Trades/Steel/Bolts.pdf*"]);
        let all = [
            "03 30 00",
            "09 29 00",
            "Project Files/Claims/Delay.pdf*",
            "Project Files/Trades/Manual.pdf*",
            "Project Files/Trades/Steel/Bolts.pdf*",
        ];
        assert_eq!(rig.shelf("ANN").await, all);
        let status = rig.module("BO", "files").await;
        assert_eq!((status.state, status.items, status.awaiting_details), (ListingState::Ok, 2, 0));
        assert_eq!(rig.routes().iter().filter(|route| *route == "oss.download").count(), 3);
    }
}

#[tokio::test]
async fn a_lost_folder_and_a_lost_right_to_download_count_at_the_next_check() {
    let mut rig = Rig::synced(tree(), &USERS, with_files()).await;
    for user in ["BO", "CY"] {
        rig.acc(json!({"op": "setRights", "id": "steel", "user": user, "right": null}));
    }
    rig.live(15 * MINUTE, MINUTE, &USERS).await;
    assert_eq!(rig.shelf("BO").await, ["Trades/Manual.pdf", "Trades/Steel/Bolts.pdf"]);
    assert_eq!(rig.shelf("CY").await, [""; 0]);
}

#[tokio::test]
async fn a_folder_that_moves_out_of_reach_goes_at_once_even_for_someone_who_is_not_checked() {
    let mut project = tree();
    project["folders"][3]["rights"] = json!({});
    let mut rig = Rig::synced(project, &["ANN", "BO"], with_files()).await;
    rig.acc(json!({"op": "fault", "user": "BO", "times": 1000, "kind": {"type": "status", "status": 503}}));
    rig.acc(json!({"op": "moveFolder", "id": "steel", "parent": "claims"}));
    rig.live(3 * MINUTE, MINUTE, &["ANN"]).await;
    assert_eq!(rig.shelf("BO").await, ["Trades/Manual.pdf"]);
    assert!(rig.shelf("ANN").await.contains(&"Project Files/Claims/Steel/Bolts.pdf*".to_owned()));
}

#[tokio::test]
async fn a_move_or_a_deletion_that_leaves_no_trace_is_found_by_a_full_pass_and_by_routine() {
    for is_requested in [true, false] {
        let mut rig = Rig::synced(tree(), &["BO"], with_files()).await;
        rig.switch(json!({"deletionMovesRollup": false, "moveMarksSource": false, "objectCountIsExact": false}));
        rig.acc(json!({"op": "moveFile", "id": "bolts", "folder": "claims"}));
        rig.acc(json!({"op": "hideFile", "id": "book"}));
        match is_requested {
            true => rig.sync("BO").await,
            false => rig.live(16 * MINUTE, MINUTE, &["BO"]).await,
        }
        assert_eq!(rig.shelf("BO").await, [""; 0]);
    }
}

#[tokio::test]
async fn an_empty_list_takes_nothing_away() {
    let mut rig = Rig::synced(tree(), &["ANN"], with_files()).await;
    let before = rig.shelf("ANN").await;
    for route in ["dm.topFolders", "dm.contents"] {
        rig.acc(json!({"op": "fault", "route": route, "times": 100, "kind": {"type": "body", "json": {"data": []}}}));
    }
    rig.sync("ANN").await;
    assert_eq!(rig.shelf("ANN").await, before);
    assert!(rig.routes().contains(&"dm.item".to_owned()));
}

#[tokio::test]
async fn a_refusal_of_every_command_is_a_failure_and_takes_nothing_away() {
    let mut rig = Rig::synced(tree(), &["ANN"], with_files()).await;
    let before = rig.shelf("ANN").await;
    rig.acc(json!({"op": "fault", "route": "dm.commands", "times": 100, "kind": {"type": "status", "status": 403}}));
    rig.sync("ANN").await;
    assert_eq!(rig.module("ANN", "files").await.state, ListingState::Failed);
    assert_eq!(rig.shelf("ANN").await, before);
    assert_eq!(rig.routes().iter().filter(|route| *route == "dm.commands").count(), 2);
}

#[tokio::test]
async fn someone_who_may_now_only_upload_cannot_empty_a_folder_for_the_others() {
    let mut project = tree();
    project["folders"][2]["rights"] = json!({});
    project["folders"][3]["rights"] = json!({"BO": "download", "CY": "view"});
    let mut rig = Rig::synced(project, &["BO", "CY"], with_files()).await;
    rig.switch(json!({"uploadOnlyIsTopFolder": true}));
    rig.acc(json!({"op": "setRights", "id": "steel", "user": "BO", "right": "upload"}));
    rig.sync("CY").await;
    assert_eq!(rig.shelf("CY").await, ["Steel/Bolts.pdf"]);
    rig.sync("BO").await;
    assert_eq!(rig.shelf("BO").await, [""; 0]);
}

#[tokio::test]
async fn a_new_version_replaces_the_old_and_a_rename_or_a_move_downloads_nothing() {
    let mut rig = Rig::synced(tree(), &["ANN"], with_files()).await;
    rig.acc(json!({"op": "newVersion", "id": "book", "pages": [BOOK[1]]}));
    rig.acc(json!({"op": "renameFile", "id": "bolts", "name": "Anchors.pdf"}));
    rig.acc(json!({"op": "moveFile", "id": "claim", "folder": "root"}));
    rig.sync("ANN").await;
    let now = [
        "09 29 00",
        "Project Files/Delay.pdf*",
        "Project Files/Trades/Manual.pdf*",
        "Project Files/Trades/Steel/Anchors.pdf*",
    ];
    assert_eq!(rig.shelf("ANN").await, now);
    assert_eq!(rig.routes().iter().filter(|route| *route == "oss.download").count(), 1);
}

#[tokio::test]
async fn a_download_that_stalls_is_given_up_and_made_again() {
    let setup = Setup { timeout: 2 * SECOND, ..with_files() };
    let mut rig = Rig::synced(tree(), &["ANN"], setup).await;
    rig.acc(json!({"op": "fault", "route": "oss.download", "kind": {"type": "hang"}}));
    rig.acc(json!({"op": "newVersion", "id": "book", "pages": [BOOK[1]]}));
    let waiting = tokio::time::timeout(2 * MINUTE, rig.sync("ANN"));
    waiting.await.expect("it waited as long as a whole download may take");
    rig.live(HOUR, 10 * MINUTE, &["ANN"]).await;
    let shelf = rig.shelf("ANN").await;
    assert_eq!(shelf[..2], ["09 29 00", "Project Files/Claims/Delay.pdf*"]);
    assert_eq!(rig.routes().iter().filter(|route| *route == "oss.download").count(), 2);
}

#[tokio::test]
async fn settings_leave_out_folders_and_large_files_until_they_change() {
    let mut setup = with_files();
    setup.files.excluded = vec!["trades".to_owned()];
    setup.files.largest = 100;
    let mut rig = Rig::synced(tree(), &["CY", "ANN"], setup).await;
    assert_eq!(rig.shelf("ANN").await, ["Project Files/Claims/Delay.pdf"]);
    assert_eq!(rig.shelf("CY").await, [""; 0], "what is above a top folder counts too");

    rig.files = reading_files();
    rig.restart();
    rig.live(2 * MINUTE, MINUTE, &["ANN", "CY"]).await;
    assert_eq!(rig.shelf("CY").await, ["Steel/Bolts.pdf*"]);
    assert!(rig.shelf("ANN").await.contains(&"Project Files/Claims/Delay.pdf*".to_owned()));
}

#[tokio::test]
async fn files_that_no_one_may_see_are_purged_with_their_sections() {
    let mut rig = Rig::synced(tree(), &["ANN"], with_files()).await;
    rig.acc(json!({"op": "hideFolder", "id": "trades"}));
    rig.live(8 * 24 * HOUR, 6 * HOUR, &["ANN"]).await;
    let log = format!("{:?}", rig.store.changes_after(0, u32::MAX).await.unwrap());
    assert!(log.contains("liquidated") && !log.contains("GYPSUM") && !log.contains("torque"));

    rig.acc(json!({"op": "restoreFolder", "id": "trades"}));
    rig.sync("ANN").await;
    assert_eq!(rig.shelf("ANN").await.len(), 5);
}

#[tokio::test]
async fn an_issue_is_linked_with_the_file_that_it_is_pinned_in_for_as_long_as_it_is() {
    let mut project = tree();
    let pin = json!({"linkedDocuments": [{"urn": "urn:adsk.wipprod:dm.lineage:bolts"}]});
    project["issues"] = json!([item("issue", 1, pin)]);
    let mut rig = Rig::synced(project, &["CY"], with_files()).await;
    let issue = rig.found("CY").await["issue-1"].id.clone();
    let file = rig.found_in_folders("CY").await.pop_first().unwrap().1.id;
    for (from, to) in [(&issue, &file), (&file, &issue)] {
        let (key, ..) = rig.store.record(to).await.unwrap().unwrap();
        assert_eq!(rig.store.linked_in_acc(from).await.unwrap(), [key]);
    }
    rig.acc(json!({"op": "editItem", "id": "issue-1", "set": {"linkedDocuments": []}}));
    rig.sync("CY").await;
    assert_eq!(rig.store.linked_in_acc(&file).await.unwrap(), []);
}

#[tokio::test]
async fn a_file_that_comes_with_no_link_size_or_type_is_still_read_and_opens_in_acc() {
    let mut rig = Rig::new(scenario(vec![tree()]), with_files()).await;
    let id = "urn:adsk.wipprod:dm.lineage:bolts";
    let tip = "urn:adsk.wipprod:fs.file:vf.bolts?version=1";
    let page = json!({
        "data": [{"type": "items", "id": id, "relationships": {"tip": {"data": {"id": tip}}}}],
        "included": [{"type": "versions", "id": tip, "attributes": {"name": "Bolts.PDF"}}],
    });
    rig.acc(json!({"op": "fault", "route": "dm.contents", "kind": {"type": "body", "json": page}}));
    rig.sign_in("CY").await;
    rig.until_idle("CY").await;
    assert_eq!(rig.shelf("CY").await, ["Steel/Bolts.PDF*"]);
    let folder = "urn%3Aadsk%2Ewipprod%3Afs%2Efolder%3Aco%2Esteel";
    let file = "urn%3Aadsk%2Ewipprod%3Adm%2Elineage%3Abolts";
    let url = format!(
        "https://acc.autodesk.com/docs/files/projects/{PROJECT}?folderUrn={folder}&entityId={file}"
    );
    assert_eq!(rig.found_in_folders("CY").await[id].url, Some(url));
}
