//! Reading one record. It comes from the store, so it is current even while the index is behind.

use std::ops::RangeInclusive;
use std::sync::Arc;

use omnisearch_core::{
    Code, Error, OrgId, Part, ProjectKey, Record, RecordId, RecordKey, Source, Viewer,
};
use omnisearch_search::Hit;
use tokio::sync::Semaphore;

use crate::error::Result;
use crate::live::Live;
use crate::response::{RecordPart, SearchResult, Time, WholeRecord, is_project};
use crate::viewers::Reader;

/// A record can be a whole project manual, so only a few are in memory at once.
pub(crate) static TURNS: Semaphore = Semaphore::const_new(4);

/// A record without whatever its reader may not see of it.
pub struct VisibleRecord {
    pub record: Record,
    /// Whether it was read from a file that an admin imported.
    pub is_from_kept_file: bool,
    pub(crate) key: RecordKey,
    pub(crate) project: ProjectKey,
    pub(crate) viewer: Arc<Viewer>,
}

impl Live {
    /// A hidden record and a missing one give the same answer.
    pub async fn record(&self, reader: Reader<'_>, org: &str, id: &str) -> Result<VisibleRecord> {
        let missing = || {
            Code::NotFound
                .because("There is no such record that you may see. Use the id of a search result.")
        };
        let (store, view) = (&self.0.store, self.view(reader).await?);
        let viewer = view.access.orgs.get(&OrgId::new(org)).ok_or_else(missing)?.viewer.clone();
        let stored = match store.record(&RecordId::new(id)).await? {
            None => store.record(&RecordId::of_project(&viewer.org, id)).await?,
            found => found,
        };
        let (key, project, record) = stored.ok_or_else(missing)?;
        let is_from_kept_file = record.source == Source::Native && record.made_from.is_some();
        let record = viewer.read(key, project, record).ok_or_else(missing)?;
        Ok(VisibleRecord { record, is_from_kept_file, key, project, viewer })
    }

    /// `pages` is such as `7` or `7-9`. The matches of `query` are marked.
    ///
    /// `finish` runs off the async threads, while the record still counts among the few in memory.
    pub async fn whole_record<T: Send + 'static>(
        &self,
        reader: Reader<'_>,
        (org, id): (&str, &str),
        pages: Option<&str>,
        query: Option<String>,
        finish: impl FnOnce(WholeRecord) -> T + Send + 'static,
    ) -> Result<T> {
        let turn = TURNS.acquire().await;
        let visible = self.record(reader, org, id).await?;
        let (live, pages) = (self.clone(), pages.map(page_range).transpose()?);
        let work = move || {
            let _turn = turn;
            finish(visible.into_whole(&live, pages, query.as_deref()))
        };
        Ok(tokio::task::spawn_blocking(work).await?)
    }
}

impl VisibleRecord {
    /// Where `query` matches `text`, as `[start, end)` in UTF-16 units. It may block for a moment.
    pub fn matches_in(&self, live: &Live, query: &str, text: &str) -> Vec<[usize; 2]> {
        live.0.follower.snapshot().marker(&self.viewer, query).ranges(text)
    }

    pub fn is_project(&self) -> bool {
        is_project(&self.record, &self.viewer)
    }

    fn into_whole(
        mut self,
        live: &Live,
        pages: Option<RangeInclusive<u32>>,
        query: Option<&str>,
    ) -> WholeRecord {
        self.record.strip_markup();
        let facts = self.record.facts();
        self.record.show_facts(&facts);
        let last_page = self.record.parts.iter().filter_map(|part| part.page).max();
        if let Some(pages) = pages {
            self.record.parts.retain(|part| part.page.is_none_or(|page| pages.contains(&page)));
        }
        let marker = query.map(|query| live.0.follower.snapshot().marker(&self.viewer, query));
        let ranges =
            |text: &str| marker.as_ref().map(|marker| marker.ranges(text)).unwrap_or_default();
        let hit = Hit {
            record: self.record.summary(),
            project: self.project,
            matched: None,
            snippet: None,
            title_ranges: ranges(&self.record.title),
        };
        let marked = |part: Part| RecordPart {
            place: part.place.name(),
            ranges: ranges(&part.text),
            label: part.label,
            text: part.text,
            at: part.at.map(Time::from),
            page: part.page,
        };
        let result = SearchResult::of(hit, &self.viewer, &live.0.options.site);
        WholeRecord {
            result,
            parts: self.record.parts.into_iter().map(marked).collect(),
            last_page,
        }
    }
}

/// `7` or `7-9`.
fn page_range(text: &str) -> std::result::Result<RangeInclusive<u32>, Error> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let range =
        first.trim().parse().ok().zip(last.trim().parse().ok()).map(|(first, last)| first..=last);
    range.filter(|range| !range.is_empty() && *range.start() > 0).ok_or_else(|| {
        Code::InvalidParameter
            .because("pages must be a page or a range, counted from 1, such as 7 or 7-9.")
    })
}
