//! How much time and disk the reading of ACC's files will take, so that neither surprises an admin.

use std::fmt;
use std::time::Duration;

use omnisearch_store::FileTotals;

use super::finding::{Finding, Verdict};
use crate::context::Context;
use crate::engine::Engine;
use crate::fault::{Fault, Result};
use crate::ingest::pace::Pace;
use crate::jobs::files::text::workers;

/// What is assumed until files have been read. Specifications have more text than this, and scans less.
const TEXT_PER_BYTE: f64 = 0.1;
/// The assumption counts as much as this many bytes of files that have been read.
const WEIGHT_OF_ASSUMPTION: f64 = 20e6;
/// In the database, the index and the vectors together. docs/files.md says how these were measured.
const DISK_PER_TEXT_BYTE: f64 = 5.0;
const DISK_PER_FILE: f64 = 10_000.0;

/// What is still to be done, counted or estimated.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Load {
    pub folders: f64,
    /// Files that are not stored yet, even by name.
    pub new_files: f64,
    pub unread: f64,
    pub unread_bytes: f64,
}

/// How the reading of ACC's files stands, in every project together. It prints as a few sentences.
#[derive(Clone, Debug)]
pub struct Forecast {
    totals: FileTotals,
    time: Duration,
    disk: u64,
    free: Option<u64>,
    least_free: u64,
}

impl Engine {
    /// None if Files is not synced.
    pub async fn forecast(&self) -> std::result::Result<Option<Forecast>, Fault> {
        match self.0.settings.syncs_files() {
            true => Forecast::of_stored(&self.0).await.map(Some),
            false => Ok(None),
        }
    }
}

impl Forecast {
    async fn of_stored(context: &Context) -> Result<Self> {
        let totals = context.store.file_totals().await?;
        let load = Load {
            folders: totals.unlisted_folders as f64,
            new_files: 0.0,
            unread: totals.unread as f64,
            unread_bytes: totals.unread_bytes as f64,
        };
        Self::of(context, totals, load).await
    }

    pub(super) async fn of(context: &Context, totals: FileTotals, load: Load) -> Result<Self> {
        let per_minute = context.budgets().limit(omnisearch_aps::Api::FolderContents);
        let listing = load.folders * 60.0 / (f64::from(per_minute) * 0.9);
        let reading =
            Pace::stored(&context.store).await?.seconds_for(load.unread, load.unread_bytes);
        let text_per_byte = (totals.text_bytes as f64 + TEXT_PER_BYTE * WEIGHT_OF_ASSUMPTION)
            / (totals.read_bytes as f64 + WEIGHT_OF_ASSUMPTION);
        let text = load.unread_bytes * text_per_byte;
        Ok(Self {
            totals,
            time: Duration::from_secs((listing + reading / workers() as f64).ceil() as u64),
            disk: (text * DISK_PER_TEXT_BYTE + load.new_files * DISK_PER_FILE) as u64,
            free: context.free_bytes(),
            least_free: context.files().least_free,
        })
    }

    /// Files whose text is still to be read.
    pub fn unread(&self) -> u64 {
        self.totals.unread as u64
    }

    pub fn time_left(&self) -> Duration {
        self.time
    }

    pub fn bytes_needed(&self) -> u64 {
        self.disk
    }

    pub fn bytes_free(&self) -> Option<u64> {
        self.free
    }

    /// A line for `doctor`.
    pub fn finding(&self) -> Finding {
        Finding::new(self.verdict(), "files", self.to_string())
    }

    pub(super) fn verdict(&self) -> Verdict {
        if self.fits() { Verdict::Good } else { Verdict::Warning }
    }

    fn fits(&self) -> bool {
        self.disk == 0
            || self.free.is_none_or(|free| free >= self.disk.saturating_add(self.least_free))
    }

    /// The time and the disk, with the remedy if there is too little of that.
    pub(super) fn cost(&self) -> String {
        let mut text = format!("about {} and {} of disk", span(self.time), size(self.disk as f64));
        text.extend(self.free.map(|free| format!(", where {} is free", size(free as f64))));
        text.push('.');
        if !self.fits() {
            text += &format!(
                " Reading pauses while less than {} is free. Make room, or narrow it with files.exclude, files.types or files.largest_mb.",
                size(self.least_free as f64)
            );
        }
        text
    }
}

impl fmt::Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let totals = &self.totals;
        write!(f, "Files in ACC: {}. Read: {}.", totals.files, totals.read)?;
        for (count, why) in [
            (totals.too_large, "Larger than files.largest_mb"),
            (totals.withheld, "Not downloadable by anyone who has signed in"),
            (totals.unreadable, "Damaged, encrypted or past a limit of the reader"),
        ] {
            if count > 0 {
                write!(f, " {why}: {count}.")?;
            }
        }
        if totals.unread > 0 {
            let bytes = size(totals.unread_bytes as f64);
            write!(
                f,
                " Waiting: {} ({bytes} to download), which takes {}",
                totals.unread,
                self.cost()
            )?;
        }
        if totals.unlisted_folders > 0 {
            write!(
                f,
                " Folders still to list, which will add to this: {}.",
                totals.unlisted_folders
            )?;
        }
        Ok(())
    }
}

pub(super) fn size(bytes: f64) -> String {
    match bytes {
        ..1e6 => format!("{} kB", (bytes / 1e3).ceil()),
        ..1e9 => format!("{} MB", (bytes / 1e6).round()),
        _ => format!("{:.1} GB", bytes / 1e9),
    }
}

fn span(time: Duration) -> String {
    match time.as_secs() {
        seconds @ ..5400 => format!("{} min", seconds.div_ceil(60).max(1)),
        seconds => format!("{:.1} h", seconds as f64 / 3600.0),
    }
}
