//! The demo's account: an invented general contractor with three ACC projects and one in BIM 360.
//!
//! The text is in `data/`. This module adds ids, numbers, dates and access. Only the dates
//! depend on the day.

mod account;
mod calendar;
mod documents;
mod items;
mod locations;
mod log;
mod records;

use jiff::Timestamp;
use serde_json::{Value, json};

use crate::scenario::Scenario;
use crate::time::{DAY, Micros};
use crate::world::{Module, ProjectType, stable_uuid};
use account::Account;
use calendar::Calendar;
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
    kind: ProjectType,
    age_in_days: Micros,
    members: &'static [&'static str],
    log: &'static str,
    documents: Option<&'static str>,
}

const PROJECTS: [SampleProject; 4] = [
    SampleProject {
        name: "Larkspur Medical Center East Wing",
        kind: ProjectType::Acc,
        age_in_days: 300,
        members: &[EXECUTIVE, SUPERINTENDENT, ARCHITECT, SUBCONTRACTOR],
        log: include_str!("data/hospital.txt"),
        documents: Some(include_str!("data/hospital.json")),
    },
    SampleProject {
        name: "Alder Creek Elementary School",
        kind: ProjectType::Acc,
        age_in_days: 320,
        members: &[EXECUTIVE, SUPERINTENDENT, ARCHITECT],
        log: include_str!("data/school.txt"),
        documents: None,
    },
    SampleProject {
        name: "Stetson Mixed-Use",
        kind: ProjectType::Acc,
        age_in_days: 284,
        members: &[EXECUTIVE, ARCHITECT, SUBCONTRACTOR],
        log: include_str!("data/stetson.txt"),
        documents: None,
    },
    SampleProject {
        name: "Canal Street Garage Repairs",
        kind: ProjectType::Bim360,
        age_in_days: 90,
        members: &[EXECUTIVE, SUBCONTRACTOR],
        log: include_str!("data/garage.txt"),
        documents: Some(include_str!("data/garage.json")),
    },
];

impl Scenario {
    /// An invented general contractor: four projects and five people with different access.
    pub fn sample() -> Self {
        Self::sample_as_of(Timestamp::now())
    }

    /// The sample as it is on the day of `now`.
    pub fn sample_as_of(now: Timestamp) -> Self {
        let account = Account::load();
        let today = now.as_microsecond().div_euclid(DAY) * DAY;
        let dated = |(index, project): (usize, &SampleProject)| {
            let calendar =
                Calendar { today, age_in_days: project.age_in_days, first_turn: 2 * index };
            expand(project, &account, calendar)
        };
        let projects: Vec<Value> = PROJECTS.iter().enumerate().map(dated).collect();
        let hub =
            json!({"id": stable_uuid(&account.name), "name": account.name, "projects": projects});
        Self::from_value(json!({"users": account.users, "hubs": [hub]}))
            .expect("the sample is a valid scenario")
    }
}

fn expand(project: &SampleProject, account: &Account, calendar: Calendar) -> Value {
    let site = Site { account, name: project.name, members: project.members, calendar };
    let mut expanded = account.lookup_tables();
    expanded["id"] = stable_uuid(project.name).into();
    expanded["name"] = project.name.into();
    expanded["members"] = project.members.into();
    expanded["locations"] = locations::tree(&log::entries(project.log, "issues"));
    expanded["admins"] = json!([EXECUTIVE]);
    let cost_users = project.members.iter().copied().filter(|&member| member != SUBCONTRACTOR);
    expanded["costUsers"] = cost_users.collect();
    expanded["type"] = json!(project.kind);
    let modules: &[Module] = match project.kind {
        ProjectType::Acc => &Module::ALL,
        ProjectType::Bim360 => &[Module::Issues, Module::Rfis],
    };
    for &module in modules {
        let section = if module.is_cost() { "cost" } else { module.name() };
        let mut entries = log::entries(project.log, section);
        entries.retain(|entry| !module.is_cost() || &entry["kind"] == module.name());
        expanded[module.name()] = site.items(module, &entries).into();
    }
    if let Some(json) = project.documents {
        documents::add(&mut expanded, json, calendar.today);
    }
    expanded
}
