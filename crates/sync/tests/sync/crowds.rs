//! With more lists than budget, what matters still comes in time.

use std::time::Duration;

use omnisearch_core::Place;
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::rig::{Rig, Setup};
use crate::robot::{self, ROBOT};

const PROJECTS: usize = 4;
const PEOPLE: usize = 24;
/// Polling everyone would take 96 requests a minute.
const LIMIT: u32 = 40;

fn project_id(project: usize) -> String {
    format!("{project:08}-0000-4000-8000-000000000000")
}

fn everyone() -> Vec<String> {
    (0..PEOPLE).map(|person| format!("U{person}")).collect()
}

fn rfis_only() -> Setup {
    let mut setup = Setup::default();
    setup.settings.modules_off.extend(["issues", "submittals"]);
    setup
}

struct Crowd {
    rig: Rig,
    active: Vec<String>,
}

impl Crowd {
    /// Everyone is in every project, and sees its first RFI. U0 is the admin, and sees its second too.
    async fn new(has_robot: bool) -> Self {
        let users = everyone().into_iter().chain([ROBOT.to_owned()]);
        let users = Vec::from_iter(
            users.map(|id| json!({"id": id, "name": id, "email": format!("{id}@example.com")})),
        );
        let project = |project: usize| {
            let number = project as i64 * 10;
            let rfis = [
                item("rfi", number + 1, Value::Null),
                item("rfi", number + 2, json!({"_visibleTo": ["U0", ROBOT]})),
            ];
            json!({"id": project_id(project), "name": "Tower", "members": everyone(), "admins": ["U0", ROBOT], "rfis": rfis})
        };
        let hub = json!({"id": project_id(99), "name": "Alder", "projects": Vec::from_iter((0..PROJECTS).map(project))});
        let mut setup = rfis_only();
        (setup.settings.rate_limits.rfis, setup.limits.rfis) = (LIMIT, LIMIT);
        let robot = has_robot.then(robot::service_account);
        setup.settings.service_account = robot.as_ref().map(|(account, _)| account.clone());
        let mut rig = Rig::new(json!({"users": users, "hubs": [hub]}), setup).await;
        robot.into_iter().for_each(|(_, introduction)| rig.acc(introduction));
        for user in everyone() {
            rig.sign_in(&user).await;
            rig.live(35 * SECOND, 5 * SECOND, &[]).await;
        }
        rig.live(5 * MINUTE, 5 * SECOND, &[]).await;
        rig.requests();
        Self { rig, active: everyone() }
    }

    async fn live(&mut self, span: Duration, tick: Duration) {
        let active = Vec::from_iter(self.active.iter().map(String::as_str));
        self.rig.live(span, tick, &active).await;
    }

    fn create(&self, number: i64, viewers: &[&str]) {
        let now = format!("{:.3}", self.rig.clock.now());
        let item = item("rfi", number, json!({"updatedAt": now, "_visibleTo": viewers}));
        self.rig.acc(
            json!({"op": "putItem", "project": project_id(0), "module": "rfis", "item": item}),
        );
    }

    async fn finders(&mut self, id: &str) -> Vec<String> {
        let mut finders = Vec::new();
        for user in everyone() {
            finders.extend(self.rig.find(&user, id).await.map(|_| user));
        }
        finders
    }

    /// How often each project's RFIs were listed with this token. No request may have had a 429.
    fn lists_by(&self, user: &str) -> Vec<usize> {
        let mut requests = self.rig.requests();
        assert!(requests.iter().all(|request| request.status != 429));
        requests.retain(|it| it.route == "rfis.list" && it.user.as_deref() == Some(user));
        let count =
            |project| requests.iter().filter(|it| it.path.contains(&project_id(project))).count();
        (0..PROJECTS).map(count).collect()
    }
}

#[tokio::test]
async fn a_watcher_brings_edits_to_everyone_and_others_ask_for_what_is_new_themselves() {
    let mut crowd = Crowd::new(false).await;
    // An idle admin's token watches as well as any.
    crowd.active.remove(0);
    let mut tx = crowd.rig.store.write().await.unwrap();
    tx.mark_active(crowd.rig.people["U0"], jiff::Timestamp::UNIX_EPOCH).await.unwrap();
    tx.commit().await.unwrap();
    crowd.live(10 * MINUTE, 5 * SECOND).await;
    assert!(crowd.lists_by("U0").iter().all(|lists| *lists >= 5), "no other reason polls them");

    crowd.rig.acc(json!({"op": "editItem", "id": "rfi-11", "set": {"title": "Moved"}}));
    crowd.live(2 * MINUTE, 5 * SECOND).await;
    assert_eq!(crowd.rig.find("U9", "rfi-11").await.unwrap().title, "Moved");

    crowd.create(5, &["U0", "U7", "U23"]);
    crowd.live(5 * MINUTE, 5 * SECOND).await;
    assert_eq!(crowd.finders("rfi-5").await, ["U0", "U7", "U23"]);
}

#[tokio::test]
async fn whoever_is_searching_finds_their_own_draft_within_ten_seconds() {
    let mut crowd = Crowd::new(false).await;
    for (number, user) in [(5, "U5"), (6, "U17"), (7, "U9")] {
        crowd.live(100 * SECOND, SECOND).await;
        crowd.create(number, &[user]);
        crowd.rig.engine.note_search(crowd.rig.people[user]).await.unwrap();
        crowd.live(9 * SECOND, SECOND).await;
        assert_eq!(crowd.finders(&format!("rfi-{number}")).await, [user]);
    }
}

#[tokio::test]
async fn a_crowd_of_searchers_does_not_hold_up_a_revocation() {
    let mut crowd = Crowd::new(false).await;
    // U5 gains one as they lose one, so that only a full check can tell.
    let others = Vec::from_iter(everyone().into_iter().filter(|user| user != "U5"));
    crowd.rig.acc(json!({"op": "setVisibleTo", "id": "rfi-1", "users": others}));
    crowd.rig.acc(json!({"op": "setVisibleTo", "id": "rfi-2", "users": ["U0", "U5"]}));
    // The gate lets out a batch every six seconds. A clock that steps past those would waste budget.
    for _ in 0..15 * 10 {
        for user in &others[10..15] {
            crowd.rig.engine.note_search(crowd.rig.people[user]).await.unwrap();
        }
        crowd.live(6 * SECOND, 6 * SECOND).await;
    }
    assert_eq!(crowd.finders("rfi-1").await, others);
    assert_eq!(crowd.finders("rfi-2").await, ["U0", "U5"]);
    assert!(crowd.lists_by("U12").iter().all(|lists| *lists > 0));
}

#[tokio::test]
async fn a_service_account_does_the_watching_and_grants_no_one_anything() {
    let mut crowd = Crowd::new(true).await;
    crowd.live(10 * MINUTE, 5 * SECOND).await;
    assert!(crowd.lists_by(ROBOT).iter().all(|lists| *lists >= 9), "once a minute");
    crowd.live(10 * MINUTE, 5 * SECOND).await;
    assert!(crowd.lists_by("U0").iter().all(|lists| *lists <= 5));

    crowd.create(5, &[ROBOT, "U7"]);
    crowd.live(4 * MINUTE, 5 * SECOND).await;
    assert_eq!(crowd.finders("rfi-5").await, ["U7"]);
}

#[tokio::test]
async fn a_search_costs_one_look_at_each_list_and_a_change_one_for_each_member() {
    let mut rig = Rig::synced(json!({"rfis": items("rfi", 2)}), &USERS, rfis_only()).await;
    rig.live(10 * SECOND, SECOND, &[]).await;
    rig.engine.note_search(rig.people["BO"]).await.unwrap();
    rig.live(15 * SECOND, SECOND, &[]).await;
    assert_eq!(rig.routes(), ["rfis.list"]);

    rig.acc(json!({"op": "editItem", "id": "rfi-1", "set": {"title": "Moved"}}));
    rig.engine.note_search(rig.people["BO"]).await.unwrap();
    rig.live(30 * SECOND, SECOND, &[]).await;
    assert_eq!(rig.routes().iter().filter(|route| *route == "rfis.list").count(), 3);
}

#[tokio::test]
async fn opening_an_item_fetches_its_details_before_the_backlog() {
    let mut rfis = items("rfi", 150);
    rfis[0] =
        item("rfi", 1, json!({"commentsCount": 1, "_comments": [{"id": "c", "body": "Noted"}]}));
    let mut rig = Rig::new(scenario(vec![json!({"rfis": rfis})]), rfis_only()).await;
    rig.sign_in("ANN").await;
    rig.live(40 * SECOND, SECOND, &[]).await;
    assert_eq!(rig.texts("ANN", "rfi-1", Place::Comment).await, [""; 0]);

    let id = rig.find("ANN", "rfi-1").await.unwrap().id.clone();
    rig.engine.note_opening(&id).await.unwrap();
    rig.worker.settle().await.unwrap();
    assert_eq!(rig.texts("ANN", "rfi-1", Place::Comment).await, ["Noted"]);

    rig.until_idle("ANN").await;
    rig.engine.note_opening(&id).await.unwrap();
    rig.worker.settle().await.unwrap();
    assert_eq!(rig.routes().iter().filter(|route| *route == "rfis.get").count(), 150);
}

#[tokio::test]
async fn both_apps_work_through_one_backlog() {
    let (account, introduction) = robot::service_account();
    let mut setup = rfis_only();
    setup.settings.service_account = Some(account);
    let mut rig = Rig::new(scenario(vec![json!({"rfis": items("rfi", 150)})]), setup).await;
    rig.acc(introduction);
    rig.acc(json!({"op": "setMembers", "project": PROJECT, "admins": ["ANN", ROBOT]}));
    rig.sign_in("ANN").await;
    let began = rig.clock.now();
    rig.until_idle("ANN").await;
    assert!(rig.clock.now() < began + 2 * MINUTE, "one app would take over three minutes");

    let mut details = rig.requests();
    details.retain(|request| request.item.is_some());
    let by_robot = details.iter().filter(|it| it.user.as_deref() == Some(ROBOT)).count();
    assert_eq!(details.len(), 300);
    assert!((150..200).contains(&by_robot), "{by_robot}");
}

#[tokio::test]
async fn a_count_of_no_attachments_spares_the_request_until_the_routine_refresh() {
    let file = json!([{"attachmentId": "a", "displayName": "Sketch.dwg", "attachmentType": "rfiOfficialResponse"}]);
    let rfis = [
        item("rfi", 1, json!({"attachmentsCount": 0, "_attachments": file})),
        item("rfi", 2, json!({"attachmentsCount": 1, "_attachments": file})),
        item("rfi", 3, json!({"_attachments": file})),
    ];
    let mut rig = Rig::synced(json!({"rfis": rfis}), &["ANN"], rfis_only()).await;
    let counts = async |rig: &mut Rig| {
        let mut counts = Vec::new();
        for id in ["rfi-1", "rfi-2", "rfi-3"] {
            counts.push(rig.texts("ANN", id, Place::Attachment).await.len());
        }
        counts
    };
    assert_eq!(counts(&mut rig).await, [0, 1, 1]);
    rig.live(26 * HOUR, HOUR, &[]).await;
    assert_eq!(counts(&mut rig).await, [1, 1, 1], "a count that was wrong loses nothing for good");

    // A reader from whom a file is hidden may be counted fewer.
    rig.requests();
    rig.acc(
        json!({"op": "editItem", "id": "rfi-2", "set": {"attachmentsCount": 0}, "touch": false}),
    );
    rig.sync("ANN").await;
    assert!(!rig.routes().contains(&"rfis.get".to_owned()));
}
