//! Random histories of change and failure, under random answers to everything that Autodesk
//! leaves undocumented. `SYNC_SEED` sets the first, and `SYNC_SEEDS` how many run.
//!
//! 1. After every request, no one finds an item that they were never shown, a draft, or a narrow
//!    file or response without ever having been an insider.
//! 2. After every request, no one has lost an item that ACC has not stopped showing them.
//! 3. After quiet, everyone finds exactly what ACC shows them, with all of its text.
//! 4. After every request, no one has text from a folder where they could never download, or the name
//!    of a file or folder that they could never view.
//!
//! Every third history is of a BIM 360 project. Every second has too small a budget to poll everyone's
//! RFIs, and every fourth a service account.

mod changes;
mod checks;
mod tree;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;
use std::time::Duration;

use acc_sim::{Simulator, Switches};
use fastrand::Rng;
use futures_util::{StreamExt, stream};
use omnisearch_aps::ServiceAccount;
use omnisearch_sync::Settings;
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::rig::{Rig, Setup, reading_files};
use crate::robot::{self, ROBOT};
use changes::new_item;
use tree::Tree;

const QUICK_SEEDS: u64 = 8;
const EVENTS: usize = 56;
/// Each kind of item, and its module.
static KINDS: [(&str, &str); 10] = [
    ("issue", "issues"),
    ("rfi", "rfis"),
    ("submittal", "submittals"),
    ("sheet", "sheets"),
    ("form", "forms"),
    ("pco", "pco"),
    ("rfq", "rfq"),
    ("rco", "rco"),
    ("oco", "oco"),
    ("sco", "sco"),
];
/// Every kind of change must take effect in a long run, or the run has not tested it.
const CHANGES: [&str; 27] = [
    "putItem",
    "editItem",
    "comment",
    "attach",
    "attach narrow",
    "respond",
    "deleteItem",
    "voidItem",
    "restoreItem",
    "setVisibleTo",
    "setMembers",
    "setProject",
    "expireAccessTokens",
    "review",
    "putFolder",
    "putFile",
    "newVersion",
    "renameFile",
    "describeFile",
    "renameFolder",
    "moveFile",
    "moveFolder",
    "hideFile",
    "restoreFile",
    "hideFolder",
    "restoreFolder",
    "setRights",
];
/// A history depends on the order in which replies arrive, so a short run may miss a few rare kinds.
const SEEDS_FOR_EVERY_KIND: usize = 50;
const MOST_KINDS_MISSED: usize = 4;
const LEAST_PERCENT_APPLIED: u32 = 90;
/// Begins the name and the text of what only insiders may read.
const NARROW: &str = "narrow";
/// Reviews every RFI and submittal.
const REVIEWER: &str = "BO";
/// RFI requests a minute.
const TIGHT_LIMITS: std::ops::Range<u32> = 2..8;
/// Making a key is slow, so all histories share one.
static SERVICE_ACCOUNT: LazyLock<(ServiceAccount, Value)> = LazyLock::new(robot::service_account);

#[derive(Default)]
struct Tally {
    tried: u32,
    applied: BTreeMap<String, u32>,
}

struct History {
    seed: u64,
    rng: Rng,
    rig: Rig,
    is_bim360: bool,
    kinds: &'static [(&'static str, &'static str)],
    ids: Vec<String>,
    tree: Tree,
    admins: Vec<&'static str>,
    ever_insiders: BTreeSet<&'static str>,
    tally: Tally,
    /// What each person has found, and ACC has shown them ever since.
    kept: BTreeMap<String, BTreeSet<String>>,
}

#[tokio::test(flavor = "multi_thread")]
async fn random_histories() {
    let number = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let first = number("SYNC_SEED");
    let count = number("SYNC_SEEDS").unwrap_or(if first.is_some() { 1 } else { QUICK_SEEDS });
    let seeds = (first.unwrap_or(0)..).take(count as usize);
    let run = |seed| async move { tokio::spawn(History::run(seed)).await.map_err(|_| seed) };
    let outcomes: Vec<_> = stream::iter(seeds).map(run).buffer_unordered(4).collect().await;
    let failed: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).collect();
    println!("{} of {} seeds failed", failed.len(), outcomes.len());
    assert!(failed.is_empty(), "seeds {failed:?}");

    let tallies = || outcomes.iter().flatten();
    let by_kind = CHANGES
        .map(|kind| (kind, tallies().filter_map(|tally| tally.applied.get(kind)).sum::<u32>()));
    let applied: u32 = by_kind.iter().map(|(_, count)| count).sum();
    let tried: u32 = tallies().map(|tally| tally.tried).sum();
    println!("{applied} of {tried} changes applied: {by_kind:?}");
    if outcomes.len() as u64 >= QUICK_SEEDS {
        assert!(applied * 100 >= tried * LEAST_PERCENT_APPLIED, "too few changes applied");
        let missed = Vec::from_iter(by_kind.iter().filter(|(_, count)| *count == 0));
        let allowed = if outcomes.len() < SEEDS_FOR_EVERY_KIND { MOST_KINDS_MISSED } else { 0 };
        assert!(missed.len() <= allowed, "these kinds of change never applied: {missed:?}");
    }
}

fn some_users(rng: &mut Rng) -> Vec<&'static str> {
    USERS.into_iter().filter(|_| rng.u8(..4) > 0).collect()
}

/// The service account is among them as often as anyone, whether or not this history uses it.
fn some_viewers(rng: &mut Rng) -> Vec<&'static str> {
    USERS.into_iter().chain([ROBOT]).filter(|_| rng.u8(..4) > 0).collect()
}

impl History {
    async fn run(seed: u64) -> Tally {
        let mut rng = Rng::with_seed(seed);
        let is_bim360 = seed % 3 == 2;
        let kinds = if is_bim360 { &KINDS[..2] } else { &KINDS };
        let mut project = json!({"type": if is_bim360 { "BIM360" } else { "ACC" }});
        let tree = Tree::plant(&mut rng, &mut project, is_bim360);
        let mut ids = Vec::new();
        for (at, (kind, module)) in kinds.iter().copied().enumerate() {
            let most = if at < 3 { 18 } else { 7 };
            let items: Vec<_> =
                (1..rng.i64(1..most)).map(|number| new_item(&mut rng, kind, number)).collect();
            ids.extend(items.iter().map(|item| item["id"].as_str().unwrap().to_owned()));
            project[module] = items.into();
        }
        let mut setup = Setup {
            settings: Settings {
                page_size: rng.u64(3..8),
                detail_refresh: HOUR,
                pdfs: reading_files().reader,
                spool: std::env::temp_dir(),
                ..Settings::default()
            },
            files: reading_files(),
            switches: Switches::from_bits(rng.u64(..)),
            timeout: Duration::from_millis(400),
            ..Setup::default()
        };
        if seed % 2 == 1 {
            setup.settings.rate_limits.rfis = rng.u32(TIGHT_LIMITS);
        }
        let robot = (seed % 4 == 1).then(|| &*SERVICE_ACCOUNT);
        setup.settings.service_account = robot.map(|(account, _)| account.clone());
        let mut scenario = scenario(vec![project]);
        let robot_user = json!({"id": ROBOT, "name": "Robot", "email": "robot@example.com"});
        scenario["users"].as_array_mut().unwrap().push(robot_user);
        let rig = Rig::new(scenario, setup).await;
        if let Some((_, introduction)) = robot {
            rig.acc(introduction.clone());
            rig.acc(json!({"op": "setMembers", "project": PROJECT, "admins": ["ANN", ROBOT]}));
        }
        let names = ["missingModuleIs401", "formTemplatesDifferByUser"]
            .iter()
            .chain(Simulator::later_switches());
        let switches = Value::from_iter(names.map(|name| (*name, rng.bool())));
        rig.acc(json!({"op": "setSwitches", "switches": switches}));
        let (admins, ever_insiders) = (vec!["ANN"], BTreeSet::from(["ANN", REVIEWER]));
        let mut history = Self {
            seed,
            rng,
            rig,
            is_bim360,
            kinds,
            ids,
            tree,
            admins,
            ever_insiders,
            tally: Tally::default(),
            kept: BTreeMap::new(),
        };
        history.tree.observe(&history.rig);
        history.rig.sign_in("CY").await;
        for _ in 0..EVENTS {
            history.event().await;
            history.check_step().await;
            for _ in 0..history.rng.usize(..14) {
                if history.rig.worker.step().await.unwrap() == 0 {
                    history.rig.advance(SECOND * history.rng.u32(1..90));
                }
                history.check_step().await;
            }
        }
        history.check_quiet().await;
        history.tally
    }

    /// Now and then the person searches, or opens something that they find.
    async fn pay_attention(&mut self, user: &str) {
        let Some(&person) = self.rig.people.get(user) else { return };
        match self.rng.u8(..8) {
            0 => self.rig.engine.note_search(person).await.unwrap(),
            1 => {
                let found = Vec::from_iter(self.rig.found(user).await.into_values());
                if let Some(record) = self.rng.choice(found) {
                    self.rig.engine.note_opening(&record.id).await.unwrap();
                }
            }
            _ => {}
        }
    }

    async fn event(&mut self) {
        let user = USERS[self.rng.usize(..3)];
        self.rig.advance(Duration::from_millis(self.rng.u64(..2000)));
        self.pay_attention(user).await;
        match self.rng.u8(..20) {
            0 => self.rig.restart(),
            1..=3 => match self.rig.people.get(user) {
                Some(person) => assert!(self.rig.engine.request_pass(*person).await.unwrap()),
                None => self.rig.sign_in(user).await,
            },
            4..=8 => {
                let fault = self.fault();
                self.rig.acc(fault);
            }
            // A change that does not suit the item's state is refused, as ACC would refuse it.
            _ => {
                let change =
                    if self.rng.bool() { self.change() } else { self.tree.change(&mut self.rng) };
                let is_narrow =
                    change["name"].as_str().is_some_and(|name| name.starts_with(NARROW));
                let kind = if is_narrow { "attach narrow" } else { change["op"].as_str().unwrap() }
                    .to_owned();
                self.tally.tried += 1;
                if self.rig.sim.apply_json(change.clone()).is_ok() {
                    self.tree.follow(&change);
                    self.tree.observe(&self.rig);
                    *self.tally.applied.entry(kind).or_default() += 1;
                }
            }
        }
    }
}
