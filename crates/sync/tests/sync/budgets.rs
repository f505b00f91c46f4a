//! Requests are few, fair and within the limits.

use omnisearch_store::ListingState;
use omnisearch_sync::Settings;
use serde_json::json;

use crate::fixtures::*;
use crate::rig::{Rig, Setup};
use crate::robot;

const OTHER: &str = "1b000000-0000-4000-8000-00000000001b";

#[tokio::test]
async fn a_second_person_costs_only_lists_and_a_quiet_minute_one_request_a_module() {
    let project = json!({"issues": items("issue", 120), "rfis": items("rfi", 5), "submittals": items("submittal", 60)});
    let mut rig = Rig::synced(project, &["ANN"], Setup::default()).await;
    rig.sign_in("BO").await;
    rig.until_idle("BO").await;
    let mut routes = rig.routes();
    routes.sort();
    let lists = [
        "issues.list",
        "issues.list",
        "issues.me",
        "projects",
        "rfis.list",
        "submittals.list",
        "submittals.list",
    ];
    assert_eq!(routes, [&["authorize", "hubs"], &lists[..], &["token.code"]].concat());

    rig.live(MINUTE, MINUTE, &[]).await;
    assert_eq!(rig.routes().len(), 2 * 3);
}

#[tokio::test]
async fn a_huge_project_provokes_no_429_and_starves_no_other() {
    let small = json!({"id": OTHER, "members": ["BO"], "rfis": [item("rfi", 1000, json!({}))]});
    let mut rig = Rig::new(
        scenario(vec![json!({"members": ["CY"], "rfis": items("rfi", 210)}), small]),
        Setup::default(),
    )
    .await;
    rig.sign_in("CY").await;
    rig.worker.settle().await.unwrap();
    let module = rig.module("CY", "rfis").await;
    assert_eq!((module.state, module.items), (ListingState::Syncing, 210), "lists come first");
    assert!((3 * MINUTE..5 * MINUTE).contains(&module.time_left.unwrap()));

    rig.sign_in("BO").await;
    rig.worker.settle().await.unwrap();
    assert_eq!(rig.found("BO").await.len(), 1, "the backlog leaves room");
    rig.live(62 * SECOND, SECOND * 31, &[]).await;
    assert_eq!(rig.module("BO", "rfis").await.state, ListingState::Ok);
    rig.until_idle("CY").await;
    assert!(rig.requests().iter().all(|request| request.status != 429));
}

#[tokio::test]
async fn a_429_holds_everyone_on_that_budget_for_as_long_as_it_says() {
    let mut rig =
        Rig::synced(json!({"rfis": items("rfi", 1)}), &["BO", "CY"], Setup::default()).await;
    rig.acc(json!({"op": "fault", "route": "rfis.list", "kind": {"type": "status", "status": 429, "retryAfter": 90}}));
    rig.sync("BO").await;
    let times: Vec<_> = rig
        .requests()
        .into_iter()
        .filter(|request| request.route == "rfis.list")
        .map(|request| request.at)
        .collect();
    assert_eq!(times[1], times[0] + 90 * SECOND);
    assert_eq!(rig.module("BO", "rfis").await.state, ListingState::Ok);
}

#[tokio::test]
async fn a_module_that_is_off_or_not_in_bim_360_is_unavailable_and_left_alone() {
    let projects = vec![
        json!({"modules": ["issues"], "issues": items("issue", 1)}),
        json!({"id": OTHER, "type": "BIM360"}),
    ];
    let mut rig = Rig::new(scenario(projects), Setup::default()).await;
    rig.sign_in("BO").await;
    rig.live(50 * MINUTE, MINUTE, &["BO"]).await;
    let modules = rig.engine.status(rig.people["BO"]).await.unwrap().modules;
    let unavailable: Vec<_> =
        modules.iter().filter(|module| module.state == ListingState::Unavailable).collect();
    assert_eq!(unavailable.len(), 3);
    assert!(unavailable[2].error.as_ref().unwrap().contains("BIM 360"));
    let requests = rig.requests();
    assert_eq!(requests.iter().filter(|request| request.route == "rfis.list").count(), 1);
    assert_eq!(requests.iter().filter(|request| request.route == "submittals.list").count(), 1);
}

#[tokio::test]
async fn many_pages_of_sheets_provoke_no_429() {
    let settings = Settings { page_size: 2, ..Settings::default() };
    let mut rig = Rig::new(
        scenario(vec![json!({"sheets": items("sheet", 220)})]),
        Setup { settings, ..Setup::default() },
    )
    .await;
    rig.sign_in("BO").await;
    rig.until_idle("BO").await;
    assert_eq!(rig.module("BO", "sheets").await.items, 220);
    assert!(rig.requests().iter().all(|request| request.status != 429));
}

#[tokio::test]
async fn a_service_account_spends_the_budget_of_its_own_app() {
    let (account, introduction) = robot::service_account();
    let mut setup = Setup::default();
    setup.settings.service_account = Some(account);
    let theirs: Vec<_> = (1000..1060).map(|number| item("rfi", number, json!({}))).collect();
    let projects = vec![
        json!({"rfis": items("rfi", 60)}),
        json!({"id": OTHER, "members": [], "rfis": theirs}),
    ];
    let mut rig = Rig::new(scenario(projects), setup).await;
    rig.acc(introduction);
    rig.acc(json!({"op": "setMembers", "project": OTHER, "admins": ["ROBOT"]}));
    rig.sign_in("BO").await;
    rig.live(50 * SECOND, SECOND, &[]).await;

    let requests = rig.requests();
    let rfi_requests_of = |user: &str| {
        requests
            .iter()
            .filter(|request| {
                request.route.starts_with("rfis.") && request.user.as_deref() == Some(user)
            })
            .count()
    };
    assert_eq!(
        ["BO", "ROBOT"].map(rfi_requests_of),
        [90, 90],
        "each backlog gets nine tenths of a minute's budget"
    );
    assert!(requests.iter().all(|request| request.status != 429));
}
