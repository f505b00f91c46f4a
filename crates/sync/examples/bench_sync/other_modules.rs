//! Whether sheets, people, forms and change orders delay issues, RFIs and submittals.

use omnisearch_sync::Settings;
use serde_json::{Value, json};

use crate::company::{self, Company, MODULES};
use crate::rig::{Rig, Setup};
use crate::{TICK, percentile, since};

const PEOPLE: usize = 6;
const IN_EACH_PROJECT: [(&str, usize); 4] =
    [("sheets", 400), ("forms", 300), ("pco", 60), ("sco", 30)];

pub(crate) async fn compare(company: &Company) {
    println!(
        "\n| Other modules | Findable p50 | p95 | Items awaiting details |\n|---|---|---|---|"
    );
    for (name, settings) in [("Off", Setup::default().settings), ("On", Settings::default())] {
        let mut rig = Rig::new(scenario(company), Setup { settings, ..Setup::default() }).await;
        let mut waits = Vec::new();
        for person in 0..PEOPLE {
            let user = company::user(person);
            rig.sign_in(&user).await;
            let signed_in = rig.clock.now();
            rig.worker.settle().await.unwrap();
            while listed(&rig, &user).await < company.seen_by(person).count() as u64 {
                rig.live(TICK, TICK, &[]).await;
            }
            waits.push(since(&rig, signed_in));
            rig.requests();
        }
        let backlog = rig.store.backlog_sizes().await.unwrap();
        let backlog: u64 = backlog.iter().map(|(_, count)| count).sum();
        let (p50, p95) = (percentile(&mut waits, 50), percentile(&mut waits, 95));
        println!("| {name} | {p50:?} | {p95:?} | {backlog} |");
    }
}

pub(crate) async fn listed(rig: &Rig, user: &str) -> u64 {
    let modules = rig.engine.status(rig.people[user]).await.unwrap().modules;
    let is_main = |module: &str| MODULES.iter().any(|(name, ..)| *name == module);
    modules.iter().filter(|row| is_main(&row.module)).map(|row| row.items).sum()
}

fn scenario(company: &Company) -> Value {
    let mut scenario = company.scenario();
    let projects = scenario["hubs"][0]["projects"].as_array_mut().unwrap();
    for (at, project) in projects.iter_mut().enumerate() {
        for (module, count) in IN_EACH_PROJECT {
            let item = |number| {
                let id = format!("{module}-{at}-{number}");
                json!({"id": id, "title": id, "name": id, "updatedAt": "2025-06-15T18:00:00.000Z"})
            };
            project[module] = (0..count).map(item).collect();
        }
    }
    scenario
}
