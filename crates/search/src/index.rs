use std::path::Path;
use std::sync::Arc;

use omnisearch_core::{Change, Viewer};
use parking_lot::{Mutex, RwLock};
use serde::{Deserialize, Serialize};
use tantivy::schema::Value;
use tantivy::{
    DocAddress, IndexReader, IndexWriter, ReloadPolicy, Searcher, TantivyDocument, Term,
};

use crate::analysis::ZoneTokenizer;
use crate::error::Result;
use crate::query::Query;
use crate::rank::Match;
use crate::schema::{self, Fields};
use crate::segment::Segment;
use crate::{Error, Marker, Request, Search, Shorthand};

const WRITER_MEMORY: usize = 64 << 20;

/// Kept in tantivy's commit payload, so that it can never disagree with the segments.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Bookmark {
    version: u32,
    log: String,
    position: i64,
}

pub struct Index {
    writer: Mutex<IndexWriter>,
    reader: IndexReader,
    current: RwLock<Snapshot>,
}

/// The index as of one position in the change log.
#[derive(Clone)]
pub struct Snapshot {
    searcher: Searcher,
    pub(crate) segments: Arc<[Segment]>,
    pub(crate) fields: Fields,
    pub(crate) shorthand: Arc<Shorthand>,
    log: Arc<str>,
    position: i64,
}

impl Index {
    /// Opens the index of the change log named `log`, whose newest entry is `head`. One that is
    /// missing, damaged, outdated or of another log is started again from position 0.
    pub fn open(folder: &Path, log: &str, head: i64) -> Result<Self> {
        match Self::resume(folder, log, head) {
            Ok(index) => return Ok(index),
            Err(error) if folder.exists() => {
                tracing::warn!(%error, "rebuilding the search index");
                std::fs::remove_dir_all(folder)?;
            }
            Err(_) => {}
        }
        std::fs::create_dir_all(folder)?;
        let index = Self::new(tantivy::Index::create_in_dir(folder, schema::build().0)?, log, 0)?;
        index.commit(0)?;
        Ok(index)
    }

    /// How far another process has committed the index in `folder`, if it is of `log`.
    pub fn saved_position(folder: &Path, log: &str) -> Option<i64> {
        let payload = tantivy::Index::open_in_dir(folder).ok()?.load_metas().ok()?.payload?;
        serde_json::from_str::<Bookmark>(&payload)
            .ok()
            .filter(|bookmark| bookmark.log == log)
            .map(|bookmark| bookmark.position)
    }

    fn resume(folder: &Path, log: &str, head: i64) -> Result<Self> {
        let index = tantivy::Index::open_in_dir(folder)?;
        let bookmark: Bookmark =
            serde_json::from_str(&index.load_metas()?.payload.unwrap_or_default())?;
        if bookmark.version != schema::VERSION {
            return Err(Error::Index("it was made with another analyzer".to_owned()));
        }
        if bookmark.log != log || bookmark.position > head {
            return Err(Error::Index("it does not belong to this database".to_owned()));
        }
        if !is_whole(&index) {
            return Err(Error::Index("it is damaged".to_owned()));
        }
        Self::new(index, log, bookmark.position)
    }

    fn new(index: tantivy::Index, log: &str, position: i64) -> Result<Self> {
        let reader: IndexReader =
            index.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?;
        index.tokenizers().register(schema::TOKENIZER, ZoneTokenizer::default());
        let empty = Snapshot {
            searcher: reader.searcher(),
            segments: Arc::new([]),
            fields: schema::build().1,
            shorthand: Arc::default(),
            log: log.into(),
            position,
        };
        let snapshot = empty.advanced(reader.searcher(), position)?;
        let writer = Mutex::new(index.writer_with_num_threads(1, WRITER_MEMORY)?);
        Ok(Self { writer, reader, current: RwLock::new(snapshot) })
    }

    /// Replaces the built-in list.
    pub fn set_shorthand(&self, shorthand: Shorthand) {
        self.current.write().shorthand = Arc::new(shorthand);
    }

    pub fn snapshot(&self) -> Snapshot {
        self.current.read().clone()
    }

    /// Takes changes in, unseen until the next commit. Applying one twice does no harm.
    pub fn apply(&self, changes: impl IntoIterator<Item = Change>) -> Result<()> {
        let fields = self.current.read().fields;
        let writer = self.writer.lock();
        for change in changes {
            let (Change::Put { key, .. } | Change::Delete { key }) = &change;
            writer.delete_term(Term::from_field_u64(fields.key, key.0.into()));
            if let Change::Put { key, project, record } = change {
                for document in fields.documents(key, project, *record)? {
                    writer.add_document(document)?;
                }
            }
        }
        Ok(())
    }

    /// Makes what was applied durable and searchable, as of `position`.
    pub fn commit(&self, position: i64) -> Result<()> {
        self.commit_as(&self.snapshot().log, position)
    }

    /// Empties the index as of the next commit. Until then it answers as before.
    pub fn clear(&self) -> Result<()> {
        Ok(self.writer.lock().delete_all_documents().map(drop)?)
    }

    /// Reads every file, so it is for when there is cause to doubt.
    pub fn is_damaged(&self) -> bool {
        !is_whole(self.snapshot().searcher.index())
    }

    /// A commit after which the index belongs to `log`.
    pub fn commit_as(&self, log: &str, position: i64) -> Result<()> {
        let mut writer = self.writer.lock();
        let bookmark = Bookmark { version: schema::VERSION, log: log.to_owned(), position };
        let mut commit = writer.prepare_commit()?;
        commit.set_payload(&serde_json::to_string(&bookmark)?);
        commit.commit()?;
        self.reader.reload()?;
        let next = self.snapshot().advanced(self.reader.searcher(), position)?;
        *self.current.write() = Snapshot { log: log.into(), ..next };
        Ok(())
    }

    /// Forgets everything since the last commit, and recovers a writer that has failed.
    pub fn roll_back(&self) -> Result<()> {
        Ok(self.writer.lock().rollback().map(drop)?)
    }
}

/// tantivy panics on a file that is too short for its own footer.
fn is_whole(index: &tantivy::Index) -> bool {
    let check = || index.validate_checksum().is_ok_and(|damaged| damaged.is_empty());
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(check)).unwrap_or(false)
}

impl Snapshot {
    fn advanced(self, searcher: Searcher, position: i64) -> Result<Self> {
        let segments = searcher
            .segment_readers()
            .iter()
            .map(|reader| Segment::new(reader, &self.fields, &self.segments));
        Ok(Self { segments: segments.collect::<Result<_>>()?, searcher, position, ..self })
    }

    pub(crate) fn stored(&self, found: &Match) -> Result<Vec<u8>> {
        let document: TantivyDocument =
            self.searcher.doc(DocAddress::new(found.segment, found.doc))?;
        Ok(document
            .get_first(self.fields.record)
            .and_then(|value| value.as_bytes())
            .unwrap_or_default()
            .to_vec())
    }

    pub fn marker(&self, viewer: &Viewer, query: &str) -> Marker {
        Marker(Query::read(query, &self.shorthand, viewer))
    }

    pub fn log(&self) -> &str {
        &self.log
    }

    pub fn position(&self) -> i64 {
        self.position
    }

    pub fn search(&self, viewer: Arc<Viewer>, request: Request) -> Search {
        Search::new(self.clone(), viewer, request)
    }
}
