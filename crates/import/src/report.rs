use std::collections::HashMap;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::Arc;

use omnisearch_core::Record;
use omnisearch_store::Put;
use serde::Serialize;

use crate::table::{LineNote, Understood};

/// A file's report names at most this many rejected lines.
pub(crate) const MOST_NOTES: usize = 100;

#[derive(Clone, Copy, Debug, Default, Serialize, utoipa::ToSchema)]
pub struct Counts {
    pub read: u64,
    pub added: u64,
    pub changed: u64,
    pub unchanged: u64,
    pub rejected: u64,
    pub skipped: u64,
    /// Rows now marked as deleted, and sections or sheets that an earlier version of the file had.
    pub removed: u64,
}

/// What an import did.
#[derive(Debug, Default, Serialize, utoipa::ToSchema)]
pub struct Summary {
    #[serde(flatten)]
    pub counts: Counts,
    /// Files.
    pub failed: u64,
    pub files: Vec<FileReport>,
    pub logs: Vec<LogReport>,
    /// Pages that wait for OCR.
    #[serde(rename = "unreadPages")]
    pub unread_pages: u64,
    /// After a dry run, what a column can be mapped to.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Option<Vec<String>>)]
    pub fields: Vec<&'static str>,
    /// How often each name has come, so that two files of one name stay two.
    #[serde(skip)]
    pub(crate) names: HashMap<String, u32>,
    /// For a hash of each id so far: a hash of its title, and its file.
    #[serde(skip)]
    claims: HashMap<u64, (u64, Arc<str>)>,
}

impl Summary {
    /// Gives the other file of this import, if any, from which the record takes its id.
    pub(crate) fn claim(&mut self, record: &Record, file: &Arc<str>) -> Option<Arc<str>> {
        let [id, title] =
            [record.id.as_str(), &record.title].map(|text| self.claims.hasher().hash_one(text));
        let (earlier_title, earlier) = self.claims.insert(id, (title, file.clone()))?;
        (earlier_title != title && !Arc::ptr_eq(&earlier, file)).then_some(earlier)
    }
}

#[derive(Debug, Default, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct FileReport {
    pub name: String,
    pub error: Option<String>,
    #[serde(flatten)]
    pub counts: Counts,
    pub tables: Vec<Understood>,
    /// The sections or sheets in a document.
    pub found: Vec<String>,
    pub rejected_lines: Vec<LineNote>,
    pub skipped_lines: Vec<LineNote>,
    pub warnings: Vec<String>,
}

/// What an import did to one log.
#[derive(Debug, Default, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct LogReport {
    /// What `--log` takes.
    pub name: String,
    /// What its rows are, such as `rfi`.
    pub kind: String,
    pub is_new: bool,
    /// Each file that is a version of it, and why it was taken for one.
    pub files: Vec<(String, String)>,
    /// How many of its stored rows these files lack.
    pub lacking: u64,
    /// The first 20 of them.
    pub lacking_rows: Vec<String>,
    /// How many of them were removed.
    pub pruned: u64,
    /// Why none was removed, though that was asked for.
    pub not_pruned: Option<String>,
}

impl Counts {
    pub(crate) fn count(&mut self, put: Put) {
        *match put {
            Put::Added => &mut self.added,
            Put::Changed => &mut self.changed,
            Put::Unchanged => &mut self.unchanged,
        } += 1;
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.read += other.read;
        self.added += other.added;
        self.changed += other.changed;
        self.unchanged += other.unchanged;
        self.rejected += other.rejected;
        self.skipped += other.skipped;
        self.removed += other.removed;
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} added, {} changed, {} unchanged, {} rejected",
            self.added, self.changed, self.unchanged, self.rejected
        )?;
        let rare = [(self.skipped, "skipped"), (self.removed, "removed")];
        rare.iter()
            .filter(|(count, _)| *count > 0)
            .try_for_each(|(count, what)| write!(f, ", {count} {what}"))
    }
}
