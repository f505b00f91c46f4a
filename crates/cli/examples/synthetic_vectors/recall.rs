//! How many of the ten nearest a search finds, against an exact scan in full precision.

use std::sync::Arc;

use anyhow::Result;
use omnisearch_core::*;
use omnisearch_model::Model;
use omnisearch_search::{Embedder, Index, Meaning, Passages, Request, Vector, Vectors};

use crate::blend::Blend;

const DEPTH: usize = 10;
/// No record has these words, so the vectors alone decide.
const UNMATCHED: &str = "alpha bravo charlie delta echo";
type Sees = fn(u32) -> bool;
const CALLERS: [(&str, Sees); 3] = [
    ("everything", |_| true),
    ("60% of five projects in 200", |key| key % 200 < 5 && key / 200 % 5 < 3),
    ("1%", |key| key % 100 == 7),
];

/// Gives one vector for any text.
struct Fixed(Vector);

impl Embedder for Fixed {
    fn name(&self) -> &str {
        Model::NAME
    }

    fn embed(&self, _: &str) -> Result<Vector, Box<dyn std::error::Error + Send + Sync>> {
        Ok(self.0.clone())
    }

    fn knows(&self, _: &str) -> bool {
        true
    }
}

pub(crate) fn measure(model: &Model, blend: &Blend, queries: &[String], count: u32) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (index, vectors) =
        (Index::open(&folder.path().join("index"), "log", 0)?, Arc::new(Vectors::default()));
    let queries = queries.iter().map(|query| model.embed(query)).collect::<Result<Vec<_>, _>>()?;
    // For each query and caller, the nearest so far, with the furthest of them last.
    let mut exact = vec![CALLERS.map(|_| Vec::<(f32, u32)>::new()); queries.len()];
    for key in 0..count {
        let id = key.to_string();
        let record = Record::new(RecordId::new(&id), Kind::Document, Source::Acc, &id, "Note");
        let values = blend.values(key.into());
        vectors.put([(
            RecordKey(key),
            Passages::of(record.clone()).outline(),
            vec![Vector::new(&values)],
        )]);
        index.apply([Change::Put {
            key: RecordKey(key),
            project: ProjectKey(0),
            record: Box::new(record),
        }])?;
        let length = dot(&values, &values).sqrt();
        for (query, by_caller) in queries.iter().zip(&mut exact) {
            let cosine = dot(query, &values) / length;
            for ((_, sees), nearest) in CALLERS.iter().zip(by_caller) {
                if nearest.get(DEPTH - 1).is_none_or(|(last, _)| cosine > *last) && sees(key) {
                    nearest
                        .insert(nearest.partition_point(|(own, _)| *own > cosine), (cosine, key));
                    nearest.truncate(DEPTH);
                }
            }
        }
    }
    index.commit(1)?;

    for (at, (name, sees)) in CALLERS.into_iter().enumerate() {
        let viewer = Arc::new(viewer((0..count).filter(|key| sees(*key))));
        let (mut found, mut wanted) = (0, 0);
        for (query, exact) in queries.iter().zip(&exact) {
            let meaning = Meaning::new(Arc::new(Fixed(Vector::new(query))), vectors.clone());
            let request =
                Request { text: Some(UNMATCHED.to_owned()), limit: DEPTH, ..Request::default() };
            let search = index.snapshot().search(viewer.clone(), request).by_meaning(Some(meaning));
            let hits = search.run(Kind::Document, &false.into())?.hits;
            // A record that is too far to be shown at all is not one that the scan missed.
            let nearest = &exact[at][..hits.len()];
            let is_hit = |key: &u32| hits.iter().any(|hit| hit.record.source_id == key.to_string());
            found += nearest.iter().filter(|(_, key)| is_hit(key)).count();
            wanted += nearest.len();
        }
        let recall = found as f64 / wanted as f64;
        println!(
            "| Recall@10 among {count} synthetic vectors, seeing {name} | {recall:.3} | of {wanted} |"
        );
    }
    Ok(())
}

/// In sixteen lanes, which the compiler can run at once.
fn dot(first: &[f32], second: &[f32]) -> f32 {
    let mut lanes = [0.0; 16];
    for (first, second) in first.chunks_exact(16).zip(second.chunks_exact(16)) {
        (0..16).for_each(|at| lanes[at] += first[at] * second[at]);
    }
    lanes.iter().sum()
}

fn viewer(grants: impl Iterator<Item = u32>) -> Viewer {
    let project =
        VisibleProject { id: ProjectId::new("p"), name: "Job".into(), reads_narrow_parts: false };
    Viewer {
        org: OrgId::new("o"),
        projects: [(ProjectKey(0), project)].into(),
        grants: grants.collect(),
        identities: Vec::new(),
        is_admin: false,
    }
}
