//! What reading hands to storing, one transaction at a time.

use omnisearch_core::{Record, RecordId};

use crate::access::Audience;
use crate::table::DeletedRow;

/// A batch is full at this many records, or at this many bytes of their text.
pub(crate) const BATCH: usize = 2000;
pub(super) const BATCH_BYTES: usize = 16 << 20;

pub(crate) enum Batch {
    Rows(Vec<Entry>),
    Deleted(Vec<DeletedRow<RecordId>>),
    /// Rows that were rejected because it is unclear who may see them.
    Unclear(Vec<RecordId>),
    /// Everything made from one file that is kept, the file's own record first.
    File {
        records: Vec<Record>,
        is_pdf: bool,
    },
}

/// A row of a table, or a line of records.
pub(crate) struct Entry {
    pub line: u64,
    pub record: Record,
    pub audience: Audience,
    /// The row whose number it repeats, as a later revision does.
    pub senior: Option<RecordId>,
}

impl Batch {
    /// Those that are to be stored.
    pub(crate) fn records(&self) -> Vec<&Record> {
        match self {
            Self::Rows(entries) => entries.iter().map(|entry| &entry.record).collect(),
            Self::File { records, .. } => records.iter().collect(),
            Self::Deleted(_) | Self::Unclear(_) => Vec::new(),
        }
    }
}
