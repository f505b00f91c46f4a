//! What reading a table tells its user.

use serde::Serialize;

use super::Target;

const MAX_NOTES: usize = 100;

#[derive(Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TableReport {
    pub tables: Vec<Understood>,
    /// Rows that could not be read: the first 100.
    pub rejected: Vec<LineNote>,
    /// Rows left out on purpose, such as totals and deleted items: the first 100.
    pub skipped: Vec<LineNote>,
    pub rejected_count: u64,
    pub skipped_count: u64,
    pub warnings: Vec<String>,
}

/// How one table was read.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Understood {
    pub sheet: Option<String>,
    pub target: String,
    /// Counted from 1. JSON Lines have no header, and give 0.
    pub header_line: u64,
    pub rows: u64,
    /// Each header, and what it was taken for.
    pub columns: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct LineNote {
    pub line: u64,
    pub reason: String,
}

#[derive(Debug, thiserror::Error)]
pub enum TableError {
    #[error("cannot read the file: {0}")]
    Io(#[from] std::io::Error),
    #[error("the file holds no table: it is empty, or all its sheets are empty or hidden")]
    Empty,
    #[error("the file is {0}; save it as XLSX or as CSV in UTF-8")]
    Unsupported(&'static str),
    #[error("the workbook is damaged ({0}); save it again as XLSX or CSV")]
    Damaged(String),
    #[error("the workbook unpacks to more than the limit of 512 MiB; split it or save it as CSV")]
    WorkbookTooLarge,
    #[error("the row on line {0} is over the limit of 8 MiB; shorten it or close its open quote")]
    RowTooLarge(u64),
    #[error("unknown encoding \"{0}\"; give --encoding a name such as utf-8 or windows-1252")]
    UnknownEncoding(String),
    #[error("cannot tell what the rows are; say so with --as, one of: {}", Target::names())]
    UnknownTarget,
    #[error("--map names \"{column}\", which the file lacks; its columns are: {columns}")]
    NoSuchColumn { column: String, columns: String },
    #[error("no column holds a title; name one with --map COLUMN=title. The columns are: {0}")]
    NoTitle(String),
}

/// Why a table is not imported.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error(transparent)]
    Table(#[from] TableError),
    #[error(
        "\"{0}\" limits who may see it, but not as a column of the rows that are read; give each \
         row its addresses under \"Allow\" in the header, and take this out"
    )]
    StrayLimit(String),
    #[error(transparent)]
    Workbook(#[from] omnisearch_pdf::Fault),
}

impl TableReport {
    pub(super) fn reject(&mut self, line: u64, reason: String) {
        self.rejected_count += 1;
        push_capped(&mut self.rejected, LineNote { line, reason });
    }

    pub(super) fn skip(&mut self, line: u64, reason: String) {
        self.skipped_count += 1;
        push_capped(&mut self.skipped, LineNote { line, reason });
    }

    pub(super) fn warn(&mut self, warning: String) {
        push_capped(&mut self.warnings, warning);
    }
}

fn push_capped<T>(list: &mut Vec<T>, item: T) {
    if list.len() < MAX_NOTES {
        list.push(item);
    }
}
