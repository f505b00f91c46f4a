//! What Files asks of Autodesk, and in which order.

use omnisearch_store::ListingState;
use serde_json::{Value, json};

use crate::files::{tree, with_files};
use crate::fixtures::*;
use crate::rig::Rig;

fn of_files(rig: &Rig) -> Vec<String> {
    let mut routes = rig.routes();
    routes.retain(|route| ["dm.", "docs.", "oss."].iter().any(|start| route.starts_with(start)));
    routes
}

#[tokio::test]
async fn a_further_person_costs_only_top_folders_and_rights() {
    let mut rig = Rig::synced(tree(), &["ANN"], with_files()).await;
    rig.sign_in("BO").await;
    rig.until_idle("BO").await;
    assert_eq!(of_files(&rig), ["dm.topFolders", "dm.commands"]);
}

#[tokio::test]
async fn one_person_watches_for_all_and_only_a_changed_branch_is_listed() {
    let mut rig = Rig::synced(tree(), &["ANN"], with_files()).await;
    for user in ["BO", "CY"] {
        rig.advance(20 * SECOND);
        rig.sign_in(user).await;
        rig.until_idle(user).await;
    }
    rig.requests();
    rig.live(5 * MINUTE, 20 * SECOND, &USERS).await;
    let quiet = of_files(&rig);
    assert_eq!(quiet, ["dm.topFolders"; 5]);

    rig.acc(json!({"op": "newVersion", "id": "claim", "pages": ["settled"]}));
    rig.live(MINUTE, 20 * SECOND, &USERS).await;
    let listed = rig.requests().into_iter().filter(|request| request.route == "dm.contents");
    assert_eq!(Vec::from_iter(listed.filter_map(|request| request.item)), ["root", "claims"]);
}

#[tokio::test]
async fn files_are_downloaded_after_the_items_and_newest_first() {
    let mut project = tree();
    project["rfis"] = items("rfi", 70).into();
    let mut setup = with_files();
    setup.settings.concurrency = 1;
    let mut rig = Rig::new(scenario(vec![project]), setup).await;
    rig.sign_in("ANN").await;
    rig.until_idle("ANN").await;
    let requests = rig.requests();
    let first = requests.iter().position(|request| request.route == "oss.sign").unwrap();
    assert!(requests[first..].iter().all(|request| !request.route.starts_with("rfis.")));
    let signed = requests.iter().filter(|request| request.route == "oss.sign");
    let files =
        signed.filter_map(|request| request.path.split("objects/").nth(1)?.split('-').next());
    assert_eq!(Vec::from_iter(files), ["claim", "bolts", "book"]);
}

#[tokio::test]
async fn a_nearly_full_disk_pauses_reading_and_says_so() {
    let mut setup = with_files();
    setup.files.least_free = u64::MAX;
    let mut rig = Rig::synced(tree(), &["CY"], setup).await;
    assert_eq!(rig.shelf("CY").await, ["Steel/Bolts.pdf"]);
    let status = rig.module("CY", "files").await;
    assert_eq!(status.state, ListingState::Failed);
    assert!(status.error.unwrap().contains("disk"));
    let forecast = rig.engine.forecast().await.unwrap().unwrap();
    assert!(forecast.unread() == 1 && forecast.to_string().contains("Make room"), "{forecast}");
}

/// Six hundred folders under one in which Bo may download.
fn wide_tree() -> Value {
    let root = json!({"id": "root", "name": "Project Files"});
    let top = json!({"id": "top", "name": "Top", "parent": "root", "rights": {"BO": "download"}});
    let leaves = (0..600)
        .map(|at| json!({"id": format!("d{at}"), "name": format!("D{at}"), "parent": "top"}));
    let file = json!({"id": "f", "folder": "d599", "name": "Last.pdf", "pages": ["last"]});
    json!({"folders": Vec::from_iter([root, top].into_iter().chain(leaves)), "files": [file]})
}

#[tokio::test]
async fn in_a_large_tree_a_check_asks_where_rights_begin_and_about_all_once_those_change() {
    let mut setup = with_files();
    setup.limits = acc_sim::Limits::unlimited();
    setup.files.rate_limit = Some(100_000);
    let mut rig = Rig::synced(wide_tree(), &["BO"], setup).await;
    rig.live(15 * MINUTE, MINUTE, &["BO"]).await;
    assert_eq!(of_files(&rig).iter().filter(|route| *route == "dm.commands").count(), 1);

    rig.acc(json!({"op": "setRights", "id": "top", "user": "BO", "right": "view"}));
    rig.live(15 * MINUTE, MINUTE, &["BO"]).await;
    assert_eq!(rig.shelf("BO").await, ["Top/D599/Last.pdf"]);
}

#[tokio::test]
async fn raising_the_limit_on_attachments_reads_those_that_it_had_left_out() {
    let mut setup = with_files();
    setup.settings.pdfs = setup.files.reader.clone();
    setup.settings.largest_attachment = 100;
    let mut rig = Rig::synced(json!({"issues": items("issue", 1)}), &["BO"], setup).await;
    rig.acc(json!({"op": "attach", "id": "issue-1", "name": "Report.pdf", "pages": ["spalling"]}));
    rig.live(25 * HOUR, 5 * HOUR, &["BO"]).await;
    rig.sync("BO").await;
    assert_eq!(
        rig.texts("BO", "issue-1", omnisearch_core::Place::Attachment).await,
        ["Report.pdf"]
    );
    assert!(rig.look("BO").await.attachments().is_empty());

    rig.settings.largest_attachment = 1 << 20;
    rig.restart();
    rig.worker.settle().await.unwrap();
    assert_eq!(rig.look("BO").await.attachments()[0].1.parts[0].text, "spalling");
}
