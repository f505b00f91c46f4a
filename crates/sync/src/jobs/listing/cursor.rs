//! Where a listing has got to, so that a poll can stop early and a restart can resume.

use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::ingest::Stored;
use crate::settings::ago;

/// A write can become visible after one with a later timestamp.
const OVERLAP: Duration = Duration::from_secs(120);

/// What one pass leaves for the next. Stored as JSON.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Cursor {
    /// The newest `updatedAt` of the last pass that succeeded: ACC's time, never ours.
    pub watermark: Option<Timestamp>,
    /// A later pass has read back through the overlap and found nothing newer.
    pub settled: bool,
    /// By how much ACC's total exceeds the grants even when the list holds still, as it does
    /// with a row that has no id.
    pub gap: i64,
    /// Set while a pass is under way, for a restart to resume from.
    pub progress: Option<Progress>,
    /// Which of the module's ways of asking ACC has accepted.
    pub wording: usize,
    /// The list has several pages and ignores the order that we ask for, so a poll would read it all.
    pub is_unsorted: bool,
    /// The person's top folders in Files, in the order of their ids.
    pub tops: Vec<Top>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Top {
    pub id: String,
    /// Its own id and those of the folders above it, each of which shows a change beneath it.
    pub lineage: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Progress {
    /// The number of the requested pass that this one serves.
    pub pass: i64,
    pub started: Timestamp,
    pub offset: u64,
    pub total: Option<u64>,
    pub newest: Option<Timestamp>,
}

impl Progress {
    pub(super) fn new(pass: i64, started: Timestamp) -> Self {
        Self { pass, started, offset: 0, total: None, newest: None }
    }
}

impl Cursor {
    /// Whether the rows after `page` can hold no change.
    pub(super) fn is_passed_by(&self, page: &[Stored]) -> bool {
        let times = page.iter().filter_map(|row| row.updated_at);
        let (Some(watermark), Some(oldest)) = (self.watermark, times.clone().min()) else {
            return false;
        };
        let old_enough =
            if self.settled { oldest <= watermark } else { oldest < ago(watermark, OVERLAP) };
        // The last test holds even if one absurd date has pushed the watermark into the future.
        old_enough && times.rev().is_sorted() && page.last().is_some_and(|row| !row.changed)
    }

    pub(super) fn advance(&mut self, newest: Option<Timestamp>) {
        self.settled = newest <= self.watermark;
        self.watermark = newest;
    }
}

/// How many rows the pass that wrote `cursor` has yet to read.
pub(crate) fn unlisted_rows(cursor: &str) -> u64 {
    let progress = serde_json::from_str::<Cursor>(cursor).unwrap_or_default().progress;
    progress.and_then(|progress| progress.total?.checked_sub(progress.offset)).unwrap_or(0)
}
