//! The viewer's filter, tested on each match before it can take a place among the best.

use omnisearch_core::{Gate, Identity, ProjectKey, RecordKey, Sight, Viewer};
use tantivy::columnar::Column;
use tantivy::{DocId, SegmentReader};

use crate::error::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edition {
    Only,
    Whole,
    Narrowed,
}

pub(crate) struct Columns {
    key: Column,
    project: Column,
    granted: Column,
    edition: Column,
    updated: Column,
    insiders: Column,
}

impl Columns {
    pub(crate) fn open(segment: &SegmentReader) -> Result<Self> {
        let column = |name| segment.fast_fields().u64(name);
        Ok(Self {
            key: column("key")?,
            project: column("project")?,
            granted: column("granted")?,
            edition: column("edition")?,
            updated: column("updated")?,
            insiders: column("insiders")?,
        })
    }

    pub(crate) fn project(&self, doc: DocId) -> ProjectKey {
        ProjectKey(self.project.first(doc).unwrap_or(0) as u32)
    }

    pub(crate) fn age_rank(&self, doc: DocId) -> (u64, u64) {
        (self.updated.first(doc).unwrap_or(0), self.key.first(doc).unwrap_or(0))
    }

    pub(crate) fn shows(&self, viewer: &Viewer, doc: DocId) -> bool {
        let key = RecordKey(self.key.first(doc).unwrap_or(0) as u32);
        let gate = if self.granted.first(doc) == Some(0) { Gate::Membership } else { Gate::Grant };
        let insiders = self.insiders.values_for_doc(doc).map(Identity);
        let wanted = match viewer.sight(key, self.project(doc), gate, insiders) {
            Sight::Nothing => return false,
            Sight::WithoutNarrowParts => Edition::Narrowed,
            Sight::Whole => Edition::Whole,
        };
        self.edition
            .first(doc)
            .is_some_and(|edition| [Edition::Only as u64, wanted as u64].contains(&edition))
    }
}
