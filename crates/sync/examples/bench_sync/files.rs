//! What one large project's Files costs: for the first person, for fifty, and in a quiet hour.

use std::collections::BTreeMap;
use std::time::Duration;

use fastrand::Rng;
use omnisearch_sync::Settings;
use serde_json::{Value, json};

use crate::company::{self, MODULES, user};
use crate::rig::{Rig, Setup, reading_files};
use crate::{MINUTE, TICK, percentile, since};

const FOLDERS: usize = 2000;
const FILES: usize = 20_000;
const PEOPLE: usize = 50;
/// One file in this many is a PDF, which is really downloaded and read. The rest are models.
const PDF_SPACING: usize = 40;
const SUBFOLDERS: usize = 7;

/// Requests by route, and how many got a 429.
#[derive(Default)]
struct Counts {
    routes: BTreeMap<String, u64>,
    limited: u64,
}

impl Counts {
    fn take(&mut self, rig: &Rig) {
        for request in rig.requests() {
            self.limited += u64::from(request.status == 429);
            *self.routes.entry(request.route.to_string()).or_default() += 1;
        }
    }

    fn of(&self, route: &str) -> u64 {
        self.routes.get(route).copied().unwrap_or(0)
    }

    fn print(&self, when: &str) {
        let routes =
            ["dm.contents", "dm.topFolders", "dm.commands", "docs.batchGet", "oss.download"];
        let counts = routes.map(|route| self.of(route).to_string());
        println!("| {when} | {} | {} |", counts.join(" | "), self.limited);
    }
}

pub(crate) async fn measure() {
    println!("{FOLDERS} folders, {FILES} files and {PEOPLE} people in one project\n");
    println!(
        "| | Listings | Top folders | CheckPermission | Attributes | Downloads | 429s |\n|---|---|---|---|---|---|---|"
    );
    let settings =
        Settings { modules_off: vec!["sheets", "members", "forms", "cost"], ..Settings::default() };
    let mut rig =
        Rig::new(scenario(), Setup { settings, files: reading_files(), ..Setup::default() }).await;
    let mut counts = Counts::default();
    let began = rig.clock.now();
    let mut with_files = vec![arrive(&mut rig, 0).await];
    while files_found(&rig, 0).await < FILES as u64 {
        rig.live(TICK, TICK, &[]).await;
    }
    let names_after = since(&rig, began);
    counts.take(&rig);
    counts.print("The first person, until every name is findable");
    let one_walk = counts.of("dm.contents");

    let everyone = Vec::from_iter((0..PEOPLE).map(user));
    let everyone = Vec::from_iter(everyone.iter().map(String::as_str));
    with_files.extend(others_arrive(&mut rig, &everyone).await);
    for person in [0, 1, 2, 3, PEOPLE - 1] {
        let shown = rig.sim.visible_files(everyone[person]);
        let found = rig.found_in_folders(everyone[person]).await;
        assert_eq!(found.len(), shown.len(), "person {person} finds what ACC shows");
    }
    counts.take(&rig);
    counts.print(&format!("All {PEOPLE}, signing in a minute apart"));
    let mut quiet = Counts::default();
    rig.live(MINUTE * 60, TICK * 4, &everyone).await;
    quiet.take(&rig);
    quiet.print("Then a quiet hour, with all of them active");
    let ratio = |counts: &Counts| counts.of("dm.contents") as f64 / one_walk as f64;
    println!(
        "\nEvery name is findable after {names_after:?}. All cost {:.3} times the listings of one, and the quiet hour {:.3}.",
        ratio(&counts),
        ratio(&quiet)
    );

    let mut rig = Rig::new(scenario(), Setup::default()).await;
    let mut without_files = vec![arrive(&mut rig, 0).await];
    rig.live(names_after.saturating_sub(without_files[0]), TICK, &[]).await;
    without_files.extend(others_arrive(&mut rig, &everyone).await);
    println!(
        "\n| Files | A person's items findable: first | p50 | p95 | Slowest |\n|---|---|---|---|---|"
    );
    for (name, mut waits) in [("Off", without_files), ("On", with_files)] {
        let first = waits[0];
        let [p50, p95, most] = [50, 95, 100].map(|percent| percentile(&mut waits, percent));
        println!("| {name} | {first:?} | {p50:?} | {p95:?} | {most:?} |");
    }
}

/// Gives how long after signing in the person can find every issue, RFI and submittal.
async fn arrive(rig: &mut Rig, person: usize) -> Duration {
    let (user, began) = (user(person), rig.clock.now());
    rig.sign_in(&user).await;
    rig.worker.settle().await.unwrap();
    let all = MODULES.iter().map(|(_, count, ..)| *count as u64).sum();
    while crate::other_modules::listed(rig, &user).await < all {
        rig.live(TICK, TICK, &[]).await;
    }
    since(rig, began)
}

async fn others_arrive(rig: &mut Rig, everyone: &[&str]) -> Vec<Duration> {
    let mut waits = Vec::new();
    for person in 1..PEOPLE {
        waits.push(arrive(rig, person).await);
        rig.live(MINUTE.saturating_sub(waits[person - 1]), TICK * 4, &everyone[..=person]).await;
    }
    waits
}

async fn files_found(rig: &Rig, person: usize) -> u64 {
    let modules = rig.engine.status(rig.people[&user(person)]).await.unwrap().modules;
    modules.iter().filter(|row| row.module == "files").map(|row| row.items).sum()
}

/// Person 0 is the admin. Of the rest, a third may download everything, a third may view everything and
/// download in one branch, and a third have only three branches further down.
fn scenario() -> Value {
    let mut rng = Rng::with_seed(1);
    let folder = |at: usize| {
        let parent = at.checked_sub(1).map(|before| format!("d{}", before / SUBFOLDERS));
        json!({"id": format!("d{at}"), "name": format!("Folder {at}"), "parent": parent, "rights": {}})
    };
    let mut folders = Vec::from_iter((0..FOLDERS).map(folder));
    for person in 1..PEOPLE {
        let rights = match person % 3 {
            0 => vec![(0, "download")],
            1 => vec![(0, "view"), (rng.usize(1..=SUBFOLDERS), "download")],
            _ => ["view", "download", "download"].map(|right| (rng.usize(8..57), right)).into(),
        };
        for (at, right) in rights {
            folders[at]["rights"][user(person)] = right.into();
        }
    }
    let file = |at: usize| {
        let (id, folder) = (format!("f{at}"), format!("d{}", rng.usize(..FOLDERS)));
        match at % PDF_SPACING {
            0 => json!({"id": id, "folder": folder, "name": format!("{id}.pdf"), "pages": [id]}),
            _ => json!({"id": id, "folder": folder, "name": format!("{id}.rvt"), "text": id}),
        }
    };
    let people = Vec::from_iter((0..PEOPLE).map(user));
    let mut project = json!({
        "id": company::project_id(0), "name": "Tower", "members": people, "admins": [user(0)],
        "folders": folders, "files": Vec::from_iter((0..FILES).map(file)),
    });
    for (module, count, ..) in MODULES {
        let item = |number| {
            let updated =
                jiff::Timestamp::from_second(1_750_000_000 + number as i64 * 3600).unwrap();
            let id = format!("{module}-{number}");
            json!({"id": id, "title": id, "updatedAt": format!("{updated:.3}"), "commentCount": 0, "commentsCount": 0})
        };
        project[module] = (0..count).map(item).collect();
    }
    let users =
        people.iter().map(|id| json!({"id": id, "name": id, "email": format!("{id}@example.com")}));
    json!({"users": Vec::from_iter(users), "hubs": [{"id": company::project_id(999), "name": "Builders", "projects": [project]}]})
}
