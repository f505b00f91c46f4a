//! The tantivy index: how records are written to it, and how it is read back.
//!
//! [`Index`] takes changes in, lays each record out as `schema` says, and makes a new [`Snapshot`]
//! at every commit. A snapshot is a list of `segment`s. Each segment has the columns that filters
//! test, a `vocabulary` of its words, and its `visibility`: the `bits` that each viewer may see.
//! `facts` adds the columns for states, dates and orders, and `groups` sums them up for facets.
//! `link_terms` says what a record cites, and what it is cited as.
//! Nothing here knows what a query is.

pub(crate) mod bits;
pub(crate) mod facts;
pub(crate) mod groups;
pub(crate) mod link_terms;
mod merging;
pub(crate) mod schema;
pub(crate) mod segment;
mod snapshot;
pub(crate) mod stored;
pub(crate) mod traits;
pub(crate) mod visibility;
pub(crate) mod vocabulary;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use omnisearch_core::Change;
use parking_lot::{MappedMutexGuard, Mutex, MutexGuard, RwLock};
use serde::{Deserialize, Serialize};
use tantivy::merge_policy::{LogMergePolicy, MergePolicy};
use tantivy::{IndexReader, IndexSettings, IndexWriter, ReloadPolicy, Term};

use merging::Tidy;
pub use snapshot::Snapshot;

use crate::analysis::{Shorthand, ZoneTokenizer};
use crate::error::{Error, Result};

const WRITER_MEMORY: usize = 64 << 20;
/// Showing a hit unpacks the whole block that holds it.
const STORED_BLOCK_BYTES: usize = 4 << 10;
const CACHED_BLOCKS: usize = 16;

/// Kept in tantivy's commit payload, so that it can never disagree with the segments.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Bookmark {
    version: u32,
    log: String,
    position: i64,
}

pub struct Index {
    /// None from a roll-back that fails until one that succeeds.
    writer: Mutex<Option<IndexWriter>>,
    reader: IndexReader,
    current: RwLock<Snapshot>,
    /// Nothing has been written since [`Index::tidy`] was last called.
    is_tidied: AtomicBool,
    /// No key from this one on has ever been in the index.
    unused_from: AtomicU64,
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
        let settings =
            IndexSettings { docstore_blocksize: STORED_BLOCK_BYTES, ..Default::default() };
        let builder = tantivy::Index::builder().schema(schema::build().0).settings(settings);
        let index = Self::new(builder.create_in_dir(folder)?, log, 0)?;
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
        let reader: IndexReader = index
            .reader_builder()
            .reload_policy(ReloadPolicy::Manual)
            .doc_store_cache_num_blocks(CACHED_BLOCKS)
            .try_into()?;
        index.tokenizers().register(schema::TOKENIZER, ZoneTokenizer::default());
        let snapshot = Snapshot::new(reader.searcher(), log, position)?;
        let highest = snapshot.segments.iter().map(|segment| segment.columns.highest_key()).max();
        let unused_from = AtomicU64::new(highest.map_or(0, |key| key + 1));
        let current = RwLock::new(snapshot);
        let writer = Mutex::new(Some(new_writer(&index)?));
        Ok(Self { writer, reader, current, is_tidied: AtomicBool::new(false), unused_from })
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
        let writer = self.writer()?;
        if self.is_tidied.swap(false, Ordering::Relaxed) {
            writer.set_merge_policy(Box::new(LogMergePolicy::default()));
        }
        for change in changes {
            let (Change::Put { key, .. } | Change::Delete { key }) = &change;
            // A deletion is sought in every segment, so it is spared for a key that was never used.
            let number = u64::from(key.0);
            let unused_from = self.unused_from.fetch_max(number + 1, Ordering::Relaxed);
            if number < unused_from {
                writer.delete_term(Term::from_field_u64(fields.key, number));
            }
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
        self.commit_as(self.snapshot().log(), position)
    }

    /// Empties the index as of the next commit. Until then it answers as before.
    pub fn clear(&self) -> Result<()> {
        // tantivy winds its operation numbers back to where they stood when the writer was made,
        // and a deletion still in its queue would then hold up all later ones. So make a new writer.
        self.roll_back()?;
        Ok(self.writer()?.delete_all_documents().map(drop)?)
    }

    /// Reads every file, so it is for when there is cause to doubt.
    pub fn is_damaged(&self) -> bool {
        !is_whole(self.snapshot().searcher.index())
    }

    /// A commit after which the index belongs to `log`.
    pub fn commit_as(&self, log: &str, position: i64) -> Result<()> {
        let mut writer = self.writer()?;
        let bookmark = Bookmark { version: schema::VERSION, log: log.to_owned(), position };
        let mut commit = writer.prepare_commit()?;
        commit.set_payload(&serde_json::to_string(&bookmark)?);
        commit.commit()?;
        self.reader.reload()?;
        let next = self.snapshot().advanced(self.reader.searcher(), log, position)?;
        *self.current.write() = next;
        Ok(())
    }

    /// For when all is committed and no change has come for a while; call it again and again.
    /// It starts merges, and brings finished ones into use with their vocabularies built.
    pub fn tidy(&self) -> Result<()> {
        if !self.is_tidied.swap(true, Ordering::Relaxed) {
            self.writer()?.set_merge_policy(Box::new(Tidy));
            // Only a commit makes tantivy consult the policy.
            self.commit(self.snapshot().position())?;
        }
        let mut writer = self.writer.lock();
        let mut next = self.snapshot();
        if next.is_outdated()? {
            self.reader.reload()?;
            next = next.advanced(self.reader.searcher(), next.log(), next.position())?;
            let is_done = Tidy
                .compute_merge_candidates(&next.searcher.index().searchable_segment_metas()?)
                .is_empty();
            if is_done && self.is_tidied.load(Ordering::Relaxed) {
                // Nothing is pending, so this only replaces the writer's threads, and with them
                // goes the memory that the allocator kept for each.
                self.restart(&mut writer)?;
            }
        }
        next.warm()?;
        *self.current.write() = next;
        Ok(())
    }

    /// Forgets everything since the last commit, and recovers a writer that has failed.
    pub fn roll_back(&self) -> Result<()> {
        self.restart(&mut self.writer.lock())
    }

    /// A tantivy writer whose roll-back has failed can never be used again, so it is not kept.
    fn restart(&self, writer: &mut Option<IndexWriter>) -> Result<()> {
        *writer = Some(match writer.take() {
            Some(mut old) => {
                old.rollback()?;
                past_last_commit(old)?
            }
            None => new_writer(self.snapshot().searcher.index())?,
        });
        Ok(())
    }

    fn writer(&self) -> Result<MappedMutexGuard<'_, IndexWriter>> {
        MutexGuard::try_map(self.writer.lock(), Option::as_mut)
            .map_err(|_| Error::Index("its folder cannot be used".to_owned()))
    }
}

fn new_writer(index: &tantivy::Index) -> Result<IndexWriter> {
    past_last_commit(index.writer_with_num_threads(1, WRITER_MEMORY)?)
}

/// tantivy gives a fresh writer's first operation the number of the last commit. A merge can take
/// a deletion with that number for done, and so lose it. An empty batch uses the number up.
fn past_last_commit(writer: IndexWriter) -> Result<IndexWriter> {
    writer.run([])?;
    Ok(writer)
}

/// tantivy panics on a file that is too short for its own footer.
fn is_whole(index: &tantivy::Index) -> bool {
    let check = || index.validate_checksum().is_ok_and(|damaged| damaged.is_empty());
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(check)).unwrap_or(false)
}
