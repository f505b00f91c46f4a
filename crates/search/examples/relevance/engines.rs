//! Ours, and two baselines as they come: English stemming, BM25, any word may match.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use omnisearch_core::*;
use omnisearch_search::{Index, Meaning, Request, Snapshot};
use sqlx::{Connection, SqliteConnection};
use tantivy::collector::TopDocs;
use tantivy::query::QueryParser;
use tantivy::schema::{IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tokio::runtime::Runtime;

use crate::Result;

pub(crate) trait Engine {
    fn search(&mut self, query: &str, limit: usize) -> Result<Vec<usize>>;
}

pub(crate) fn whole_text(record: &Record) -> String {
    let head = [record.format.map(Format::label), record.number.as_deref(), Some(&record.title)];
    head.into_iter()
        .flatten()
        .chain(record.parts.iter().map(|part| part.text.as_str()))
        .collect::<Vec<_>>()
        .join("\n")
}

/// Both baselines reject ordinary punctuation as bad syntax.
fn any_word(query: &str) -> String {
    let words = query.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| format!("\"{word}\"")).collect::<Vec<_>>().join(" OR ")
}

#[derive(Clone)]
pub(crate) struct Ours {
    snapshot: Snapshot,
    viewer: Arc<Viewer>,
    meaning: Option<Meaning>,
    _folder: Arc<tempfile::TempDir>,
}

impl Ours {
    pub(crate) fn new(records: &[Record]) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let index = Index::open(&folder.path().join("index"), "log", 0)?;
        index.apply((0..).zip(records).map(|(key, record)| Change::Put {
            key: RecordKey(key),
            project: ProjectKey(1),
            record: Box::new(record.clone()),
        }))?;
        index.commit(1)?;
        let project = VisibleProject {
            id: ProjectId::new("p"),
            name: "Project".into(),
            reads_narrow_parts: false,
        };
        let viewer = Viewer {
            org: OrgId::new("o"),
            projects: [(ProjectKey(1), project)].into(),
            grants: Default::default(),
            identities: Vec::new(),
            is_admin: false,
        };
        let (snapshot, viewer) = (index.snapshot(), Arc::new(viewer));
        Ok(Self { snapshot, viewer, meaning: None, _folder: Arc::new(folder) })
    }

    pub(crate) fn with_meaning(&self, meaning: Meaning) -> Self {
        Self { meaning: Some(meaning), ..self.clone() }
    }
}

impl Engine for Ours {
    fn search(&mut self, query: &str, limit: usize) -> Result<Vec<usize>> {
        let request = Request { text: Some(query.to_owned()), limit, ..Request::default() };
        let search =
            self.snapshot.search(self.viewer.clone(), request).by_meaning(self.meaning.clone());
        let page = search.run(Kind::Document, &AtomicBool::new(false))?;
        page.hits.iter().map(|hit| Ok(hit.record.source_id.parse()?)).collect()
    }
}

pub(crate) struct Stock(tantivy::Searcher, QueryParser);

/// What tantivy's `en_stem` gives. The product builds tantivy without its stemmers.
fn stemmed(text: &str) -> String {
    const LONGEST_WORD: usize = 39;
    let stemmer = frostem::Stemmer::new(frostem::Algorithm::English);
    let words = text.split(|c: char| !c.is_alphanumeric());
    let words = words.filter(|word| (1..=LONGEST_WORD).contains(&word.len()));
    Vec::from_iter(words.map(|word| stemmer.stem(&word.to_lowercase()).into_owned())).join(" ")
}

impl Stock {
    pub(crate) fn new(records: &[Record]) -> Result<Self> {
        let mut schema = Schema::builder();
        let indexing =
            TextFieldIndexing::default().set_index_option(IndexRecordOption::WithFreqsAndPositions);
        let text =
            schema.add_text_field("text", TextOptions::default().set_indexing_options(indexing));
        let index = tantivy::Index::create_in_ram(schema.build());
        // One thread and one segment, so that a document's id is its place in the list.
        let mut writer = index.writer_with_num_threads(1, 200 << 20)?;
        for record in records {
            writer.add_document(tantivy::doc!(text => stemmed(&whole_text(record))))?;
        }
        writer.commit()?;
        Ok(Self(index.reader()?.searcher(), QueryParser::for_index(&index, vec![text])))
    }
}

impl Engine for Stock {
    fn search(&mut self, query: &str, limit: usize) -> Result<Vec<usize>> {
        let found = self.0.search(
            &self.1.parse_query(&any_word(&stemmed(query)))?,
            &TopDocs::with_limit(limit).order_by_score(),
        )?;
        Ok(found.into_iter().map(|(_, address)| address.doc_id as usize).collect())
    }
}

pub(crate) struct Fts5(SqliteConnection, Runtime);

impl Fts5 {
    pub(crate) fn new(records: &[Record]) -> Result<Self> {
        let runtime = Runtime::new()?;
        let database = runtime.block_on(async {
            let mut database = SqliteConnection::connect("sqlite::memory:").await?;
            sqlx::query(
                "CREATE VIRTUAL TABLE records USING fts5(text, tokenize = 'porter unicode61')",
            )
            .execute(&mut database)
            .await?;
            for record in records {
                sqlx::query("INSERT INTO records VALUES ($1)")
                    .bind(whole_text(record))
                    .execute(&mut database)
                    .await?;
            }
            Ok::<_, sqlx::Error>(database)
        })?;
        Ok(Self(database, runtime))
    }
}

impl Engine for Fts5 {
    fn search(&mut self, query: &str, limit: usize) -> Result<Vec<usize>> {
        let select = sqlx::query_scalar(
            "SELECT rowid - 1 FROM records WHERE records MATCH $1 ORDER BY rank LIMIT $2",
        );
        let ids: Vec<i64> = self
            .1
            .block_on(select.bind(any_word(query)).bind(limit as i64).fetch_all(&mut self.0))?;
        Ok(ids.into_iter().map(|id| id as usize).collect())
    }
}
