//! The demo's account: an invented general contractor with three projects.
//!
//! The text is in `data/`. This module adds ids, numbers, dates and access, the same on every run.

mod account;
mod items;
mod locations;
mod log;
mod records;

use serde_json::{Value, json};

use crate::scenario::Scenario;
use crate::time;
use crate::world::{Module, stable_uuid};
use account::Account;
use items::Site;

const EXECUTIVE: &str = "DANA";
const SUPERINTENDENT: &str = "MARCUS";
const ARCHITECT: &str = "PRIYA";
const SUBCONTRACTOR: &str = "TOM";
/// The member groups by which items name the companies of the last two.
const ARCHITECTS_FIRM: &str = "410202";
const SUBCONTRACTORS_FIRM: &str = "410203";

struct SampleProject {
    name: &'static str,
    started: &'static str,
    members: &'static [&'static str],
    log: &'static str,
}

const PROJECTS: [SampleProject; 3] = [
    SampleProject {
        name: "Larkspur Medical Center East Wing",
        started: "2025-09-08",
        members: &[EXECUTIVE, SUPERINTENDENT, ARCHITECT, SUBCONTRACTOR],
        log: include_str!("data/hospital.txt"),
    },
    SampleProject {
        name: "Alder Creek Elementary School",
        started: "2025-08-19",
        members: &[EXECUTIVE, SUPERINTENDENT, ARCHITECT],
        log: include_str!("data/school.txt"),
    },
    SampleProject {
        name: "Stetson Mixed-Use",
        started: "2025-09-24",
        members: &[EXECUTIVE, ARCHITECT, SUBCONTRACTOR],
        log: include_str!("data/stetson.txt"),
    },
];

impl Scenario {
    /// An invented general contractor: three projects and five people with different access.
    pub fn sample() -> Self {
        let account = Account::load();
        let projects: Vec<Value> = PROJECTS.iter().map(|it| expand(it, &account)).collect();
        let hub =
            json!({"id": stable_uuid(&account.name), "name": account.name, "projects": projects});
        Self::from_value(json!({"users": account.users, "hubs": [hub]}))
            .expect("the sample is a valid scenario")
    }
}

fn expand(project: &SampleProject, account: &Account) -> Value {
    let site = Site {
        account,
        name: project.name,
        members: project.members,
        started: time::parse_date(project.started).expect("the start is a date"),
    };
    let mut expanded = account.lookup_tables();
    expanded["id"] = stable_uuid(project.name).into();
    expanded["name"] = project.name.into();
    expanded["members"] = project.members.into();
    expanded["locations"] = locations::tree(&log::entries(project.log, "issues"));
    expanded["admins"] = json!([EXECUTIVE]);
    let cost_users = project.members.iter().copied().filter(|&member| member != SUBCONTRACTOR);
    expanded["costUsers"] = cost_users.collect();
    for module in Module::ALL {
        let section = if module.is_cost() { "cost" } else { module.name() };
        let mut entries = log::entries(project.log, section);
        entries.retain(|entry| !module.is_cost() || &entry["kind"] == module.name());
        expanded[module.name()] = site.items(module, &entries).into();
    }
    expanded
}
