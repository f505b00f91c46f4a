//! One of tantivy's segments, with the columns that we read and each viewer's filter.

use std::sync::{Arc, OnceLock};

use omnisearch_core::{Kind, ProjectKey, RecordKey, Viewer};
use tantivy::columnar::{Column, ColumnValues};
use tantivy::fieldnorm::FieldNormReader;
use tantivy::{DocId, InvertedIndexReader, SegmentReader};

use super::bits::Bits;
use super::facts::FactColumns;
use super::groups::Groups;
use super::schema::Fields;
use super::traits::Traits;
use super::visibility::{AccessColumns, Visibility, Visible};
use super::vocabulary::Vocabulary;
use crate::error::{Error, Result};

pub(crate) struct Segment {
    /// Among the segments of its snapshot.
    pub place: usize,
    pub reader: SegmentReader,
    pub postings: Arc<InvertedIndexReader>,
    pub columns: Arc<Columns>,
}

/// All that does not change when documents are deleted, so it is shared from commit to commit.
pub(crate) struct Columns {
    pub key: Arc<dyn ColumnValues>,
    granted_by: Arc<dyn ColumnValues>,
    pub project: Arc<dyn ColumnValues>,
    pub traits: Arc<dyn ColumnValues>,
    /// In milliseconds since 1970, or 0.
    pub updated: Arc<dyn ColumnValues>,
    /// Of the text that its vectors must have been made from.
    stamp: Arc<dyn ColumnValues>,
    stamped_keys: OnceLock<Vec<(u32, u32)>>,
    pub facts: FactColumns,
    groups: OnceLock<Result<Groups>>,
    insiders: Column,
    /// The length steps of each document's title and body.
    pub lengths: Vec<[u8; 2]>,
    pub totals: [Totals; Kind::ALL.len()],
    pub by_kind: [Bits; Kind::ALL.len()],
    vocabulary: OnceLock<Result<Vocabulary>>,
    visibility: OnceLock<Visibility>,
}

/// Of one kind of record.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub documents: u64,
    pub title_words: u64,
    pub body_words: u64,
}

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.documents += other.documents;
        self.title_words += other.title_words;
        self.body_words += other.body_words;
    }
}

impl Segment {
    pub(crate) fn new(
        place: usize,
        reader: &SegmentReader,
        fields: &Fields,
        earlier: &[Self],
    ) -> Result<Self> {
        let columns =
            match earlier.iter().find(|old| old.reader.segment_id() == reader.segment_id()) {
                Some(old) => old.columns.clone(),
                None => Arc::new(Columns::open(reader)?),
            };
        Ok(Self {
            place,
            reader: reader.clone(),
            postings: reader.inverted_index(fields.terms)?,
            columns,
        })
    }

    pub(crate) fn size(&self) -> usize {
        self.columns.lengths.len()
    }

    /// Made when first needed, since many segments are merged away before anyone searches them.
    pub(crate) fn vocabulary(&self) -> Result<&Vocabulary> {
        let made = self.columns.vocabulary.get_or_init(|| Vocabulary::of(self.postings.terms()));
        made.as_ref().map_err(Error::clone)
    }

    /// Makes what every search needs, so that none has to wait for it.
    pub(super) fn warm(&self) -> Result<()> {
        self.columns.visibility();
        self.vocabulary().map(drop)
    }
}

impl Columns {
    fn open(reader: &SegmentReader) -> Result<Self> {
        let column =
            |name| reader.fast_fields().u64(name).map(|column| column.first_or_default_col(0));
        let mut totals = [Totals::default(); Kind::ALL.len()];
        let mut lengths = Vec::with_capacity(reader.max_doc() as usize);
        let mut by_kind = std::array::from_fn(|_| Bits::none(reader.max_doc() as usize));
        for (doc, shape) in (0..).zip(column("shape")?.iter()) {
            let [title, body, kind, ..] = shape.to_le_bytes();
            let kind = usize::from(kind) % Kind::ALL.len();
            by_kind[kind].insert(doc);
            let words = |step| u64::from(FieldNormReader::id_to_fieldnorm(step));
            totals[kind] +=
                Totals { documents: 1, title_words: words(title), body_words: words(body) };
            lengths.push([title, body]);
        }
        Ok(Self {
            key: column("key")?,
            granted_by: column("granted_by")?,
            project: column("project")?,
            traits: column("traits")?,
            updated: column("updated")?,
            stamp: column("stamp")?,
            insiders: reader.fast_fields().u64("insiders")?,
            facts: FactColumns::open(reader)?,
            stamped_keys: OnceLock::new(),
            groups: OnceLock::new(),
            visibility: OnceLock::new(),
            vocabulary: OnceLock::new(),
            lengths,
            totals,
            by_kind,
        })
    }

    /// Made when first needed, since most searches count nothing.
    pub(crate) fn groups(&self) -> Result<&Groups> {
        self.groups.get_or_init(|| Groups::of(self)).as_ref().map_err(Error::clone)
    }

    /// Each document's key and stamp, unpacked, since a search by meaning reads all of them.
    pub(crate) fn stamped_keys(&self) -> &[(u32, u32)] {
        let unpack = |doc| (self.key(doc).0, self.stamp.get_val(doc) as u32);
        self.stamped_keys.get_or_init(|| (0..self.lengths.len() as DocId).map(unpack).collect())
    }

    pub(crate) fn highest_key(&self) -> u64 {
        self.key.max_value()
    }

    pub(crate) fn key(&self, doc: DocId) -> RecordKey {
        RecordKey(self.key.get_val(doc) as u32)
    }

    pub(crate) fn project(&self, doc: DocId) -> ProjectKey {
        ProjectKey(self.project.get_val(doc) as u32)
    }

    pub(crate) fn traits(&self, doc: DocId) -> Traits {
        Traits(self.traits.get_val(doc))
    }

    /// Greater is newer. No two records are equal, so pages are stable.
    pub(crate) fn recency(&self, doc: DocId) -> (u64, u32) {
        (self.updated.get_val(doc), self.key.get_val(doc) as u32)
    }

    pub(crate) fn visible_to(&self, viewer: &Arc<Viewer>) -> Visible {
        self.visibility().to(viewer)
    }

    fn visibility(&self) -> &Visibility {
        self.visibility.get_or_init(|| {
            Visibility::of(AccessColumns {
                size: self.lengths.len(),
                project: &*self.project,
                traits: &*self.traits,
                granted_by: &*self.granted_by,
                named: &self.insiders,
            })
        })
    }
}
