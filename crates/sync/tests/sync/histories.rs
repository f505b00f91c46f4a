//! Random histories of change and failure, under random answers to everything that Autodesk
//! leaves undocumented. `SYNC_SEEDS` sets how many run; `SYNC_SEED` runs one.
//!
//! 1. After every request, no one finds an item that they were never shown, a draft, or a narrow
//!    file or response without ever having been an insider.
//! 2. After every request, no one has lost an item that ACC has not stopped showing them.
//! 3. After quiet, everyone finds exactly what ACC shows them, with all of its text.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use acc_sim::Switches;
use fastrand::Rng;
use futures_util::{StreamExt, stream};
use omnisearch_core::{Kind, Place, Record};
use omnisearch_search::{Index, Request};
use omnisearch_sync::Settings;
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::rig::{Rig, Setup};

const QUICK_SEEDS: u64 = 8;
const EVENTS: usize = 40;
/// Each kind of item, and its module.
const KINDS: [(&str, &str); 10] = [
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
/// Every kind of change must take effect in a run, or the run has not tested it.
const CHANGES: [&str; 13] = [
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
];
const LEAST_PERCENT_APPLIED: u32 = 90;
/// Begins the name and the text of what only insiders may read.
const NARROW: &str = "narrow";
/// Reviews every RFI and submittal.
const REVIEWER: &str = "BO";

#[derive(Default)]
struct Tally {
    tried: u32,
    applied: BTreeMap<String, u32>,
}

struct History {
    seed: u64,
    rng: Rng,
    rig: Rig,
    ids: Vec<String>,
    admins: Vec<&'static str>,
    ever_insiders: BTreeSet<&'static str>,
    tally: Tally,
    /// What each person has found, and ACC has shown them ever since.
    kept: BTreeMap<String, BTreeSet<String>>,
}

#[tokio::test(flavor = "multi_thread")]
async fn random_histories() {
    let number = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let seeds = number("SYNC_SEED")
        .map_or(0..number("SYNC_SEEDS").unwrap_or(QUICK_SEEDS), |seed| seed..seed + 1);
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
        assert!(by_kind.iter().all(|(_, count)| *count > 0), "a kind of change never applied");
    }
}

/// examples/pdf_worker.rs, which Cargo puts beside this test's folder.
fn pdf_reader() -> omnisearch_pdf::Reader {
    let worker =
        std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("examples/pdf_worker");
    assert!(worker.exists(), "build it first: cargo build --workspace --all-targets");
    omnisearch_pdf::Reader::new(worker)
}

fn some_users(rng: &mut Rng) -> Vec<&'static str> {
    USERS.into_iter().filter(|_| rng.u8(..4) > 0).collect()
}

fn new_item(rng: &mut Rng, kind: &str, number: i64) -> Value {
    let mut more = json!({"name": format!("The {kind} {number}"), "_visibleTo": some_users(rng), "reviewers": [{"id": REVIEWER, "type": "user"}]});
    (more["ballInCourtType"], more["ballInCourtUsers"]) = (json!("reviewer"), json!([REVIEWER]));
    if rng.u8(..3) == 0 {
        more["updatedAt"] = json!("2025-06-15T18:00:00.000Z");
    }
    item(kind, number, more)
}

impl History {
    async fn run(seed: u64) -> Tally {
        let mut rng = Rng::with_seed(seed);
        let mut project = json!({});
        let mut ids = Vec::new();
        for (at, (kind, module)) in KINDS.into_iter().enumerate() {
            let most = if at < 3 { 18 } else { 7 };
            let items: Vec<_> =
                (1..rng.i64(1..most)).map(|number| new_item(&mut rng, kind, number)).collect();
            ids.extend(items.iter().map(|item| item["id"].as_str().unwrap().to_owned()));
            project[module] = items.into();
        }
        let setup = Setup {
            settings: Settings {
                page_size: rng.u64(3..8),
                detail_refresh: HOUR,
                pdfs: Some(pdf_reader()),
                spool: std::env::temp_dir(),
                ..Settings::default()
            },
            switches: Switches::from_bits(rng.u64(..)),
            timeout: Duration::from_millis(400),
            ..Setup::default()
        };
        let rig = Rig::new(scenario(vec![project]), setup).await;
        rig.acc(json!({"op": "setSwitches", "switches": {"missingModuleIs401": rng.bool(), "formTemplatesDifferByUser": rng.bool()}}));
        let (admins, ever_insiders) = (vec!["ANN"], BTreeSet::from(["ANN", REVIEWER]));
        let mut history = Self {
            seed,
            rng,
            rig,
            ids,
            admins,
            ever_insiders,
            tally: Tally::default(),
            kept: BTreeMap::new(),
        };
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

    async fn event(&mut self) {
        let user = USERS[self.rng.usize(..3)];
        self.rig.advance(Duration::from_millis(self.rng.u64(..2000)));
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
                let change = self.change();
                let is_narrow =
                    change["name"].as_str().is_some_and(|name| name.starts_with(NARROW));
                let kind = if is_narrow { "attach narrow" } else { change["op"].as_str().unwrap() }
                    .to_owned();
                self.tally.tried += 1;
                if self.rig.sim.apply(serde_json::from_value(change).unwrap()).is_ok() {
                    *self.tally.applied.entry(kind).or_default() += 1;
                }
            }
        }
    }

    fn any_id(&mut self) -> String {
        self.rng.choice(&self.ids).cloned().unwrap_or_default()
    }

    fn id_among(&mut self, kinds: &[&str]) -> String {
        let suits =
            |id: &&String| id.split_once('-').is_some_and(|(kind, _)| kinds.contains(&kind));
        self.rng.choice(Vec::from_iter(self.ids.iter().filter(suits))).cloned().unwrap_or_default()
    }

    fn attach(&mut self, word: &str, is_narrow: bool) -> Value {
        let kinds = ["issue", "rfi", "submittal"];
        let id = self.id_among(&kinds[usize::from(is_narrow)..]);
        let [open, narrow] =
            if id.starts_with("rfi") { ["rfiOfficialResponse", "rfiResponse"] } else { ["1", "2"] };
        let (category, text) =
            if is_narrow { (narrow, format!("{NARROW}{word}")) } else { (open, word.to_owned()) };
        json!({"op": "attach", "id": id, "name": format!("{text}.pdf"), "pages": [text], "category": category})
    }

    fn change(&mut self) -> Value {
        let (id, word) = (self.any_id(), format!("word{}", self.rng.u32(..)));
        match self.rng.u8(..20) {
            0..=1 => {
                let ((kind, module), number) =
                    (KINDS[self.rng.usize(..KINDS.len())], 100 + self.ids.len() as i64);
                self.ids.push(format!("{kind}-{number}"));
                json!({"op": "putItem", "project": PROJECT, "module": module, "item": new_item(&mut self.rng, kind, number)})
            }
            2..=5 => json!({"op": "editItem", "id": id, "set": {"title": word, "name": word}}),
            6 => {
                json!({"op": "comment", "id": self.id_among(&["issue", "rfi"]), "body": word, "by": REVIEWER})
            }
            7 | 15 => self.attach(&word, false),
            16 | 19 => self.attach(&word, true),
            8 => {
                let (text, draft) = if self.rng.bool() {
                    (format!("{NARROW}{word}"), false)
                } else {
                    ("a draft".to_owned(), true)
                };
                json!({"op": "respond", "id": self.id_among(&["rfi"]), "text": text, "by": REVIEWER, "draft": draft})
            }
            9 => json!({"op": "deleteItem", "id": id}),
            10 => json!({"op": "voidItem", "id": self.id_among(&["rfi", "submittal"])}),
            11 => json!({"op": "restoreItem", "id": id}),
            12..=13 => json!({"op": "setVisibleTo", "id": id, "users": some_users(&mut self.rng)}),
            14 => {
                self.admins = USERS.into_iter().filter(|_| self.rng.u8(..3) == 0).collect();
                self.ever_insiders.extend(&self.admins);
                json!({"op": "setMembers", "project": PROJECT, "members": some_users(&mut self.rng), "admins": self.admins})
            }
            17 => {
                json!({"op": "setProject", "project": PROJECT, "costUsers": some_users(&mut self.rng)})
            }
            _ => json!({"op": "expireAccessTokens"}),
        }
    }

    fn fault(&mut self) -> Value {
        let lists = [
            "issues.list",
            "rfis.list",
            "submittals.list",
            "sheets.list",
            "forms.list",
            "cost.list",
        ];
        let others = [
            "hubs",
            "projects",
            "issues.comments",
            "issues.attachments",
            "issues.me",
            "rfis.get",
            "rfis.comments",
            "submittals.attachments",
            "admin.users",
            "oss.sign",
            "oss.download",
        ];
        let (mut route, mut times) = (lists[self.rng.usize(..lists.len())], self.rng.u32(1..7));
        let kind = match self.rng.u8(..12) {
            0..=1 => {
                json!({"type": "status", "status": 429, "retryAfter": self.rng.bool().then(|| self.rng.u32(1..30))})
            }
            2..=3 => json!({"type": "status", "status": 500 + self.rng.u16(2..5)}),
            4..=5 => json!({"type": "cutOff"}),
            6 => {
                times = 1;
                json!({"type": "hang"})
            }
            7..=8 => {
                return json!({"op": "fault", "route": route, "skip": self.rng.u32(..3), "kind": {"type": "duplicateRow"}});
            }
            _ => {
                let title = format!("moved{}", self.rng.u32(..));
                let edit = json!({"op": "editItem", "id": self.any_id(), "set": {"title": title, "name": title}});
                return json!({"op": "fault", "route": route, "skip": self.rng.u32(1..4), "kind": {"type": "run", "commands": [edit]}});
            }
        };
        if self.rng.bool() {
            route = others[self.rng.usize(..others.len())];
        }
        json!({"op": "fault", "route": route, "skip": self.rng.u32(..4), "times": times, "kind": kind})
    }

    fn visible(&self, user: &str) -> BTreeMap<String, Value> {
        let items = self.rig.sim.visible(user).into_iter().map(|mut row| row["item"].take());
        items.map(|item| (item["id"].as_str().unwrap().to_owned(), item)).collect()
    }

    async fn check_step(&mut self) {
        for user in self.rig.people.keys().cloned().collect::<Vec<_>>() {
            let (seed, found) = (self.seed, self.rig.found(&user).await);
            let shown = self.rig.sim.shown(&user);
            for (id, record) in &found {
                assert!(
                    shown.contains(id),
                    "seed {seed}: {user} finds {id}, which they were never shown"
                );
                assert!(
                    record.parts.iter().all(|part| part.text != "a draft"),
                    "seed {seed}: a draft in {id}"
                );
            }
            let files = self.rig.found_files(&user).await;
            let records = found.values().chain(files.iter().map(|(_, file)| file));
            let narrow =
                records.flat_map(|record| &record.parts).find(|part| part.text.contains(NARROW));
            assert!(
                narrow.is_none() || self.ever_insiders.contains(user.as_str()),
                "seed {seed}: {user} finds {narrow:?}"
            );
            for (parent, _) in files {
                assert!(
                    found.contains_key(&parent),
                    "seed {seed}: {user} finds a file of {parent}"
                );
            }
            // Whether a void RFI is shown is known only from the list, so it may blink as it moves.
            let visible = self.visible(&user);
            let is_shown =
                |id: &String| visible.get(id).is_some_and(|item| item["status"] != "void");
            let kept = self.kept.entry(user.clone()).or_default();
            let lost: Vec<_> =
                kept.iter().filter(|id| is_shown(id) && !found.contains_key(*id)).collect();
            assert!(lost.is_empty(), "seed {seed}: {user} has lost {lost:?}");
            *kept = found.into_keys().filter(is_shown).collect();
        }
    }

    async fn check_quiet(&mut self) {
        self.rig.acc(json!({"op": "clearFaults"}));
        let users: Vec<_> =
            USERS.into_iter().filter(|user| self.rig.people.contains_key(*user)).collect();
        // Long enough for details that changed without a sign, on closed items too.
        self.rig.live(10 * MINUTE, 2 * MINUTE, &users).await;
        self.rig.live(10 * HOUR, 2 * HOUR, &users).await;
        self.rig.live(4 * MINUTE, MINUTE, &users).await;

        let index = Index::open(&self.rig.folder.path().join("index"), "log", 0).unwrap();
        let changes = self.rig.store.changes_after(0, u32::MAX).await.unwrap();
        index.apply(changes.into_iter().map(|(_, change)| change)).unwrap();
        index.commit(1).unwrap();
        for user in users {
            let access = self.rig.access(user).await;
            let is_insider = user == REVIEWER || self.admins.contains(&user);
            let may_read = |text: &String| is_insider || !text.starts_with(NARROW);
            let expected = self
                .visible(user)
                .into_iter()
                .map(|(id, item)| (id, shown_text(&item).into_iter().filter(may_read).collect()));
            let found = self.rig.found(user).await;
            let texts: BTreeMap<_, _> =
                found.iter().map(|(id, record)| (id.clone(), found_text(record))).collect();
            assert_eq!(texts, expected.collect(), "seed {}: {user}", self.seed);

            let files = self.rig.found_files(user).await.into_iter();
            let pages: BTreeSet<_> = files
                .map(|(parent, file)| (parent, file.parts[0].text.trim().to_owned()))
                .collect();
            let mut expected = shown_pages(self.visible(user));
            expected.retain(|(_, text)| may_read(text));
            assert_eq!(pages, expected, "seed {}: {user}", self.seed);

            let browse = Request { limit: 1000, ..Request::default() };
            let kinds = [Kind::Document, Kind::Drawing, Kind::Report, Kind::Contact];
            let search = |viewer| {
                let search = index.snapshot().search(viewer, browse.clone());
                kinds.map(|kind| search.run(kind, &AtomicBool::new(false)).unwrap().hits)
            };
            let hits = access.orgs.into_values().flat_map(|org| search(org.viewer)).flatten();
            let mut hits: Vec<_> = hits.map(|hit| hit.record.source_id).collect();
            hits.sort();
            assert_eq!(hits, Vec::from_iter(found.into_keys()), "seed {}: {user}", self.seed);
        }
    }
}

fn shown_text(item: &Value) -> BTreeSet<String> {
    let list = |key: &str| item[key].as_array().cloned().unwrap_or_default();
    let responses = list("_responses").into_iter().map(|response| response["text"].clone());
    let comments = list("_comments").into_iter().map(|comment| comment["body"].clone());
    let files = list("_attachments")
        .into_iter()
        .map(|file| file.get("displayName").unwrap_or(&file["name"]).clone());
    let texts = [item["name"].clone()].into_iter().chain(responses).chain(comments).chain(files);
    texts.map(|text| text.as_str().unwrap().to_owned()).collect()
}

fn shown_pages(items: BTreeMap<String, Value>) -> BTreeSet<(String, String)> {
    let pages = |(id, item): (String, Value)| {
        let files = item["_attachments"].as_array().cloned().unwrap_or_default().into_iter();
        files.map(move |file| (id.clone(), file["_pages"][0].as_str().unwrap().to_owned()))
    };
    items.into_iter().flat_map(pages).collect()
}

fn found_text(record: &Record) -> BTreeSet<String> {
    let details = record
        .parts
        .iter()
        .filter(|part| matches!(part.place, Place::Comment | Place::Response | Place::Attachment));
    details.map(|part| part.text.clone()).chain([record.title.clone()]).collect()
}
