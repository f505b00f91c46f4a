//! A working day's half hour: how long changes take to reach the people who are active.

use std::ops::Range;
use std::time::Duration;

use fastrand::Rng;
use jiff::Timestamp;
use serde_json::json;

use crate::company::{self, Company, MODULES, PEOPLE, RFIS};
use crate::rig::Rig;
use crate::tally::Tally;
use crate::{MINUTE, percentile, since};

const SECOND: Duration = Duration::from_secs(1);
const MINUTES: u32 = 30;
/// People arrive over as long as lies between two access checks, so that those are spread out.
const ARRIVAL_MINUTES: usize = 15;
/// What has not arrived by then is counted as arriving then.
const LONGEST_WAIT: Duration = Duration::from_secs(3600);
/// Which module each of a minute's six changes is in, as their sizes would have it.
const CHANGED_MODULES: [usize; 6] = [0, 0, RFIS, 0, 2, 0];
/// Seconds between drafts that only their author sees, and searches for.
const DRAFT_GAP: u32 = 180;
/// The author has already been searching for this many seconds, so their lists were just read.
const HEAD_START: u32 = 2;

pub(crate) struct Load {
    pub name: &'static str,
    pub active: Range<usize>,
    /// By anyone who is active, besides the authors of drafts.
    pub searches_a_minute: u32,
    /// All six of a minute's changes are to RFIs.
    pub changes_only_rfis: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum What {
    Change { module: usize },
    Revocation,
    Draft,
}

/// Something that one person has yet to find, or to lose.
struct Awaited {
    what: What,
    person: usize,
    id: String,
    since: Timestamp,
}

struct Day<'a> {
    rig: &'a mut Rig,
    company: &'a mut Company,
    load: &'a Load,
    rng: Rng,
    awaited: Vec<Awaited>,
    waits: Vec<(What, Duration)>,
}

pub(crate) fn print_header() {
    println!(
        "\n| Active people | Service account | Load | Issues and submittals p50 / p95 | RFIs p50 / p95 | Revocations p95 / longest | Drafts, longest | RFI requests a minute | 429s |\n|---|---|---|---|---|---|---|---|---|"
    );
}

pub(crate) async fn measure(rig: &mut Rig, company: &mut Company, load: &Load) {
    let rng = Rng::with_seed(rig.clock.now().as_second() as u64);
    let mut day = Day { rig, company, load, rng, awaited: Vec::new(), waits: Vec::new() };
    for minute in 1..=ARRIVAL_MINUTES + 5 {
        day.keep_active(load.active.len() * minute / ARRIVAL_MINUTES).await;
        day.rig.live(MINUTE, SECOND, &[]).await;
        day.rig.requests();
    }
    let mut tally = Tally::default();
    let mut author = 0;
    for second in 0.. {
        let is_running = second < MINUTES * 60;
        if !is_running && day.awaited.is_empty() {
            break;
        }
        if second % 60 == 0 {
            day.keep_active(load.active.len()).await;
        }
        if is_running {
            day.change_something(second, &mut author).await;
        }
        day.search().await;
        day.rig.live(SECOND, SECOND, &[]).await;
        let requests = day.rig.requests();
        tally.limited +=
            requests.iter().filter(|it| !is_running && it.status == 429).count() as u64;
        tally.add(if is_running { requests } else { Vec::new() });
        day.note_arrivals().await;
    }
    day.print(&tally);
}

impl Day<'_> {
    /// Everyone but the first `count` of the load's people has been away for hours.
    async fn keep_active(&mut self, count: usize) {
        let mut tx = self.rig.store.write().await.unwrap();
        for person in 0..PEOPLE {
            let is_here = self.load.active.clone().take(count).any(|it| it == person);
            let at = if is_here { self.rig.clock.now() } else { Timestamp::UNIX_EPOCH };
            tx.mark_active(self.rig.people[&company::user(person)], at).await.unwrap();
        }
        tx.commit().await.unwrap();
    }

    fn anyone(&mut self) -> usize {
        self.rng.usize(self.load.active.clone())
    }

    /// The place of an item that `person` sees.
    fn any_item(&mut self, person: usize, module: usize) -> usize {
        let seen = self
            .company
            .places_of(person, module)
            .filter(|at| self.company.items[*at].is_seen_by(person));
        self.rng.choice(Vec::from_iter(seen)).unwrap()
    }

    async fn change_something(&mut self, second: u32, author: &mut usize) {
        // Each comes at a random second of its period, so that none keeps step with the polls.
        let is_now = |period: u32, salt: u64| {
            second % period == Rng::with_seed(u64::from(second / period) * 8 + salt).u32(..period)
        };
        if is_now(10, 0) {
            let usual = CHANGED_MODULES[(second / 10 % 6) as usize];
            let module = if self.load.changes_only_rfis { RFIS } else { usual };
            if !self.rig.settings.modules_off.contains(&MODULES[module].0) {
                self.edit_or_create(module);
            }
        }
        if is_now(60, 1) {
            self.revoke();
        }
        if second.is_multiple_of(DRAFT_GAP) {
            *author = self.anyone();
            self.note_search(*author).await;
        } else if second % DRAFT_GAP == HEAD_START {
            self.draft(*author);
        }
    }

    fn edit_or_create(&mut self, module: usize) {
        let person = self.anyone();
        let at = self.any_item(person, module);
        let item = &self.company.items[at];
        let id = if self.rng.bool() { item.id.clone() } else { self.new_id() };
        let readers = Vec::from_iter(self.load.active.clone().filter(|it| item.is_seen_by(*it)));
        self.put(at, &id, None);
        for reader in readers {
            self.expect(What::Change { module }, reader, &id);
        }
    }

    fn draft(&mut self, author: usize) {
        let (at, id) = (self.any_item(author, RFIS), self.new_id());
        self.put(at, &id, Some(author));
        self.expect(What::Draft, author, &id);
    }

    /// Half of the time the person gains another RFI, so that their list's total gives no sign.
    fn revoke(&mut self) {
        let person = self.anyone();
        let lost = self.any_item(person, RFIS);
        let items = &self.company.items;
        let is_awaited = |at: usize| self.awaited.iter().any(|it| it.id == items[at].id);
        if is_awaited(lost) {
            return;
        }
        let gained = self.company.places_of(person, RFIS).find(|at| {
            items[*at].project == items[lost].project
                && !items[*at].is_seen_by(person)
                && !is_awaited(*at)
        });
        for at in [lost].into_iter().chain(gained.filter(|_| self.rng.bool())) {
            let item = &mut self.company.items[at];
            item.toggle_viewer(person);
            self.rig.acc(json!({"op": "setVisibleTo", "id": item.id, "users": item.viewers()}));
        }
        self.expect(What::Revocation, person, &self.company.items[lost].id.clone());
    }

    fn new_id(&self) -> String {
        format!("new-{}-{}", self.rig.clock.now().as_second(), self.awaited.len())
    }

    /// Puts a copy of the item at `like` under `id`, dated now.
    fn put(&self, like: usize, id: &str, only_for: Option<usize>) {
        let (item, now) = (&self.company.items[like], format!("{:.3}", self.rig.clock.now()));
        let mut wire = item.wire();
        (wire["id"], wire["title"], wire["updatedAt"]) = (json!(id), json!(now), json!(now));
        if let Some(person) = only_for {
            wire["_visibleTo"] = json!([company::user(person)]);
        }
        let (project, module) = (company::project_id(item.project), MODULES[item.module].0);
        self.rig.acc(json!({"op": "putItem", "project": project, "module": module, "item": wire}));
    }

    fn expect(&mut self, what: What, person: usize, id: &str) {
        self.awaited.push(Awaited { what, person, id: id.to_owned(), since: self.rig.clock.now() });
    }

    async fn search(&mut self) {
        let authors = self.awaited.iter().filter(|it| it.what == What::Draft).map(|it| it.person);
        let mut searchers = Vec::from_iter(authors);
        if self.rng.u32(..60) < self.load.searches_a_minute {
            searchers.push(self.anyone());
        }
        for person in searchers {
            self.note_search(person).await;
        }
    }

    async fn note_search(&self, person: usize) {
        self.rig.engine.note_search(self.rig.people[&company::user(person)]).await.unwrap();
    }

    async fn note_arrivals(&mut self) {
        for awaited in std::mem::take(&mut self.awaited) {
            let found = self.rig.find(&company::user(awaited.person), &awaited.id).await;
            // The simulator keeps milliseconds, and a later edit shows that this one has been passed.
            let changed_at = awaited.since - Duration::from_millis(1);
            let has_arrived = match awaited.what {
                What::Revocation => found.is_none(),
                _ => found.is_some_and(|record| record.updated_at >= Some(changed_at)),
            };
            let wait = since(self.rig, awaited.since);
            if has_arrived || wait >= LONGEST_WAIT {
                self.waits.push((awaited.what, wait));
            } else {
                self.awaited.push(awaited);
            }
        }
    }

    fn print(&self, tally: &Tally) {
        let seconds = |counts: &dyn Fn(What) -> bool, percents: &[usize]| {
            let waits = self.waits.iter().filter(|(what, _)| counts(*what));
            let mut waits = Vec::from_iter(waits.map(|(_, wait)| *wait));
            if waits.is_empty() {
                return String::new();
            }
            let each = percents.iter().map(|it| percentile(&mut waits, *it).as_secs().to_string());
            format!("{} s", Vec::from_iter(each).join(" / "))
        };
        println!(
            "| {} | {} | {} | {} | {} | {} | {} | {:.0} | {} |",
            self.load.active.len(),
            if self.rig.settings.service_account.is_some() { "Yes" } else { "No" },
            self.load.name,
            seconds(&|what| matches!(what, What::Change { module } if module != RFIS), &[50, 95]),
            seconds(&|what| what == What::Change { module: RFIS }, &[50, 95]),
            seconds(&|what| what == What::Revocation, &[95, 100]),
            seconds(&|what| what == What::Draft, &[100]),
            tally.rfis_of_people as f64 / f64::from(MINUTES),
            tally.limited,
        );
    }
}
