//! What reading hands to storing, one transaction at a time.

use omnisearch_core::{OrgId, Record, RecordId};

use super::document::Whole;
use crate::access::Audience;
use crate::table::{DeletedRow, Sample};

/// A batch is full at this many records, or at this many bytes of their text.
pub(crate) const BATCH: usize = 2000;
pub(super) const BATCH_BYTES: usize = 16 << 20;

pub(crate) enum Batch {
    /// It comes before the rows of its kind, so that their log can be chosen.
    Sample(Sample),
    Rows(Vec<Entry>),
    Deleted(Vec<DeletedRow<String>>),
    /// The keys of rows that were rejected because it is unclear who may see them.
    Unclear(Vec<String>),
    File(Whole),
}

/// A row of a table, or a line of records.
pub(crate) struct Entry {
    pub line: u64,
    pub record: Record,
    pub audience: Audience,
    /// None for a line of records, which has an id of its own.
    pub row: Option<RowKeys>,
    /// The record whose restriction it takes, if it is new and states none.
    pub senior: Option<RecordId>,
}

/// A key begins with the kind of its row, as in `rfi:279`.
pub(crate) struct RowKeys {
    pub own: String,
    /// That of the row whose number it repeats, as a later revision does.
    pub senior: Option<String>,
}

/// Makes a record's ids from its key within a project.
#[derive(Clone)]
pub(crate) struct Namer {
    pub org: OrgId,
    pub project: String,
}

impl Namer {
    pub(crate) fn source_id(&self, key: &str) -> String {
        format!("{}:{key}", self.project)
    }

    pub(crate) fn id(&self, key: &str) -> RecordId {
        RecordId::of_native(&self.org, &self.source_id(key))
    }

    pub(crate) fn name(&self, record: &mut Record, key: &str) {
        (record.id, record.source_id) = (self.id(key), self.source_id(key));
    }
}
