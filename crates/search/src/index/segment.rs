//! One of tantivy's segments, with the columns that we read and each viewer's filter.

use std::sync::{Arc, OnceLock, Weak};

use omnisearch_core::{Gate, Identity, Kind, ProjectKey, RecordKey, Sight, Viewer};
use parking_lot::Mutex;
use tantivy::columnar::{Column, ColumnValues};
use tantivy::fieldnorm::FieldNormReader;
use tantivy::{DocId, InvertedIndexReader, SegmentReader};

use super::bits::Bits;
use super::facts::FactColumns;
use super::groups::Groups;
use super::schema::Fields;
use super::traits::{Edition, Traits};
use super::vocabulary::Vocabulary;
use crate::error::{Error, Result};

/// Memory that one segment may spend on remembering who sees what.
const FILTER_BYTES: usize = 16 << 20;

/// The documents that a viewer may see. None if that is all of them.
type Visible = Option<Arc<Bits>>;

pub(crate) struct Segment {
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
    filters: Mutex<Vec<(Weak<Viewer>, Visible)>>,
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
    pub(crate) fn new(reader: &SegmentReader, fields: &Fields, earlier: &[Self]) -> Result<Self> {
        let columns =
            match earlier.iter().find(|old| old.reader.segment_id() == reader.segment_id()) {
                Some(old) => old.columns.clone(),
                None => Arc::new(Columns::open(reader)?),
            };
        Ok(Self { reader: reader.clone(), postings: reader.inverted_index(fields.terms)?, columns })
    }

    pub(crate) fn size(&self) -> usize {
        self.columns.lengths.len()
    }

    /// Made when first needed, since many segments are merged away before anyone searches them.
    pub(crate) fn vocabulary(&self) -> Result<&Vocabulary> {
        let made = self.columns.vocabulary.get_or_init(|| Vocabulary::of(self.postings.terms()));
        made.as_ref().map_err(Error::clone)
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
            filters: Mutex::default(),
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

    /// Cached for as long as the viewer lives. It cannot go stale, since a change of access makes a
    /// new viewer.
    pub(crate) fn visible_to(&self, viewer: &Arc<Viewer>) -> Visible {
        let is_theirs =
            |(owner, _): &&(Weak<Viewer>, _)| std::ptr::eq(owner.as_ptr(), Arc::as_ptr(viewer));
        if let Some((_, bits)) = self.filters.lock().iter().find(is_theirs) {
            return bits.clone();
        }
        let bits = self.find_visible(viewer);
        let mut filters = self.filters.lock();
        filters.retain(|(owner, _)| owner.strong_count() > 0);
        if filters.len() * (self.lengths.len() / 8 + 4096) > FILTER_BYTES {
            filters.remove(0);
        }
        filters.push((Arc::downgrade(viewer), bits.clone()));
        bits
    }

    fn find_visible(&self, viewer: &Viewer) -> Visible {
        let size = self.lengths.len();
        // Most people are in few projects, and this passes over the others' documents quickly.
        let last = viewer.projects.keys().last().map_or(0, |project| project.0);
        let mut theirs = Bits::none(last as usize + 1);
        viewer.projects.keys().for_each(|project| theirs.insert(project.0));
        let mut bits = Bits::none(size);
        let mut seen = 0;
        let mut buffer = [0; 1024];
        for first in (0..size).step_by(buffer.len()) {
            let projects = &mut buffer[..(size - first).min(1024)];
            self.project.get_range(first as u64, projects);
            for (doc, project) in (first as DocId..).zip(projects.iter().map(|key| *key as u32)) {
                if project <= last
                    && theirs.contains(project)
                    && self.shows(viewer, doc, ProjectKey(project))
                {
                    bits.insert(doc);
                    seen += 1;
                }
            }
        }
        (seen < size).then(|| Arc::new(bits))
    }

    fn shows(&self, viewer: &Viewer, doc: DocId, project: ProjectKey) -> bool {
        let key = RecordKey(self.granted_by.get_val(doc) as u32);
        let traits = self.traits(doc);
        let only = traits.is_edition(Edition::Only);
        let insiders = (!only || matches!(traits.gate(), Gate::Named | Gate::GrantedInsider))
            .then(|| self.insiders.values_for_doc(doc).map(Identity));
        match viewer.sight(key, project, traits.gate(), insiders.into_iter().flatten()) {
            Sight::Nothing => false,
            Sight::WithoutNarrowParts => only || traits.is_edition(Edition::Narrowed),
            Sight::Whole => only || traits.is_edition(Edition::Whole),
        }
    }
}
