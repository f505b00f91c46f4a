//! A table of names is fetched again at each requested pass. Only the records that use a changed name
//! are made again, and a crash cannot leave one of them with the old name.

use omnisearch_core::Place;
use omnisearch_store::Scope;
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::rig::{Rig, Setup};

/// The first issue is of the type `rare`, and the others of `usual`.
async fn synced(issues: i64) -> Rig {
    let issue = |number| {
        item("issue", number, json!({"issueTypeId": if number == 1 { "rare" } else { "usual" }}))
    };
    let issues = Vec::from_iter((1..=issues).map(issue));
    let project = json!({"issues": issues, "issueTypes": types("Safety", "Quality")});
    Rig::synced(project, &["BO"], Setup::default()).await
}

fn types(rare: &str, usual: &str) -> Value {
    json!([{"id": "rare", "title": rare}, {"id": "usual", "title": usual}])
}

impl Rig {
    fn set_types(&self, types: Value) {
        self.acc(json!({"op": "setProject", "project": PROJECT, "issueTypes": types}));
    }

    async fn count_of_type(&mut self, name: &str) -> usize {
        let found = self.found("BO").await;
        found.values().filter(|it| it.meta.get("type").is_some_and(|own| own == name)).count()
    }

    /// Changes an issue's record behind sync's back, so that making it again shows.
    async fn tamper_with(&mut self, id: &str) {
        let mut record = (*self.found("BO").await[id]).clone();
        record.title = "Untouched".to_owned();
        let Scope { project, .. } = self.store.scopes().await.unwrap().remove(0);
        let mut tx = self.store.write().await.unwrap();
        tx.put_record(project, &record).await.unwrap();
        tx.commit().await.unwrap();
    }

    fn fetches_of_types(&self) -> usize {
        self.routes().iter().filter(|route| *route == "issues.types").count()
    }
}

#[tokio::test]
async fn only_the_records_that_use_a_changed_name_are_made_again() {
    let mut rig = synced(3).await;
    rig.tamper_with("issue-1").await;
    rig.tamper_with("issue-2").await;
    let head = rig.store.log_head().await.unwrap();
    rig.sync("BO").await;
    assert_eq!(rig.fetches_of_types(), 1);
    assert_eq!(rig.store.log_head().await.unwrap(), head);

    rig.set_types(types("Hazard", "Quality"));
    rig.sync("BO").await;
    assert_eq!(rig.texts("BO", "issue-1", Place::Field).await, ["Hazard"]);
    assert_eq!(rig.found("BO").await["issue-2"].title, "Untouched");
}

#[tokio::test]
async fn a_name_that_goes_is_not_asked_for_at_each_edit_and_can_come_back() {
    let mut rig = synced(2).await;
    rig.set_types(json!([{"id": "usual", "title": "Quality"}]));
    rig.sync("BO").await;
    assert!(rig.texts("BO", "issue-1", Place::Field).await.is_empty());

    // The second issue takes a type that the table has never had, which costs one fetch.
    rig.requests();
    for title in ["one", "two"] {
        rig.acc(json!({"op": "editItem", "id": "issue-1", "set": {"title": title}}));
        rig.acc(json!({"op": "editItem", "id": "issue-2", "set": {"title": title, "issueTypeId": "odd"}}));
        rig.live(2 * MINUTE, MINUTE, &["BO"]).await;
        assert_eq!(rig.found("BO").await["issue-2"].title, title);
    }
    assert_eq!(rig.fetches_of_types(), 1);

    rig.set_types(json!([{"id": "rare", "title": "Safety"}, {"id": "odd", "title": "Odd"}]));
    rig.sync("BO").await;
    assert_eq!((rig.count_of_type("Safety").await, rig.count_of_type("Odd").await), (1, 1));
}

#[tokio::test]
async fn a_remaking_that_is_cut_off_is_finished_without_acc() {
    let mut rig = synced(400).await;
    rig.set_types(types("Safety", "Workmanship"));
    assert!(rig.engine.request_pass(rig.people["BO"]).await.unwrap());
    let mut logged = rig.store.watch_log();
    let lock = tokio::select! {
        _ = rig.worker.settle() => panic!("no record was made again"),
        // This writer is let in between two of the remaking's transactions.
        lock = async { logged.changed().await.unwrap(); rig.store.write().await } => lock,
    };
    rig.restart();
    drop(lock);
    assert!((1..399).contains(&rig.count_of_type("Workmanship").await));
    assert!(rig.engine.status(rig.people["BO"]).await.unwrap().busy);

    rig.acc(json!({"op": "setDown", "down": true}));
    rig.worker.settle().await.unwrap();
    assert_eq!(rig.count_of_type("Workmanship").await, 399);
}

#[tokio::test]
async fn a_pass_that_is_asked_for_during_a_fetch_gets_a_later_one() {
    let mut rig = synced(1).await;
    assert!(rig.engine.request_pass(rig.people["BO"]).await.unwrap());
    // The name changes once this fetch has been answered, and before its reply is stored.
    rig.acc(json!({"op": "fault", "route": "issues.types", "kind": {"type": "delay", "ms": 300}}));
    let (sim, engine, person) = (rig.sim.clone(), rig.engine.clone(), rig.people["BO"]);
    let meanwhile = async {
        while sim.take_requests().iter().all(|request| request.route != "issues.types") {
            tokio::time::sleep(SECOND / 200).await;
        }
        let change =
            json!({"op": "setProject", "project": PROJECT, "issueTypes": types("Hazard", "")});
        sim.apply_json(change).unwrap();
        assert!(engine.request_pass(person).await.unwrap());
    };
    tokio::join!(rig.worker.settle(), meanwhile).0.unwrap();
    rig.until_idle("BO").await;
    assert_eq!(rig.texts("BO", "issue-1", Place::Field).await, ["Hazard"]);
}

#[tokio::test]
async fn requests_that_come_together_are_stored_together() {
    let mut rig = synced(1).await;
    let (engine, person) = (rig.engine.clone(), rig.people["BO"]);
    let before = rig.store.connection(person).await.unwrap().unwrap().requested;
    let answers =
        futures_util::future::join_all((0..50).map(|_| engine.request_pass(person))).await;
    assert!(answers.into_iter().all(|answer| answer.unwrap()));
    // The first has begun before the others ask.
    assert_eq!(rig.store.connection(person).await.unwrap().unwrap().requested, before + 2);
    rig.until_idle("BO").await;
    assert_eq!(rig.fetches_of_types(), 1);
}

#[tokio::test]
async fn repeats_during_a_pass_fetch_names_and_references_once_for_each_pass() {
    let mut rig = synced(400).await;
    for _ in 0..20 {
        assert!(rig.engine.request_pass(rig.people["BO"]).await.unwrap());
        rig.worker.step().await.unwrap();
    }
    rig.until_idle("BO").await;
    let routes = rig.routes();
    let count = |name: &str| routes.iter().filter(|route| *route == name).count();
    let passes = count("hubs");
    assert!((2..10).contains(&passes), "{passes}");
    for route in ["issues.types", "relationships.sync"] {
        assert!((1..=passes).contains(&count(route)), "{route}: {} in {passes}", count(route));
    }
}
