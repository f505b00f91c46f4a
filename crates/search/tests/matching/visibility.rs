//! Whatever the records and the access, search finds exactly what `Viewer::read` gives, one record at
//! a time, and in the same edition.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use omnisearch_core::*;
use omnisearch_search::{Index, Request};

const SEEDS: u64 = 12;
const COMMITS: i64 = 3;
const PROJECTS: u32 = 5;
const PEOPLE: u8 = 4;
/// More than a segment keeps filters for.
const CROWD: usize = 300;

struct World {
    random: Rng,
    /// Every key that a record or a grant may have.
    keys: Vec<u32>,
    records: BTreeMap<u32, (ProjectKey, Record)>,
    index: Index,
    _folder: tempfile::TempDir,
}

fn address(person: u8) -> Email {
    Email::new(&format!("person{person}@example.com")).unwrap()
}

impl World {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        // Keys that lie close together are tested in another way than those that lie far apart.
        let step = [1, 3, 700, 5_000_000][seed as usize % 4];
        let first = [0, 65_500, u32::MAX - 200 * step][random.usize(..3)];
        let keys = (0..=random.u32(100..=200)).map(|at| first + at * step).collect();
        let folder = tempfile::tempdir().unwrap();
        let index = Index::open(&folder.path().join("index"), "log", 0).unwrap();
        Self { random, keys, records: BTreeMap::new(), index, _folder: folder }
    }

    fn any_key(&mut self) -> u32 {
        self.keys[self.random.usize(..self.keys.len())]
    }

    fn some_people(&mut self) -> Vec<u8> {
        (0..PEOPLE).filter(|_| self.random.u8(..3) == 0).collect()
    }

    fn any_record(&mut self, key: u32) -> Record {
        let id = key.to_string();
        let source = if self.random.u8(..3) == 0 { Source::Native } else { Source::Acc };
        let mut record = Record::new(RecordId::new(&id), Kind::Document, source, &id, "Lintel");
        if self.random.bool() {
            record.parts.push(Part { narrow: true, ..Part::new(Place::Response, "bearing") });
        }
        record.insiders = self.some_people().iter().map(u8::to_string).collect();
        match (source, self.random.u8(..4)) {
            (Source::Native, 0 | 1) => {
                record.allow = Some(self.some_people().into_iter().map(address).collect());
            }
            (Source::Acc, 0) => {
                record.parent = Some(Parent { key: self.any_key(), narrow: self.random.bool() });
            }
            (Source::Acc, 1) => {
                let edition = (RecordKey(self.any_key()), "Plans", self.random.bool());
                record.set_editions([edition]);
            }
            _ => {}
        }
        record
    }

    /// Adds, replaces, moves and deletes records, as one more segment.
    fn write(&mut self, position: i64) {
        for _ in 0..self.random.usize(1..200) {
            let key = self.any_key();
            let change = if self.random.u8(..8) == 0 {
                self.records.remove(&key);
                Change::Delete { key: RecordKey(key) }
            } else {
                let project = ProjectKey(self.random.u32(..PROJECTS));
                let record = self.any_record(key);
                self.records.insert(key, (project, record.clone()));
                Change::Put { key: RecordKey(key), project, record: Box::new(record) }
            };
            self.index.apply([change]).unwrap();
        }
        self.index.commit(position).unwrap();
    }

    fn any_viewer(&mut self) -> Arc<Viewer> {
        let random = &mut self.random;
        let mut any_share = || [0.0, 0.1, 0.6, 0.6, 1.0, 1.0][random.usize(..6)];
        let (of_projects, of_keys) = (any_share(), any_share());
        let mut projects = BTreeMap::new();
        for key in (0..=PROJECTS).map(ProjectKey) {
            let (id, reads_narrow_parts) = (ProjectId::new("p"), random.u8(..3) == 0);
            if random.f32() < of_projects {
                projects.insert(key, VisibleProject { id, name: "P".into(), reads_narrow_parts });
            }
        }
        let mut identities = vec![
            Identity::autodesk(&random.u8(..PEOPLE).to_string()),
            Identity::email(&address(random.u8(..PEOPLE))),
        ];
        identities.retain(|_| random.u8(..4) > 0);
        let grants = self.keys.iter().copied().filter(|_| random.f32() < of_keys).collect();
        let is_admin = random.u8(..4) == 0;
        Arc::new(Viewer { org: OrgId::new("org"), projects, grants, identities, is_admin })
    }

    fn found(&self, viewer: &Arc<Viewer>, text: Option<&str>) -> Vec<u32> {
        let request = Request { text: text.map(str::to_owned), limit: 1000, ..Request::default() };
        let search = self.index.snapshot().search(viewer.clone(), request);
        let hits = search.run(Kind::Document, &false.into()).unwrap().hits;
        let mut keys: Vec<u32> =
            hits.iter().map(|hit| hit.record.source_id.parse().unwrap()).collect();
        keys.sort_unstable();
        keys
    }

    /// Gives how many records the viewer sees, and of how many the narrow part.
    #[track_caller]
    fn check(&self, viewer: &Arc<Viewer>, seed: u64) -> [usize; 2] {
        let (mut seen, mut whole) = (Vec::new(), Vec::new());
        for (key, (project, record)) in &self.records {
            if let Some(read) = viewer.read(RecordKey(*key), *project, record.clone()) {
                seen.push(*key);
                whole.extend(read.has_narrow_parts().then_some(*key));
            }
        }
        assert_eq!(self.found(viewer, None), seen, "seed {seed}, {viewer:?}");
        assert_eq!(self.found(viewer, Some("bearing")), whole, "seed {seed}, {viewer:?}");
        [seen.len(), whole.len()]
    }
}

#[test]
fn search_finds_what_the_rule_allows_and_nothing_else() {
    let (mut hidden, mut narrowed, mut whole) = (0, 0, 0);
    for seed in 0..SEEDS {
        let (mut world, mut viewers) = (World::new(seed), Vec::new());
        for position in 1..=COMMITS {
            world.write(position);
            // Some meet the new segment with their old filters, and the rest have lost their access.
            viewers.truncate(4);
            viewers.extend((0..10).map(|_| world.any_viewer()));
            for viewer in &viewers {
                let [seen, with_narrow_part] = world.check(viewer, seed);
                hidden += world.records.len() - seen;
                narrowed += seen - with_narrow_part;
                whole += with_narrow_part;
            }
        }
    }
    assert!(hidden.min(narrowed).min(whole) > 1000, "{hidden}, {narrowed}, {whole}");
}

#[test]
fn a_crowd_gets_no_one_elses_filter() {
    let mut world = World::new(SEEDS);
    world.write(1);
    let crowd = Vec::from_iter((0..CROWD).map(|_| world.any_viewer()));
    for viewer in crowd.iter().chain(crowd.iter().rev()) {
        world.check(viewer, SEEDS);
    }
}
