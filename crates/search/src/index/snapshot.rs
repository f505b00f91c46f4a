use std::collections::BTreeSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use omnisearch_core::RecordKey;
use tantivy::schema::Value;
use tantivy::{DocAddress, DocId, Searcher, TantivyDocument};

use super::schema::{self, Fields};
use super::segment::Segment;
use crate::analysis::Shorthand;
use crate::error::Result;

/// The index as of one position in the change log.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) searcher: Searcher,
    pub(crate) segments: Arc<[Segment]>,
    pub(crate) fields: Fields,
    pub(crate) shorthand: Arc<Shorthand>,
    log: Arc<str>,
    position: i64,
}

impl Snapshot {
    pub(crate) fn new(searcher: Searcher, log: &str, position: i64) -> Result<Self> {
        let empty = Self {
            searcher: searcher.clone(),
            segments: Arc::new([]),
            fields: schema::build().1,
            shorthand: Arc::default(),
            log: log.into(),
            position,
        };
        empty.advanced(searcher, log, position)
    }

    /// Keeps what has been worked out about the segments that remain.
    pub(crate) fn advanced(&self, searcher: Searcher, log: &str, position: i64) -> Result<Self> {
        let readers = searcher.segment_readers().iter().enumerate();
        let segments =
            readers.map(|(at, reader)| Segment::new(at, reader, &self.fields, &self.segments));
        let segments = segments.collect::<Result<_>>()?;
        Ok(Self { segments, searcher, log: log.into(), position, ..self.clone() })
    }

    /// Whether segments have been merged since it was taken.
    pub(crate) fn is_outdated(&self) -> Result<bool> {
        let saved = BTreeSet::from_iter(self.searcher.index().searchable_segment_ids()?);
        Ok(saved != self.segments.iter().map(|segment| segment.reader.segment_id()).collect())
    }

    pub(crate) fn warm(&self) -> Result<()> {
        self.segments.iter().try_for_each(Segment::warm)
    }

    /// The bytes that [`decode`](super::stored::decode) reads.
    pub(crate) fn stored(&self, segment: u32, doc: DocId) -> Result<Vec<u8>> {
        let document: TantivyDocument = self.searcher.doc(DocAddress::new(segment, doc))?;
        Ok(document
            .get_first(self.fields.record)
            .and_then(|value| value.as_bytes())
            .unwrap_or_default()
            .to_vec())
    }

    pub fn log(&self) -> &str {
        &self.log
    }

    /// Differs after a merge or a rebuild, which can change scores at the same position.
    pub fn layout(&self) -> u64 {
        let hash = |segment: &Segment| {
            BuildHasherDefault::<DefaultHasher>::new().hash_one(segment.reader.segment_id())
        };
        self.segments.iter().map(hash).fold(0, |all, each| all ^ each)
    }

    pub fn position(&self) -> i64 {
        self.position
    }

    /// No record in it has a greater key.
    pub fn highest_key(&self) -> RecordKey {
        let highest = self.segments.iter().map(|segment| segment.columns.highest_key()).max();
        RecordKey(highest.unwrap_or(0) as u32)
    }
}
