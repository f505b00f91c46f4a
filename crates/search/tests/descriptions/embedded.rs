//! A corpus with the real model's vectors.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use omnisearch_core::{Record, RecordKey};
use omnisearch_model::Model;
use omnisearch_search::{Embedder, Found, Meaning, Passages, Request, Search, Vector, Vectors};

use crate::corpus::{Corpus, Doc};

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../.tools/model");
    Model::load(folder).expect("tests/install installs the model")
});

#[derive(Default)]
struct Counting(AtomicUsize);

impl Embedder for Counting {
    fn name(&self) -> &str {
        Model::NAME
    }

    fn embed(&self, text: &str) -> Result<Vector, Box<dyn std::error::Error + Send + Sync>> {
        self.0.fetch_add(1, Ordering::Relaxed);
        Ok(vector(text))
    }

    fn knows(&self, word: &str) -> bool {
        MODEL.knows(word)
    }

    fn knows_whole(&self, word: &str) -> bool {
        MODEL.knows_whole(word)
    }
}

pub(crate) fn vector(text: &str) -> Vector {
    Vector::new(&MODEL.embed(text).unwrap())
}

pub(crate) struct Embedded {
    pub corpus: Corpus,
    pub records: Vec<Record>,
    pub vectors: Arc<Vectors>,
    embedder: Arc<Counting>,
}

impl Embedded {
    pub(crate) fn new(docs: impl IntoIterator<Item = Doc>) -> Self {
        let embedded = Self::without_vectors(docs);
        (0..embedded.records.len()).for_each(|key| embedded.embed(key, vector));
        embedded
    }

    pub(crate) fn without_vectors(docs: impl IntoIterator<Item = Doc>) -> Self {
        let mut records = Vec::new();
        let corpus =
            Corpus::new(docs.into_iter().map(|doc| doc.with(|own| records.push(own.clone()))));
        Self { corpus, records, vectors: Arc::default(), embedder: Arc::default() }
    }

    pub(crate) fn embed(&self, key: usize, mut vector: impl FnMut(&str) -> Vector) {
        let passages = Passages::of(self.records[key].clone());
        let vectors = passages.texts().iter().map(|text| vector(text)).collect();
        self.vectors.put([(RecordKey(key as u32), passages.outline(), vectors)]);
    }

    pub(crate) fn search(&self, request: Request) -> Search {
        let meaning = Meaning::new(self.embedder.clone(), self.vectors.clone());
        let search = self.corpus.index.snapshot().search(self.corpus.viewer.clone(), request);
        search.by_meaning(Some(meaning))
    }

    pub(crate) fn find(&self, query: &str) -> Found {
        self.search(asking(query)).find(self.corpus.kind, &false.into()).unwrap()
    }

    /// A `~` marks a hit by meaning.
    pub(crate) fn ids(&self, query: &str) -> Vec<String> {
        ids(&self.find(query))
    }

    pub(crate) fn waits_for_the_model(&self, query: &str) -> bool {
        let before = self.embedder.0.load(Ordering::Relaxed);
        self.find(query);
        self.embedder.0.load(Ordering::Relaxed) > before
    }
}

pub(crate) fn asking(query: &str) -> Request {
    Request { text: Some(query.to_owned()), limit: 50, ..Request::default() }
}

pub(crate) fn ids(found: &Found) -> Vec<String> {
    let hits = found.page.hits.iter().zip(&found.captions);
    let mark = |is_by_meaning| if is_by_meaning { "~" } else { "" };
    hits.map(|(hit, caption)| format!("{}{}", mark(caption.is_by_meaning), hit.record.source_id))
        .collect()
}
