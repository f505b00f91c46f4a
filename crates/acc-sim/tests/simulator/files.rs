//! Listing and downloading files, and who may.

use acc_sim::Config;
use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Acc, Answer, Session, scenario, send};

pub(crate) const DATA: &str = "/data/v1/projects/b.p1";
pub(crate) const FOLDER: &str = "urn:adsk.wipprod:fs.folder:co.";
pub(crate) const ITEM: &str = "urn:adsk.wipprod:dm.lineage:";
const TOP: &str = "/project/v1/hubs/b.h1/projects/b.p1/topFolders";

/// Bob may view `specs`, download from `trade` beneath the closed `secret`, and upload to `drop`.
pub(crate) async fn start() -> Acc {
    let mut scenario = scenario();
    let project = &mut scenario["hubs"][0]["projects"][0];
    project["folders"] = json!([
        {"id": "trade", "name": "Trade", "parent": "secret", "rights": {"bob": "download"}},
        {"id": "root", "name": "Project Files"},
        {"id": "specs", "name": "Specs", "parent": "root", "rights": {"bob": "view"}},
        {"id": "secret", "name": "Secret", "parent": "root"},
        {"id": "drop", "name": "Drop", "parent": "root", "rights": {"bob": "upload"}},
        {"id": "photos", "name": "Photos", "type": "PHOTO"},
    ]);
    project["files"] = json!([
        {"id": "a", "folder": "specs", "name": "A.pdf", "pages": ["alpha"], "attributes": {"Status": "Issued"}},
        {"id": "b", "folder": "trade", "name": "B.txt", "text": "the quick brown fox jumps over it"},
        {"id": "c", "folder": "drop", "name": "C.txt", "size": 7},
        {"id": "d", "folder": "photos", "name": "D.jpg"},
    ]);
    Acc::serving(scenario, Config::default()).await
}

pub(crate) fn short_ids(answer: &Answer) -> String {
    answer.ids().replace(FOLDER, "").replace(ITEM, "")
}

impl Session<'_> {
    pub(crate) async fn contents(&self, folder: &str, query: &str) -> Answer {
        self.get(&format!("{DATA}/folders/{FOLDER}{folder}/contents?{query}")).await
    }

    pub(crate) async fn item(&self, file: &str) -> Answer {
        self.get(&format!("{DATA}/items/{ITEM}{file}")).await
    }

    async fn sign(&self, key: &str) -> Answer {
        self.get(&format!("/oss/v2/buckets/wip.dm.prod/objects/{key}/signeds3download")).await
    }

    async fn check(&self, content_type: &str, folders: &[&str]) -> Answer {
        let resource = |id| json!({"type": "folders", "id": format!("{FOLDER}{id}")});
        let body = json!({"jsonapi": {"version": "1.0"}, "data": {
            "type": "commands",
            "attributes": {"extension": {
                "type": "commands:autodesk.core:CheckPermission", "version": "1.0.0",
                "data": {"requiredActions": ["view", "download"]},
            }},
            "relationships": {"resources": {"data": Value::from_iter(folders.iter().map(resource))}},
        }});
        let request = self.request(Method::POST, &format!("{DATA}/commands"));
        send(request.header("content-type", content_type).body(body.to_string())).await
    }
}

#[tokio::test]
async fn top_folders_are_the_highest_that_a_person_may_open() {
    let acc = start().await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    assert_eq!(short_ids(&ann.get(TOP).await), "root photos");
    assert_eq!(acc.sign_in("cy").await.get(TOP).await.status, 403);
    acc.switch("otherStoresInTopFolders", false);
    let tops = bob.get(TOP).await;
    assert_eq!(short_ids(&tops), "specs trade");
    let parents = &tops.rows()[1]["attributes"]["extension"]["data"]["folderParents"];
    assert_eq!([&parents[0]["title"], &parents[1]["title"]], ["Project Files", "Secret"]);
    assert_eq!(bob.contents("drop", "").await.status, 403);

    acc.switch("uploadOnlyIsTopFolder", true);
    acc.apply(json!({"op": "hideFolder", "id": "secret"}));
    acc.apply(json!({"op": "hideFolder", "id": "specs"}));
    assert_eq!(short_ids(&bob.get(TOP).await), "specs drop");
    assert_eq!(short_ids(&bob.get(&format!("{TOP}?excludeDeleted=true")).await), "drop");
    assert_eq!(short_ids(&bob.contents("drop", "").await), "");
    assert_eq!(bob.contents("trade", "").await.status, 403);
    assert!(acc.simulator.visible_files("bob").is_empty());

    acc.apply(json!({"op": "setProject", "project": "p1", "modules": ["issues"]}));
    assert_eq!(ann.get(TOP).await.status, 403);
}

#[tokio::test]
async fn the_truth_gives_each_person_their_own_path() {
    let acc = start().await;
    let find = |user, name: &str| {
        acc.simulator.visible_files(user).into_iter().find(|file| file["name"] == name)
    };
    let expected = json!({
        "project": "p1", "id": format!("{ITEM}a"), "name": "A.pdf", "folder": "Specs", "version": 1,
        "description": null, "attributes": {"Status": "Issued"}, "canDownload": false,
        "pages": ["alpha"],
    });
    assert_eq!(find("bob", "A.pdf"), Some(expected));
    assert_eq!(find("ann", "B.txt").unwrap()["folder"], "Project Files/Secret/Trade");
    assert_eq!([find("bob", "C.txt"), find("ann", "D.jpg")], [None, None]);
}

#[tokio::test]
async fn small_pages_can_be_empty_in_the_middle() {
    let acc = start().await;
    let bob = acc.sign_in("bob").await;
    for n in 2..=7 {
        let hidden = (4..=6).contains(&n);
        let file = json!({"id": format!("a{n}"), "folder": "specs", "name": "X", "hidden": hidden});
        acc.apply(json!({"op": "putFile", "project": "p1", "file": file}));
    }
    assert_eq!(short_ids(&bob.contents("specs", "").await), "a a2 a3 a7");
    assert_eq!(short_ids(&bob.contents("specs", "filter[hidden]=true").await), "a4 a5 a6");
    acc.switch("smallFolderPages", true);
    for (number, ids, has_next) in [(0, "a a2 a3", true), (1, "", true), (2, "a7", false)] {
        let page = bob.contents("specs", &format!("page[number]={number}")).await;
        assert_eq!((&*short_ids(&page), page.json["links"]["next"].is_object()), (ids, has_next));
    }
    for query in ["page[limit]=201", "limit=5", "includeHidden=yes"] {
        assert_eq!(bob.contents("specs", query).await.status, 400, "{query}");
    }
}

#[tokio::test]
async fn check_permission_tells_viewing_from_downloading() {
    let acc = start().await;
    let bob = acc.sign_in("bob").await;
    let (json_api, folders) = ("application/vnd.api+json", ["specs", "trade", "root", "gone"]);
    let answer = bob.check(json_api, &folders).await;
    let rows = answer.json["data"]["attributes"]["extension"]["data"]["permissions"].clone();
    let granted = |n: usize| ["view", "download"].map(|action| rows[n]["details"][action] == true);
    assert_eq!([0, 1, 2, 3].map(granted), [[true, false], [true; 2], [false; 2], [false; 2]]);
    assert_eq!(bob.check("application/json", &folders).await.status, 400);
    assert_eq!(bob.check(json_api, &["specs"; 51]).await.status, 400);
    acc.switch("oneBadIdFailsCommand", true);
    assert_eq!(bob.check(json_api, &folders).await.status, 404);
    assert_eq!(bob.check(json_api, &folders[..3]).await.status, 200);
}

#[tokio::test]
async fn a_batch_has_attributes_and_reports_failures_beside_them() {
    let acc = start().await;
    let urns = ["a", "c", "gone"].map(|id| format!("{ITEM}{id}"));
    let path = "/bim360/docs/v1/projects/p1/versions:batch-get";
    let answer = acc.sign_in("bob").await.post(path, json!({"urns": urns})).await;
    assert_eq!(answer.rows().len(), 1);
    assert_eq!(answer.rows()[0]["customAttributes"][0]["value"], "Issued");
    assert_eq!(answer.json["errors"].as_array().unwrap().len(), 2);
}

#[tokio::test]
async fn downloading_takes_the_right_and_may_come_in_chunks() {
    let acc = start().await;
    let bob = acc.sign_in("bob").await;
    let storage =
        async || bob.item("a").await.json["included"][0]["relationships"]["storage"].clone();
    assert!(storage().await["data"]["id"].as_str().unwrap().ends_with("/a-v1.pdf"));
    assert_eq!(bob.sign("a-v1.pdf").await.status, 403);
    acc.switch("viewerDownloadIs404", true);
    acc.switch("viewersSeeStorage", false);
    assert_eq!(bob.sign("a-v1.pdf").await.status, 404);
    assert!(storage().await.is_null());

    acc.switch("chunkedDownloads", true);
    let signed = bob.sign("b-v1.txt").await.json;
    let mut text = String::new();
    for range in ["0-8", "9-15", "16-32"] {
        let path = signed["urls"][range].as_str().unwrap().strip_prefix(&acc.url).unwrap();
        text += &send(acc.request(Method::GET, path)).await.text;
    }
    assert_eq!(text, "the quick brown fox jumps over it");
}

#[tokio::test]
async fn a_file_in_plans_may_have_rights_of_its_own() {
    let acc = start().await;
    let bob = acc.sign_in("bob").await;
    let folder =
        json!({"id": "plans", "name": "Plans", "type": "plan", "rights": {"bob": "download"}});
    let file = json!({"id": "e", "folder": "plans", "name": "E.pdf", "rights": {}});
    acc.apply(json!({"op": "putFolder", "project": "p1", "folder": folder}));
    acc.apply(json!({"op": "putFile", "project": "p1", "file": file}));
    assert_eq!(short_ids(&bob.contents("plans", "").await), "");
    assert_eq!(bob.item("e").await.status, 403);
    acc.apply(json!({"op": "setRights", "id": "e", "user": "bob", "right": "view"}));
    assert_eq!(short_ids(&bob.contents("plans", "").await), "e");
    assert_eq!(bob.sign("e-v1.pdf").await.status, 403);
}

#[tokio::test]
async fn each_route_has_a_budget_that_all_users_share() {
    let acc = start().await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    acc.apply(json!({"op": "setLimits", "files": 1}));
    assert_eq!(ann.contents("specs", "").await.status, 200);
    assert_eq!(bob.contents("specs", "").await.status, 429);
    assert_eq!(bob.item("a").await.status, 200);
}
