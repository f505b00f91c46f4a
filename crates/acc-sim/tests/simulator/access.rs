use serde_json::json;

use crate::harness::{Acc, ISSUES};

const HUBS: &str = "/project/v1/hubs";
const PROJECTS: &str = "/project/v1/hubs/b.h1/projects";

#[tokio::test]
async fn each_person_gets_their_own_hubs_projects_and_items() {
    let acc = Acc::start().await;
    let (bob, cy) = (acc.sign_in("bob").await, acc.sign_in("cy").await);
    assert_eq!(bob.get(HUBS).await.ids(), "b.h1");
    assert_eq!(bob.get(PROJECTS).await.ids(), "b.p1");
    assert_eq!(bob.issues("").await.ids(), "i1 i2");
    assert_eq!(bob.rfis(json!({})).await.ids(), "r1 r2");
    assert_eq!(bob.submittals("filter[id]=s2,s3,i1").await.ids(), "s2");
    for path in ["issues/i3", "issues/i3/comments", "attachments/i3/items"] {
        assert_eq!(bob.get(&format!("{ISSUES}/{path}")).await.status, 403, "{path}");
    }
    assert_eq!(Vec::from_iter(acc.simulator.shown("bob")), ["i1", "i2", "r1", "r2", "s2"]);
    assert_eq!(acc.simulator.visible("bob").len(), 6);

    assert_eq!(cy.get(HUBS).await.ids(), "");
    assert_eq!((cy.get(PROJECTS).await.status, cy.issues("").await.status), (403, 403));
    assert!(acc.simulator.visible("cy").is_empty());
}

#[tokio::test]
async fn the_prefix_is_needed_in_data_management_and_refused_in_construction() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    assert_eq!(ann.get("/project/v1/hubs/h1/projects").await.status, 404);
    assert_eq!(ann.get("/construction/issues/v1/projects/b.p1/issues").await.status, 400);
}

#[tokio::test]
async fn projects_are_paged_by_link() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    let first = ann.get(&format!("{PROJECTS}?page[limit]=1")).await;
    let next = first.json["links"]["next"]["href"].as_str().unwrap();
    let second = ann.get(next.strip_prefix(&acc.url).unwrap()).await;
    assert_eq!([first.ids(), second.ids()], ["b.p1", "b.p2"]);
    assert_eq!(second.rows()[0]["attributes"]["extension"]["data"]["projectType"], "BIM360");
    assert!(second.json["links"].get("next").is_none());
}

#[tokio::test]
async fn an_unprovisioned_hub_is_a_200_with_a_warning() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    acc.apply(json!({"op": "setHub", "hub": "h1", "provisioned": false}));
    let hubs = ann.get(HUBS).await;
    assert_eq!((hubs.status, hubs.ids().as_str()), (200, ""));
    assert_eq!(hubs.json["meta"]["warnings"][0]["ErrorCode"], "BIM360DM_ERROR");
    assert_eq!(ann.issues("").await.status, 403);
    assert!(acc.simulator.visible("ann").is_empty());
}

#[tokio::test]
async fn a_hidden_project_still_answers_and_an_archived_one_does_not() {
    for (setting, status, visible) in [("hiddenFromList", 200, 6), ("archived", 403, 0)] {
        let acc = Acc::start().await;
        let bob = acc.sign_in("bob").await;
        acc.apply(json!({"op": "setProject", "project": "p1", setting: true}));
        assert_eq!(bob.get(PROJECTS).await.ids(), "");
        assert_eq!(bob.get(&format!("{PROJECTS}/b.p1")).await.status, status);
        assert_eq!(bob.issues("").await.status, status);
        assert_eq!(acc.simulator.visible("bob").len(), visible);
    }
}

#[tokio::test]
async fn a_missing_module_or_a_bim_360_project_is_refused() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    acc.apply(json!({"op": "setProject", "project": "p1", "modules": ["issues"]}));
    let modules = acc.simulator.visible("ann").into_iter().map(|entry| entry["module"].clone());
    assert_eq!(Vec::from_iter(modules.filter(|module| module != "members")), ["issues"; 3]);
    for (is_404, status) in [(false, 403), (true, 404)] {
        acc.switch("missingModuleIs404", is_404);
        assert_eq!(ann.submittals("").await.status, status);
        assert_eq!(ann.get("/construction/issues/v1/projects/p2/issues").await.status, status);
    }
}

#[tokio::test]
async fn the_apps_own_token_lists_projects_but_no_items() {
    let acc = Acc::start().await;
    let form = [("grant_type", "client_credentials"), ("scope", "data:read")];
    let app = acc.session(&acc.token(&form).await);
    assert_eq!(app.get(PROJECTS).await.ids(), "b.p1 b.p2");
    assert_eq!((app.issues("").await.status, app.get("/userinfo").await.status), (403, 403));
}

#[tokio::test]
async fn only_admins_list_users_unless_switched() {
    let acc = Acc::start().await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    let users = "/construction/admin/v1/projects/p1/users";
    let page = ann.get(&format!("{users}?limit=999")).await;
    assert_eq!((page.rows().len(), &page.json["pagination"]["limit"]), (2, &json!(200)));
    assert_eq!(ann.get(&format!("{users}/bob")).await.json["companyName"], "Bob & Co");
    assert_eq!(bob.get(users).await.status, 403);
    acc.switch("membersMayListUsers", true);
    assert_eq!(bob.get(users).await.status, 200);
}

#[tokio::test]
async fn control_routes_are_not_served_by_default() {
    let acc = Acc::start().await;
    assert_eq!(acc.sign_in("ann").await.get("/_sim/tokens").await.status, 404);
}
