use std::time::Duration;

use omnisearch_core::Place;
use omnisearch_sync::ModuleStatus;
use serde_json::{Value, json};

use crate::rig::{Rig, Setup};

pub(crate) const PROJECT: &str = "1a000000-0000-4000-8000-00000000001a";
pub(crate) const SECOND: Duration = Duration::from_secs(1);
pub(crate) const MINUTE: Duration = Duration::from_secs(60);
pub(crate) const HOUR: Duration = Duration::from_secs(3600);
pub(crate) const USERS: [&str; 3] = ["ANN", "BO", "CY"];

/// An item of any module: `rfi-7` is the seventh RFI. Higher numbers are newer.
pub(crate) fn item(kind: &str, number: i64, more: Value) -> Value {
    let updated = jiff::Timestamp::from_second(1_750_000_000 + number * 600).unwrap();
    let mut item = json!({
        "id": format!("{kind}-{number}"), "title": format!("The {kind} {number}"), "updatedAt": format!("{updated:.3}"),
        "displayId": number, "identifier": number, "customIdentifier": number.to_string(),
        "status": "open", "stateId": "rev", "statusId": "2", "commentCount": 0, "commentsCount": 0,
    });
    item.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
    item
}

pub(crate) fn items(kind: &str, count: i64) -> Vec<Value> {
    (1..=count).map(|number| item(kind, number, Value::Null)).collect()
}

/// One account with `projects`, in which everyone is a member and Ann the admin unless they say otherwise.
pub(crate) fn scenario(projects: Vec<Value>) -> Value {
    let users = USERS.map(|id| json!({"id": id, "name": format!("{id} Smith"), "email": format!("{id}@example.com"), "company": "Alder"}));
    let project = |given: Value| {
        let mut project =
            json!({"id": PROJECT, "name": "Tower", "members": USERS, "admins": ["ANN"]});
        project.as_object_mut().unwrap().extend(given.as_object().cloned().unwrap());
        project
    };
    let projects: Vec<_> = projects.into_iter().map(project).collect();
    json!({"users": users, "hubs": [{"id": "0a000000-0000-4000-8000-00000000000a", "name": "Alder", "projects": projects}]})
}

impl Rig {
    /// One project, fully synced for `users` in turn, with the request log emptied.
    pub(crate) async fn synced(project: Value, users: &[&str], setup: Setup) -> Self {
        let mut rig = Self::new(scenario(vec![project]), setup).await;
        for user in users {
            rig.sign_in(user).await;
            rig.until_idle(user).await;
        }
        rig.requests();
        rig
    }

    /// Works until nothing that the person asked for is left.
    pub(crate) async fn until_idle(&mut self, user: &str) {
        for _ in 0..10_000 {
            self.worker.settle().await.unwrap();
            if !self.engine.status(self.people[user]).await.unwrap().busy {
                return;
            }
            self.advance(Duration::from_secs(1));
        }
        panic!("{user} is busy for ever");
    }

    pub(crate) async fn sync(&mut self, user: &str) {
        self.advance(SECOND);
        assert!(self.engine.request_pass(self.people[user]).await.unwrap());
        self.until_idle(user).await;
    }

    pub(crate) async fn module(&self, user: &str, name: &str) -> ModuleStatus {
        let status = self.engine.status(self.people[user]).await.unwrap();
        status.modules.into_iter().find(|module| module.module == name).unwrap()
    }

    pub(crate) async fn texts(&mut self, user: &str, id: &str, place: Place) -> Vec<String> {
        let parts = self.found(user).await[id].parts.clone();
        parts.into_iter().filter(|part| part.place == place).map(|part| part.text).collect()
    }

    /// The routes asked since the log was last emptied.
    pub(crate) fn routes(&self) -> Vec<String> {
        self.requests().into_iter().map(|request| request.route.to_string()).collect()
    }
}
