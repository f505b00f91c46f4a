use acc_sim::Config;
use serde_json::json;

use crate::harness::{Acc, scenario};

/// The usual scenario with `p1` in BIM 360, and the paths of its issues, RFIs and locations.
async fn start() -> (Acc, [String; 3]) {
    let mut scenario = scenario();
    let project = &mut scenario["hubs"][0]["projects"][0];
    project["type"] = "BIM360".into();
    project["folders"] = json!([{"id": "root", "name": "Project Files"}]);
    project["files"] = json!([{"id": "a", "folder": "root", "name": "A.pdf"}]);
    let acc = Acc::serving(scenario, Config::default()).await;
    let project = acc.sign_in("bob").await.get("/project/v1/hubs/b.h1/projects/b.p1").await.json;
    let id = |name: &str| project["data"]["relationships"][name]["data"]["id"].as_str().unwrap();
    let paths = [
        format!("/issues/v2/containers/{}/issues", id("issues")),
        format!("/bim360/rfis/v2/containers/{}/rfis", id("rfis")),
        format!("/bim360/locations/v2/containers/{}/trees/default/nodes", id("locations")),
    ];
    (acc, paths)
}

#[tokio::test]
async fn each_service_answers_only_for_its_own_container() {
    let (acc, [issues, rfis, locations]) = start().await;
    let bob = acc.sign_in("bob").await;
    assert_eq!(bob.get(&locations).await.status, 200);
    assert_eq!(bob.get(&issues).await.ids(), "i1 i2");
    assert_eq!(bob.get(&format!("{rfis}?filter[id]=r2,r3")).await.ids(), "r2");
    assert_eq!(acc.simulator.take_requests().pop().unwrap().project.as_deref(), Some("p1"));
    assert_eq!(Vec::from_iter(acc.simulator.shown("bob")), ["i1", "i2", "r2"]);
    assert_eq!(acc.simulator.visible("bob").len(), 4);
    assert_eq!(bob.get("/issues/v2/containers/p1/issues").await.status, 403);
    assert_eq!(bob.issues("").await.status, 403);
    assert!(acc.try_apply(json!({"op": "respond", "id": "r1", "text": "", "by": "ann"})).is_err());
}

#[tokio::test]
async fn a_sort_that_does_not_work_is_refused_or_ignored() {
    let (acc, [issues, rfis, _]) = start().await;
    let bob = acc.sign_in("bob").await;
    let sorted = [format!("{issues}?sortBy=-updatedAt"), format!("{rfis}?sort=updatedAt DESC")];
    assert_eq!(
        [bob.get(&sorted[0]).await.ids(), bob.get(&sorted[1]).await.ids()],
        ["i2 i1", "r2 r1"]
    );
    acc.switch("bimIssuesSortIsSortBy", false);
    acc.switch("bimRfisSortByUpdatedAt", false);
    assert_eq!(bob.get(&format!("{issues}?sort=-updatedAt")).await.ids(), "i2 i1");
    for path in sorted.iter().chain([&format!("{issues}?filter[deleted]=true")]) {
        assert_eq!(bob.get(path).await.status, 400, "{path}");
    }
    acc.switch("bimIgnoresUnknownParameters", true);
    assert_eq!(
        [bob.get(&sorted[0]).await.ids(), bob.get(&sorted[1]).await.ids()],
        ["i1 i2", "r1 r2"]
    );
}

#[tokio::test]
async fn rfis_have_single_assignees_and_uncertain_paging() {
    let (acc, [_, rfis, _]) = start().await;
    let ann = acc.sign_in("ann").await;
    let people = json!([{"id": "bob", "type": "user"}]);
    let set = json!({"assignedTo": people, "reviewers": people, "coReviewers": people});
    acc.apply(json!({"op": "editItem", "id": "r1", "set": set}));
    let rfi = ann.get(&format!("{rfis}/r1")).await.json;
    assert_eq!([&rfi["assignedTo"], &rfi["reviewerId"], &rfi["coReviewers"][0]], ["bob"; 3]);
    let second = format!("{rfis}?limit=2&offset=1");
    assert_eq!(ann.get(&second).await.ids(), "r2 r3");
    acc.switch("bimRfiOffsetIsPage", true);
    assert_eq!(ann.get(&second).await.ids(), "r3");
    acc.switch("bimRfiLimitIs100", true);
    assert_eq!(ann.get(&format!("{rfis}?limit=101")).await.status, 400);
}

#[tokio::test]
async fn an_attachment_is_a_stored_object_or_a_file() {
    let (acc, [issues, ..]) = start().await;
    let bob = acc.sign_in("bob").await;
    acc.apply(json!({"op": "attach", "id": "i1", "name": "photo.jpg"}));
    acc.apply(json!({"op": "attach", "id": "i1", "file": "a"}));
    let rows = async || bob.get(&format!("{issues}/i1/attachments")).await.json["results"].clone();
    let plain = rows().await;
    assert_eq!(
        [&plain[0]["urnType"], &plain[1]["urnType"], &plain[1]["name"]],
        ["oss", "dm", "A.pdf"]
    );
    assert_eq!(plain[1]["urn"], "urn:adsk.wipprod:dm.lineage:a");
    let (_, key) = plain[0]["urn"].as_str().unwrap().split_once('/').unwrap();
    let sign = format!("/oss/v2/buckets/wip.dm.prod/objects/{key}/signeds3download");
    assert_eq!(bob.get(&sign).await.status, 200);
    acc.switch("bimUrnTypesSwapped", true);
    acc.switch("bimAttachesVersions", true);
    let file = rows().await[1].clone();
    assert_eq!(
        [&file["urnType"], &file["urn"]],
        ["oss", "urn:adsk.wipprod:fs.file:vf.a?version=1"]
    );
}
