//! A whole record, as one caller may read it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use omnisearch_core::{
    Code, Error, Kind, OrgId, ProjectKey, Record, RecordId, Sight, Source, Viewer,
};
use omnisearch_search::Hit;
use serde::Serialize;
use serde_json::{Value, json};
use tokio::sync::Semaphore;
use utoipa::ToSchema;

use crate::app::App;
use crate::auth::Caller;
use crate::error::{ApiError, Result};
use crate::search::wire::{self, SearchResult};
use crate::time::Time;

/// A record can be a whole project manual, so only a few are in memory at once.
static TURNS: Semaphore = Semaphore::const_new(4);

pub(crate) struct Reading {
    pub record: Record,
    /// Whether it was read from a file that an admin imported.
    pub is_from_kept_file: bool,
    project: ProjectKey,
    viewer: Arc<Viewer>,
    /// Before any were left out.
    page_count: Option<u32>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct WholeRecord<'a> {
    #[serde(flatten)]
    result: SearchResult<'a>,
    parts: Vec<RecordPart<'a>>,
    last_page: Option<u32>,
}

#[derive(Serialize, ToSchema)]
struct RecordPart<'a> {
    r#in: &'static str,
    label: Option<&'a str>,
    text: &'a str,
    at: Option<Time>,
    page: Option<u32>,
    /// The matches of `q`, as `[start, end)` in UTF-16 units.
    ranges: Vec<[usize; 2]>,
}

/// A [`WholeRecord`], with the matches of `query` marked. Empty `pages` means all.
pub(crate) async fn whole_record(
    app: &App,
    caller: &Caller,
    (org, id): (&str, &str),
    pages: &str,
    query: Option<String>,
) -> Result<Value> {
    let turn = TURNS.acquire().await;
    let mut reading = Reading::open(app, caller, org, id).await?;
    if !pages.is_empty() {
        reading.keep_pages(&page_range(pages)?);
    }
    let app = app.clone();
    let whole = tokio::task::spawn_blocking(move || {
        let _turn = turn;
        reading.to_json(&app, query.as_deref())
    });
    whole.await.map_err(ApiError::internal)
}

impl Reading {
    /// A hidden record and a missing one give the same answer.
    pub(crate) async fn open(app: &App, caller: &Caller, org: &str, id: &str) -> Result<Self> {
        let missing = || {
            Code::NotFound
                .because("There is no such record that you may see. Use the id of a search result.")
        };
        let view = caller.view(app).await?;
        let viewer = view.access.orgs.get(&OrgId::new(org)).ok_or_else(missing)?.viewer.clone();
        let id = RecordId::new(id);
        let stored = match app.store.record(&id).await? {
            None => app.store.record(&RecordId::of_project(&viewer.org, id.as_str())).await?,
            found => found,
        };
        let (key, project, record) = stored.ok_or_else(missing)?;
        let is_from_kept_file = record.source == Source::Native && record.made_from.is_some();
        let record = match viewer.sight(
            record.granted_by(key),
            project,
            record.gate(),
            record.named_identities(),
        ) {
            Sight::Nothing => return Err(missing().into()),
            Sight::WithoutNarrowParts => record.without_narrow_parts(),
            Sight::Whole => record,
        };
        let page_count = record.parts.iter().filter_map(|part| part.page).max();
        Ok(Self { record, is_from_kept_file, project, viewer, page_count })
    }

    pub(crate) fn is_project(&self) -> bool {
        self.record.kind == Kind::Project
            && self.record.id == RecordId::of_project(&self.viewer.org, &self.record.source_id)
    }

    fn keep_pages(&mut self, pages: &RangeInclusive<u32>) {
        self.record.parts.retain(|part| part.page.is_none_or(|page| pages.contains(&page)));
    }

    fn to_json(&self, app: &App, query: Option<&str>) -> Value {
        let marker = query.map(|query| app.follower.snapshot().marker(&self.viewer, query));
        let ranges =
            |text: &str| marker.as_ref().map(|marker| marker.ranges(text)).unwrap_or_default();
        let title_ranges = ranges(&self.record.title);
        let hit = Hit {
            record: self.record.summary(),
            project: self.project,
            matched: None,
            snippet: None,
            title_ranges,
        };
        let parts = self.record.parts.iter().map(|part| RecordPart {
            r#in: part.place.name(),
            label: part.label.as_deref(),
            text: &part.text,
            at: part.at.map(Time::from),
            page: part.page,
            ranges: ranges(&part.text),
        });
        let result = wire::result(&hit, &self.viewer, &app.config.public_url);
        json!(WholeRecord { result, parts: parts.collect(), last_page: self.page_count })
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
