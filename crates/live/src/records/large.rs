//! Large records, parsed once and kept for a minute. A viewer asks for a manual page by page, and for
//! its file range by range.
//!
//! Each is kept by its version, which every request reads anew, so nothing here can be out of date. It
//! decides nothing about access.

use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use moka::policy::EvictionPolicy;
use moka::sync::Cache;
use omnisearch_core::{Kind, Part, Place, Record};
use omnisearch_store::{FoundRecord, RecordVersion};

use super::parse;
use super::threads::at_low_priority;

/// Of the records as they are stored. One with the most text that a file may have just fits.
const KEPT_BYTES: u64 = 72 << 20;
const LIFETIME: Duration = Duration::from_secs(60);
/// Copying this many pages is no heavier than reading a small record.
const FEW_PAGES: u32 = 20;

static KEPT: LazyLock<Cache<RecordVersion, Arc<Large>>> = LazyLock::new(|| {
    Cache::builder()
        .max_capacity(KEPT_BYTES)
        .weigher(|_, large: &Arc<Large>| u32::try_from(large.bytes).unwrap_or(u32::MAX))
        .eviction_policy(EvictionPolicy::lru())
        .time_to_live(LIFETIME)
        .build()
});

/// How much of a record's text a caller needs.
#[derive(Clone)]
pub(crate) enum Text {
    None,
    /// Other pages may come without their text.
    Pages(RangeInclusive<u32>),
    /// Only documents and reports cite anything.
    Citing,
    All,
}

pub(super) struct Large {
    without_parts: Record,
    parts: Vec<Part>,
    has_pages: bool,
    bytes: u64,
}

impl Large {
    pub(super) fn kept(version: RecordVersion) -> Option<Arc<Self>> {
        KEPT.get(&version)
    }

    /// `found` must have its body. None if that is damaged.
    pub(super) async fn keep(found: FoundRecord) -> Option<Arc<Self>> {
        let (version, bytes) = (found.version(), found.bytes());
        // The cache frees memory only when it is used.
        tokio::spawn(async {
            tokio::time::sleep(LIFETIME * 2).await;
            at_low_priority(|| KEPT.run_pending_tasks()).await;
        });
        let parsed = move || {
            let mut record = parse(found)?;
            let parts = std::mem::take(&mut record.parts);
            let has_pages = parts.iter().any(|part| part.page.is_some());
            Some(Arc::new(Self { without_parts: record, parts, has_pages, bytes }))
        };
        at_low_priority(move || KEPT.optionally_get_with(version, parsed)).await
    }

    pub(super) fn is_light(&self, text: &Text) -> bool {
        match text {
            Text::None => true,
            Text::Pages(pages) => self.has_pages && pages.end() - pages.start() < FEW_PAGES,
            Text::Citing => !self.cites(),
            Text::All => false,
        }
    }

    pub(super) fn copy(&self, text: &Text) -> Record {
        let parts = match text {
            Text::None => Vec::new(),
            Text::Citing if !self.cites() => Vec::new(),
            Text::Citing | Text::All => self.parts.clone(),
            Text::Pages(pages) => self.parts.iter().map(|part| within(part, pages)).collect(),
        };
        Record { parts, ..self.without_parts.clone() }
    }

    fn cites(&self) -> bool {
        matches!(self.without_parts.kind, Kind::Document | Kind::Report)
    }
}

/// A page outside `pages` keeps its number, since the reader is told the last that they may see.
fn within(part: &Part, pages: &RangeInclusive<u32>) -> Part {
    match part.page {
        Some(page) if part.place == Place::Page && !pages.contains(&page) => {
            Part { page: part.page, narrow: part.narrow, ..Part::new(Place::Page, "") }
        }
        _ => part.clone(),
    }
}
