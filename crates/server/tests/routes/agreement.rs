//! For any viewer and search, the total, the facets, the pages and the export tell one story, and
//! records that the viewer may not see change none of it. `AGREEMENT_SEEDS=50` tries more worlds.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use jiff::{Timestamp, ToSpan, tz::TimeZone};
use omnisearch_core::{OrgId, RecordId};
use reqwest::Method;
use serde_json::{Value, json};

use crate::app::{Caller, ORG, TestApp};

const RECORDS: usize = 90;
const SEARCHES: usize = 60;
const VIEWERS: [&str; 2] = ["kim@example.com", "lee@example.com"];
const STRANGER: &str = "sam@example.com";
const PROJECTS: [(&str, &[&str]); 3] =
    [("yard", &VIEWERS), ("depot", &[VIEWERS[0]]), ("vault", &[STRANGER])];

const WORDS: &str = "door doors frame concrete sprinkler elevator flashing curb gypsum stair open";
/// Only hidden records have these, so they must stay typos to everyone else.
const TYPOS: &str = "concrte sprinkelr elevater flashnig";
const FORMATS: &str = "rfi submittal issue";
const ASSIGNEES: [&str; 5] = [VIEWERS[0], VIEWERS[1], "Priya Raman", "Priya Raman; Bo Wu", ""];
const HIDDEN_ASSIGNEES: [&str; 3] = ["PRIYA RAMAN", "Kim Lee <kim@example.com>", "Sam Roy"];
const FACETS: [(&str, &str); 4] =
    [("format", "format"), ("state", "state"), ("project", "projectId"), ("assignee", "assignee")];

type Parameters = BTreeMap<&'static str, String>;

struct Dice(Rng);

impl Dice {
    fn of<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.0.usize(..choices.len())]
    }

    fn word(&mut self, words: &'static str) -> &'static str {
        self.of(&Vec::from_iter(words.split(' ')))
    }

    fn words(&mut self, count: usize) -> String {
        Vec::from_iter((0..count).map(|_| self.word(WORDS))).join(" ")
    }

    fn day(&mut self) -> String {
        let today = TimeZone::UTC.to_datetime(Timestamp::now()).date();
        (today + self.0.i64(-20..20).days()).to_string()
    }

    fn line(&mut self, id: String) -> Value {
        let project = PROJECTS[self.0.usize(..2)].0;
        let allow = (self.0.u8(..4) == 0).then(|| [self.of(&VIEWERS)]);
        if self.0.u8(..10) == 0 {
            let meta = json!({"drawingNumber": format!("A-10{}", self.0.u8(..6))});
            let title = self.words(2);
            return json!({"id": id, "projectId": project, "type": "drawing", "title": title, "meta": meta, "allow": allow});
        }
        let (rfi, sheet) = (self.0.u8(1..30), self.0.u8(..6));
        json!({
            "id": id, "projectId": project, "type": "document", "allow": allow,
            "title": self.words(2), "updatedAt": format!("{}T03:00:00Z", self.day()),
            "text": format!("{}. See RFI {rfi} and A-10{sheet}.", self.words(3)),
            "meta": {
                "format": self.word(FORMATS), "documentId": self.0.u8(1..30),
                "status": self.of(&["Open", "in_review", "Closed", "void", ""]),
                "assignee": self.of(&ASSIGNEES), "priority": self.of(&["High", "low", ""]),
                "section": self.of(&["09 68 13", "09 91 23", "03 30 00", ""]),
                "dueDate": self.0.bool().then(|| self.day()), "createdAt": self.day(),
            },
        })
    }

    /// In a project of others, or beside the viewers' records but for someone else alone.
    fn hidden_line(&mut self, id: String) -> Value {
        let mut line = self.line(id);
        match self.0.u8(..3) {
            0 => line["projectId"] = PROJECTS[2].0.into(),
            _ => line["allow"] = json!([STRANGER]),
        }
        if self.0.bool() {
            line["title"] = self.of(&[TYPOS, "open RFIs", "my overdue issues"]).into();
            line["meta"]["assignee"] = self.of(&HIDDEN_ASSIGNEES).into();
        }
        line
    }

    fn text(&mut self) -> Option<String> {
        Some(match self.0.u8(..10) {
            0 | 1 => return None,
            2 => self.words(1),
            3 => self.words(2),
            4 => self.words(4),
            5 => format!("{} {}", self.word(TYPOS), self.of(&["", "door"])),
            6 => format!("\"{}\"", self.words(2)),
            7 => format!("{}{}", self.of(&["RFI ", "#", "0", "A-1"]), self.0.u8(1..30)),
            8 => self.word(WORDS)[..3].to_owned(),
            _ => (self.of(&["open RFIs", "my overdue issues", "assigned to Sam", "due this week"]))
                .to_owned(),
        })
    }

    fn search(&mut self) -> Parameters {
        let mut search = Parameters::from_iter(self.text().map(|text| ("q", text)));
        search.insert("sort", self.word("relevance relevance updated due number").to_owned());
        for _ in 0..self.0.u8(..3) {
            let (name, value) = match self.0.u8(..10) {
                0 => ("state", self.word("open closed")),
                1 => ("format", self.word(FORMATS)),
                2 => ("assignee", self.word("me priya name:bo+wu")),
                3 => ("overdue", "true"),
                4 => ("priority", self.word("high LOW")),
                5 => ("section", self.word("9 0968 033000")),
                6 => ("projectId", PROJECTS[0].0),
                7 => ("tz", "America/Denver"),
                _ => {
                    let name =
                        self.word("dueFrom dueTo createdFrom createdTo updatedFrom updatedTo");
                    search.insert(name, self.day());
                    continue;
                }
            };
            search.insert(name, value.replace('+', " "));
        }
        search
    }
}

fn query(search: &Parameters) -> String {
    let mut query = url::form_urlencoded::Serializer::new(format!("orgId={ORG}&type=documents"));
    query.extend_pairs(search).finish()
}

async fn documents(viewer: &Caller, search: &Parameters, more: &str) -> Value {
    viewer.get(&format!("/search?{}&{more}", query(search))).await.event("documents")
}

fn ids(results: &[Value]) -> Vec<&str> {
    results.iter().map(|result| result["id"].as_str().unwrap()).collect()
}

async fn exported_ids(viewer: &Caller, search: &Parameters) -> Vec<String> {
    let file = viewer.download(&format!("/search/export?as=csv&{}", query(search))).await;
    let rows = csv::Reader::from_reader(&file[..]).into_records();
    rows.map(|row| row.unwrap().iter().next_back().unwrap().to_owned()).collect()
}

/// What a facet must say of these results, by label for assignees and otherwise by value.
fn tally(results: &[Value], facet: &str) -> BTreeMap<String, u64> {
    let mut counts = BTreeMap::new();
    for result in results {
        let shown = if facet == "project" { &result["projectId"] } else { &result["meta"][facet] };
        for value in shown.as_str().unwrap_or("").split("; ").filter(|value| !value.is_empty()) {
            *counts.entry(value.to_owned()).or_default() += 1;
        }
    }
    counts
}

/// Checks one search against itself, and gives all that hidden records must not change.
async fn story(viewer: &Caller, search: &Parameters, page_size: usize, case: &str) -> Value {
    let counted = documents(viewer, search, "counts=true").await;
    let mut results = Vec::new();
    loop {
        let paging = format!("limit={page_size}&offset={}", results.len());
        let page = documents(viewer, search, &paging).await;
        results.extend(page["results"].as_array().unwrap().iter().cloned());
        if page["more"] == false {
            break;
        }
    }
    let (listed, distinct) = (ids(&results), BTreeSet::from_iter(ids(&results)));
    assert_eq!(counted["total"], listed.len(), "total: {case}");
    assert_eq!(distinct.len(), listed.len(), "a result came twice: {case}");
    assert!(listed.starts_with(&ids(counted["results"].as_array().unwrap())), "order: {case}");
    assert_eq!(exported_ids(viewer, search).await, listed, "export: {case}");

    for (facet, parameter) in FACETS {
        let entries = counted["facets"][facet].as_array().unwrap();
        let key = if facet == "assignee" { "label" } else { "value" };
        let count = |entry: &Value| {
            (entry[key].as_str().unwrap().to_owned(), entry["count"].as_u64().unwrap())
        };
        let counts = BTreeMap::from_iter(entries.iter().map(count));
        assert_eq!(counts, tally(&results, facet), "{facet}: {case}");
        // Choosing an assignee replaces one that was asked for, and so may widen the search.
        let is_replaced = facet == "assignee"
            && (search.contains_key(facet) || search.get("q").is_some_and(|q| q.starts_with("my")));
        if let Some(entry) = entries.last().filter(|_| !is_replaced) {
            let mut narrowed = search.clone();
            narrowed.insert(parameter, entry["value"].as_str().unwrap().to_owned());
            let total = documents(viewer, &narrowed, "counts=true").await["total"].take();
            assert_eq!(total, entry["count"], "choosing {entry}: {case}");
        }
    }
    json!({"found": distinct, "facets": counted["facets"]})
}

async fn links(viewer: &Caller, line: &Value) -> Value {
    let id = RecordId::of_native(&OrgId::new(ORG), line["id"].as_str().unwrap());
    let reply = viewer.get(&format!("/organizations/{ORG}/records/{id}/related")).await;
    if reply.status == 404 {
        return Value::Null;
    }
    let lists = reply.json();
    json!(["references", "referencedBy"].map(|list| ids(lists[list].as_array().unwrap())))
}

fn may_see(email: &str, line: &Value) -> bool {
    let (_, members) = PROJECTS.iter().find(|(id, _)| line["projectId"] == *id).unwrap();
    members.contains(&email) && (line["allow"].is_null() || line["allow"][0] == email)
}

async fn put(admin: &Caller, lines: &[Value]) {
    let body: String = lines.iter().map(|line| format!("{line}\n")).collect();
    let reply = admin.send(Method::POST, &format!("/organizations/{ORG}/records"), body).await;
    assert_eq!(reply.json()["accepted"], lines.len(), "{}", reply.text);
}

async fn check_world(seed: u64) {
    let (app, _, _, admin) = TestApp::start().await;
    for (id, members) in PROJECTS {
        let project = json!({"name": id, "members": members});
        admin
            .send(Method::PUT, &format!("/organizations/{ORG}/projects/{id}"), project)
            .await
            .json();
    }
    let mut dice = Dice(Rng::with_seed(seed));
    let lines = Vec::from_iter((0..RECORDS).map(|number| dice.line(format!("r{number}"))));
    for batch in lines.chunks(RECORDS / 2) {
        put(&admin, batch).await;
    }
    let viewers = [app.person(VIEWERS[0]).await, app.person(VIEWERS[1]).await];
    let searches = Vec::from_iter(
        (0..SEARCHES).map(|_| (dice.0.usize(..viewers.len()), dice.search(), dice.0.usize(3..25))),
    );

    let everything = async || {
        let mut told = Vec::new();
        for (who, search, page_size) in &searches {
            let case = format!("seed {seed}, {}, {search:?}", VIEWERS[*who]);
            told.push((story(&viewers[*who], search, *page_size, &case).await, case));
        }
        for (viewer, email) in viewers.iter().zip(VIEWERS) {
            let seen =
                lines.iter().filter(|line| line["type"] == "document" && may_see(email, line));
            let all = documents(viewer, &Parameters::new(), "counts=true").await;
            assert_eq!(all["total"], seen.count(), "seed {seed}, {email}");
            for line in lines.iter().step_by(4) {
                let links = links(viewer, line).await;
                assert_eq!(!links.is_null(), may_see(email, line), "seed {seed}, {email}, {line}");
                told.push((json!({"links": links}), format!("seed {seed}, {email}, {line}")));
            }
        }
        told
    };
    let before = everything().await;
    let has = |pointer| before.iter().filter(|(told, _)| told.pointer(pointer).is_some()).count();
    assert!(has("/found/0") > SEARCHES / 2, "too few searches find anything to prove much");
    assert!(has("/links/0/0") > 0 && has("/links/1/0") > 0, "no links were tried");

    put(&admin, &Vec::from_iter((0..RECORDS).map(|at| dice.hidden_line(format!("h{at}"))))).await;
    for ((before, case), (after, _)) in before.iter().zip(everything().await) {
        assert_eq!(*before, after, "hidden records changed it: {case}");
    }
}

#[tokio::test]
async fn counts_pages_and_exports_agree_and_hidden_records_change_nothing() {
    let seeds = std::env::var("AGREEMENT_SEEDS").map_or(1, |count| count.parse().unwrap());
    for seed in 0..seeds {
        check_world(seed).await;
    }
}
