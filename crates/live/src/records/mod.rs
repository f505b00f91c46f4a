//! Reading one record. It comes from the store, so it is current even while the index is behind.
//!
//! A record can be a whole project manual. Such a one is kept parsed in `large`, from where each reader
//! copies only the text that they need, and heavy work on it is done by `threads`.

mod large;
mod threads;

use std::ops::RangeInclusive;
use std::sync::Arc;

use omnisearch_core::{
    Change, Code, Error, OrgId, Part, ProjectKey, Record, RecordId, RecordKey, Source, Viewer,
};
use omnisearch_search::Hit;
use omnisearch_store::FoundRecord;
use tokio::sync::Semaphore;

use crate::error::Result;
use crate::live::Live;
use crate::response::{RecordPart, SearchResult, Time, WholeRecord, is_project};
use crate::viewers::Reader;
use large::Large;
pub(crate) use large::Text;
pub(crate) use threads::at_low_priority;

/// A record of more bytes than this is large.
pub(crate) const SMALL_BYTES: u32 = 64 << 10;
/// Only a few large records are being loaded or copied whole at once.
static TURNS: Semaphore = Semaphore::const_new(4);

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
        self.read(reader, (org, id), Text::All, |visible| visible).await
    }

    /// The same without its parts, which costs little however long they are.
    pub async fn record_without_text(
        &self,
        reader: Reader<'_>,
        org: &str,
        id: &str,
    ) -> Result<VisibleRecord> {
        let mut visible = self.read(reader, (org, id), Text::None, |visible| visible).await?;
        visible.record.parts.clear();
        Ok(visible)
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
        let (live, pages) = (self.clone(), pages.map(page_range).transpose());
        // A hidden record is missing, whatever else is wrong with the request.
        let text =
            pages.as_ref().map_or(Text::None, |it| it.clone().map_or(Text::All, Text::Pages));
        let work = move |visible: VisibleRecord| {
            pages.map(|pages| finish(visible.into_whole(&live, pages, query.as_deref())))
        };
        Ok(self.read(reader, (org, id), text, work).await??)
    }

    /// Gives `work` the record with at least `text`, off the async threads.
    pub(crate) async fn read<T: Send + 'static>(
        &self,
        reader: Reader<'_>,
        (org, id): (&str, &str),
        text: Text,
        work: impl FnOnce(VisibleRecord) -> T + Send + 'static,
    ) -> Result<T> {
        let (store, view) = (&self.0.store, self.view(reader).await?);
        let viewer = view.access.orgs.get(&OrgId::new(org)).ok_or_else(missing)?.viewer.clone();
        let mut record_id = RecordId::new(id);
        let mut found = store.find_record(&record_id, SMALL_BYTES).await?;
        if found.is_none() {
            record_id = RecordId::of_project(&viewer.org, id);
            found = store.find_record(&record_id, SMALL_BYTES).await?;
        }
        let found = found.filter(|it| viewer.projects.contains_key(&it.project()));
        let found = found.ok_or_else(missing)?;
        let mut place = (found.key(), found.project());
        let show = move |place, record| VisibleRecord::of(viewer, place, record).map(work);

        let outcome = if found.bytes() <= SMALL_BYTES.into() {
            tokio::task::spawn_blocking(move || show(place, parse(found)?)).await?
        } else if let Some(large) = Large::kept(found.version()).filter(|it| it.is_light(&text)) {
            tokio::task::spawn_blocking(move || show(place, large.copy(&text))).await?
        } else {
            let turn = TURNS.acquire().await;
            let large = match Large::kept(found.version()) {
                Some(large) => large,
                None => {
                    // It may have changed or moved since it was found.
                    let whole =
                        store.find_record(&record_id, u32::MAX).await?.ok_or_else(missing)?;
                    place = (whole.key(), whole.project());
                    Large::keep(whole).await.ok_or_else(missing)?
                }
            };
            at_low_priority(move || {
                let _turn = turn;
                show(place, large.copy(&text))
            })
            .await
        };
        Ok(outcome.ok_or_else(missing)?)
    }
}

fn missing() -> Error {
    Code::NotFound
        .because("There is no such record that you may see. Use the id of a search result.")
}

fn parse(found: FoundRecord) -> Option<Record> {
    match found.into_entry()?.parse() {
        Change::Put { record, .. } => Some(*record),
        Change::Delete { .. } => None,
    }
}

impl VisibleRecord {
    fn of(
        viewer: Arc<Viewer>,
        (key, project): (RecordKey, ProjectKey),
        record: Record,
    ) -> Option<Self> {
        let is_from_kept_file = record.source == Source::Native && record.made_from.is_some();
        let record = viewer.read(key, project, record)?;
        Some(Self { record, is_from_kept_file, key, project, viewer })
    }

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
