//! What must hold of items, after every request and after quiet.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicBool;

use omnisearch_aps::RateLimits;
use omnisearch_core::{Kind, Place, Record};
use omnisearch_search::{Index, Request};
use serde_json::{Value, json};

use super::{History, NARROW, REVIEWER};
use crate::fixtures::*;

impl History {
    fn visible(&self, user: &str) -> BTreeMap<String, Value> {
        let items = self.rig.sim.visible(user).into_iter().map(|mut row| row["item"].take());
        items.map(|item| (item["id"].as_str().unwrap().to_owned(), item)).collect()
    }

    pub(super) async fn check_step(&mut self) {
        for user in self.rig.people.keys().cloned().collect::<Vec<_>>() {
            let (seed, look) = (self.seed, self.rig.look(&user).await);
            let (found, files) = (look.items(), look.attachments());
            self.tree.check_step(seed, &user, &look.in_folders());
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

    pub(super) async fn check_quiet(&mut self) {
        self.rig.acc(json!({"op": "clearFaults"}));
        if self.rig.settings.rate_limits != RateLimits::default() {
            // The long steps below would each give a tight budget only a request or two.
            self.rig.settings.rate_limits = RateLimits::default();
            self.rig.restart();
        }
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

            let files = self.rig.look(user).await.attachments().into_iter();
            let pages: BTreeSet<_> = files
                .map(|(parent, file)| (parent, file.parts[0].text.trim().to_owned()))
                .collect();
            let mut expected = shown_pages(self.visible(user));
            expected.retain(|(_, text)| may_read(text));
            assert_eq!(pages, expected, "seed {}: {user}", self.seed);

            let in_folders = self.rig.found_in_folders(user).await;
            self.tree.check_quiet(self.seed, (&self.rig, user), &in_folders);

            let browse = Request { limit: 1000, ..Request::default() };
            let kinds = [
                Kind::Document,
                Kind::Drawing,
                Kind::Report,
                Kind::Contact,
                Kind::Spec,
                Kind::File,
            ];
            let search = |viewer| {
                let search = index.snapshot().search(viewer, browse.clone());
                kinds.map(|kind| search.run(kind, &AtomicBool::new(false)).unwrap().hits)
            };
            let hits = access.orgs.into_values().flat_map(|org| search(org.viewer)).flatten();
            let is_attachment =
                |record: &Record| record.kind == Kind::File && !record.meta.contains_key("folder");
            let placed = |record: &Record| {
                (
                    record.source_id.clone(),
                    record.meta.get("folder").cloned(),
                    record.pictures_in_acc().is_some(),
                )
            };
            let mut hits = Vec::from_iter(
                hits.filter(|hit| !is_attachment(&hit.record)).map(|hit| placed(&hit.record)),
            );
            hits.sort();
            let expected =
                found.values().map(|record| placed(record)).chain(in_folders.values().map(placed));
            assert_eq!(
                hits,
                Vec::from_iter(BTreeSet::from_iter(expected)),
                "seed {}: {user}",
                self.seed
            );
        }
    }
}

fn shown_text(item: &Value) -> BTreeSet<String> {
    let list = |key: &str| item[key].as_array().cloned().unwrap_or_default();
    let responses = list("_responses").into_iter().chain(list("_reviews"));
    let responses = responses.map(|response| response["text"].clone());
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
