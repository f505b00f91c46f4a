//! What can happen to folders and files, and what must hold of them.
//!
//! Every name begins with its id, and every text is unique. Each folder holds a marker that never
//! changes, so the simulator's list of someone's files also tells their rights to each folder. A
//! deleted folder shows no marker, but keeps the rights of the folder above it.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use omnisearch_core::{Kind, Place, Record};
use serde_json::{Value, json};

use crate::fixtures::{PROJECT, USERS};
use crate::rig::Rig;

const MARKER: &str = "in-";
const SECTION: &str = "SECTION 09 29 00\nGYPSUM BOARD\nPART 1 - GENERAL\n1.1 SUMMARY\n";

#[derive(Default)]
pub(super) struct Tree {
    /// The roots come first.
    folders: Vec<String>,
    roots: usize,
    has_plans: bool,
    files: BTreeMap<String, File>,
    parents: BTreeMap<String, String>,
    hidden: Vec<String>,
    /// Folders that are yet to get their marker.
    unmarked: Vec<String>,
    /// Each text, with its file and the folders that it has been in.
    texts: BTreeMap<String, (String, BTreeSet<String>)>,
    /// A user, and a folder or a file.
    ever_viewed: BTreeSet<(String, String)>,
    ever_downloadable: BTreeSet<(String, String)>,
}

#[derive(Default)]
struct File {
    folder: String,
    text: String,
    ever_in: BTreeSet<String>,
    /// It stays in Plans, so its folder's rights never count.
    has_own_rights: bool,
}

fn some_right(rng: &mut Rng) -> Option<&'static str> {
    rng.choice([
        Some("view"),
        Some("view"),
        Some("download"),
        Some("download"),
        Some("upload"),
        None,
    ])
    .unwrap()
}

fn some_rights(rng: &mut Rng) -> Value {
    let mut rights = json!({});
    for user in USERS {
        if let Some(right) = some_right(rng).filter(|_| rng.u8(..3) == 0) {
            rights[user] = right.into();
        }
    }
    rights
}

fn some_page(rng: &mut Rng) -> String {
    format!("{}text{}", if rng.u8(..4) == 0 { SECTION } else { "" }, rng.u32(..))
}

fn last_word(page: &str) -> String {
    page.split_whitespace().last().unwrap_or_default().to_owned()
}

fn marker(folder: &str) -> Value {
    json!({"id": format!("{MARKER}{folder}"), "folder": folder, "name": "marker.bin", "text": "-"})
}

fn short(urn: &str) -> &str {
    urn.split('#').next().and_then(|file| file.rsplit(':').next()).unwrap()
}

impl Tree {
    pub(super) fn plant(rng: &mut Rng, project: &mut Value, has_plans: bool) -> Self {
        let mut tree = Self { has_plans, ..Self::default() };
        let mut folders = vec![json!({"id": "root", "name": "root", "rights": some_rights(rng)})];
        if has_plans {
            let rights = json!({"BO": "download", "CY": "view"});
            folders.push(json!({"id": "plans", "name": "plans", "type": "plan", "rights": rights}));
        }
        tree.roots = folders.len();
        tree.folders.extend(folders.iter().map(|folder| folder["id"].as_str().unwrap().to_owned()));
        for _ in 0..rng.usize(2..7) {
            let change = tree.new_folder(rng);
            tree.follow(&change);
            folders.push(change["folder"].clone());
        }
        let mut files = Vec::from_iter(tree.folders.iter().map(|folder| marker(folder)));
        tree.unmarked.clear();
        for _ in 0..rng.usize(2..7) {
            let change = tree.new_file(rng);
            tree.follow(&change);
            files.push(change["file"].clone());
        }
        (project["folders"], project["files"]) = (folders.into(), files.into());
        tree
    }

    /// Plans has no subfolders here, so that a file with rights of its own never leaves it.
    fn any_parent(&self, rng: &mut Rng) -> String {
        rng.choice(Vec::from_iter(self.folders.iter().filter(|id| *id != "plans"))).unwrap().clone()
    }

    fn new_folder(&self, rng: &mut Rng) -> Value {
        let id = format!("d{}", self.folders.len());
        let folder = json!({"id": id, "name": id, "parent": self.any_parent(rng), "rights": some_rights(rng)});
        json!({"op": "putFolder", "project": PROJECT, "folder": folder})
    }

    fn new_file(&self, rng: &mut Rng) -> Value {
        let id = format!("f{}", self.files.len());
        let mut file = json!({"id": id, "name": format!("{id}.pdf"), "folder": rng.choice(&self.folders), "pages": [some_page(rng)]});
        if self.has_plans && rng.u8(..4) == 0 {
            (file["folder"], file["rights"]) = ("plans".into(), some_rights(rng));
        }
        json!({"op": "putFile", "project": PROJECT, "file": file})
    }

    pub(super) fn change(&self, rng: &mut Rng) -> Value {
        let (file, about) = rng.choice(Vec::from_iter(&self.files)).unwrap();
        let folder = rng.choice(&self.folders[self.roots..]).unwrap();
        let (word, user) = (format!("word{}", rng.u32(..)), rng.choice(USERS));
        match rng.u8(..20) {
            0 => self.new_folder(rng),
            1..=2 => self.new_file(rng),
            3..=4 => json!({"op": "newVersion", "id": file, "pages": [some_page(rng)]}),
            5 => json!({"op": "renameFile", "id": file, "name": format!("{file} {word}.pdf")}),
            6 => {
                json!({"op": "describeFile", "id": file, "description": word, "attributes": {"Stage": format!("{word}s")}})
            }
            7 => json!({"op": "renameFolder", "id": folder, "name": format!("{folder} {word}")}),
            8..=9 if !about.has_own_rights => {
                json!({"op": "moveFile", "id": file, "folder": rng.choice(&self.folders)})
            }
            8..=9 => json!({"op": "setRights", "id": file, "user": user, "right": some_right(rng)}),
            10..=11 => json!({"op": "moveFolder", "id": folder, "parent": self.any_parent(rng)}),
            12 => json!({"op": "hideFile", "id": file}),
            13 => json!({"op": "hideFolder", "id": folder}),
            14..=16 if !self.hidden.is_empty() => {
                let id = rng.choice(&self.hidden).unwrap();
                json!({"op": if self.files.contains_key(id) { "restoreFile" } else { "restoreFolder" }, "id": id})
            }
            _ => {
                json!({"op": "setRights", "id": rng.choice(&self.folders), "user": user, "right": some_right(rng)})
            }
        }
    }

    /// Takes note of a change that the simulator has accepted.
    pub(super) fn follow(&mut self, change: &Value) {
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let about = change.get("file").unwrap_or(change);
        match change["op"].as_str().unwrap() {
            "putFolder" => {
                self.folders.push(text(&change["folder"]["id"]));
                self.unmarked.push(text(&change["folder"]["id"]));
                self.parents
                    .insert(text(&change["folder"]["id"]), text(&change["folder"]["parent"]));
            }
            "moveFolder" => drop(self.parents.insert(text(&change["id"]), text(&change["parent"]))),
            "hideFile" | "hideFolder" => self.hidden.push(text(&change["id"])),
            "restoreFile" | "restoreFolder" => self.hidden.retain(|id| *id != change["id"]),
            "putFile" | "newVersion" | "moveFile" => {
                let id = text(&about["id"]);
                let file = self.files.entry(id.clone()).or_default();
                file.has_own_rights |= about.get("rights").is_some();
                file.folder = about.get("folder").map_or(file.folder.clone(), text);
                file.text = about
                    .get("pages")
                    .map_or(file.text.clone(), |pages| last_word(&text(&pages[0])));
                let folder = (!file.has_own_rights).then(|| file.folder.clone());
                file.ever_in.extend(folder.clone());
                self.texts
                    .entry(file.text.clone())
                    .or_insert((id, BTreeSet::new()))
                    .1
                    .extend(folder);
            }
            _ => {}
        }
    }

    /// Notes everyone's present rights.
    pub(super) fn observe(&mut self, rig: &Rig) {
        for folder in self.unmarked.drain(..) {
            rig.acc(json!({"op": "putFile", "project": PROJECT, "file": marker(&folder)}));
        }
        for user in USERS {
            for file in rig.sim.visible_files(user) {
                let id = short(file["id"].as_str().unwrap());
                let id = id.strip_prefix(MARKER).unwrap_or(id);
                let is_beneath = |folder: &&String| {
                    let parent = |it: &&String| self.parents.get(*it);
                    std::iter::successors(Some(*folder), parent).any(|above| above == id)
                };
                for id in self.folders.iter().filter(is_beneath).map(String::as_str).chain([id]) {
                    let pair = (user.to_owned(), id.to_owned());
                    self.ever_downloadable
                        .extend((file["canDownload"] == true).then(|| pair.clone()));
                    self.ever_viewed.insert(pair);
                }
            }
        }
    }

    pub(super) fn check_step(&self, seed: u64, user: &str, found: &BTreeMap<String, Record>) {
        let could = |ever: &BTreeSet<_>, id: &str| ever.contains(&(user.to_owned(), id.to_owned()));
        for (source_id, record) in found {
            let id = short(source_id);
            for name in record.meta["folder"].split('/') {
                let folder = name.split(' ').next().unwrap();
                assert!(
                    could(&self.ever_viewed, folder),
                    "seed {seed}: {user} is shown the folder {name}"
                );
            }
            let Some(file) = self.files.get(id) else { continue };
            let mut places = file.ever_in.iter().map(String::as_str).chain([id]);
            assert!(
                places.any(|it| could(&self.ever_viewed, it)),
                "seed {seed}: {user} finds {id}"
            );
            for page in record.parts.iter().filter(|part| part.place == Place::Page) {
                let (owner, folders) = &self.texts[&last_word(&page.text)];
                assert_eq!(owner, id, "seed {seed}: a text is in the wrong file");
                let by_folder = folders.iter().any(|folder| could(&self.ever_downloadable, folder));
                // In Plans every file is asked about by itself.
                let is_own_guard = file.has_own_rights || folders.contains("plans");
                assert!(
                    by_folder || is_own_guard && could(&self.ever_downloadable, id),
                    "seed {seed}: {user} has text of {id} from a folder where they could never download"
                );
            }
        }
    }

    pub(super) fn check_quiet(
        &self,
        seed: u64,
        (rig, user): (&Rig, &str),
        found: &BTreeMap<String, Record>,
    ) {
        let mut expected = BTreeMap::new();
        for file in rig.sim.visible_files(user) {
            let id = short(file["id"].as_str().unwrap());
            let page = file["pages"][0].as_str().filter(|_| file["canDownload"] == true);
            let attributes =
                file["attributes"].as_object().into_iter().flat_map(|all| all.values());
            let fields =
                [&file["description"]].into_iter().chain(attributes).filter_map(Value::as_str);
            let version = file["version"].to_string();
            let facts = json!([
                file["name"],
                file["folder"],
                version,
                Vec::from_iter(fields),
                page.map(last_word)
            ]);
            expected.insert(id.to_owned(), facts);
            if let Some(page) = page.filter(|page| page.starts_with(SECTION)) {
                expected.insert(format!("{id} 09 29 00"), json!(last_word(page)));
            }
        }
        let facts = |record: &Record| {
            let id = short(&record.source_id);
            let texts = |place| {
                record.parts.iter().filter(move |part| part.place == place).map(|part| &part.text)
            };
            let page = texts(Place::Page).next().map(|page| last_word(page));
            if record.kind != Kind::File {
                return (format!("{id} {}", record.number.as_ref().unwrap()), json!(page));
            }
            let (meta, fields) = (&record.meta, Vec::from_iter(texts(Place::Field)));
            (id.to_owned(), json!([record.title, meta["folder"], meta["version"], fields, page]))
        };
        assert_eq!(BTreeMap::from_iter(found.values().map(facts)), expected, "seed {seed}: {user}");
    }
}
