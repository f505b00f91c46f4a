//! A record's links. Both ends, and the text that makes a link, must be visible to the reader.

use std::time::Duration;

use omnisearch_core::Kind;
use omnisearch_search::{Hit, Request};

use crate::error::{Error, Result};
use crate::follow::Basis;
use crate::live::Live;
use crate::meaning::Readiness;
use crate::records::{SMALL_BYTES, Text, VisibleRecord, at_low_priority};
use crate::response::{MoreRelated, Notice, Related, SearchResult};
use crate::viewers::Reader;

const START_PATIENCE: Duration = Duration::from_secs(5);

impl Live {
    /// At most `most` references each way. A hidden record and a missing one give the same answer.
    pub async fn related(
        &self,
        reader: Reader<'_>,
        (org, id): (&str, &str),
        most: usize,
    ) -> Result<Related> {
        let VisibleRecord { mut record, key, project, viewer, .. } =
            self.read(reader, (org, id), Text::Citing, |visible| visible).await?;
        // A manual's pages cite nothing, and need not be held while the index is awaited.
        if !matches!(record.kind, Kind::Document | Kind::Report) {
            record.parts = Vec::new();
        }
        let bytes: usize = record.parts.iter().map(|part| part.text.len()).sum();
        if !self.0.follower.has_started(START_PATIENCE).await {
            let refusal =
                "The index is being built, and links would be missing. Try again shortly.";
            return Err(Error::unavailable_for(START_PATIENCE, refusal));
        }
        let joined = self.0.store.linked_in_acc(&record.id).await?;
        let request = Request { project: Some(project), ..Request::default() };
        let basis = Basis::for_search(
            &self.0.follower,
            &self.0.lag,
            reader.log_end,
            &viewer,
            &request,
            Kind::ALL,
        )
        .await?;
        let meaning = match self.0.meaning.readiness() {
            Readiness::Ready(meaning) => Some(meaning),
            Readiness::Off | Readiness::Loading => None,
        };
        let search = basis.search(viewer.clone(), request).by_meaning(meaning);
        let (site, notice) =
            (self.0.options.site.clone(), basis.has_gaps.then_some(Notice::INDEXING));
        let find = move || {
            let mut links = search.links((key, project), record, &joined, most)?;
            links.references.hits.sort_by_cached_key(|Hit { record, .. }| {
                let number = record.number.clone().unwrap_or_default();
                // Among counts the shorter comes first, so that 9 is before 10.
                let length = if record.kind == Kind::Document { number.len() } else { 0 };
                (record.kind, record.format, length, number)
            });
            let results = |hits: Vec<Hit>| {
                hits.into_iter().map(|hit| SearchResult::of(hit, &viewer, &site)).collect()
            };
            Ok(Related {
                more: MoreRelated {
                    references: links.references.more,
                    referenced_by: links.referenced_by.more,
                },
                references: results(links.references.hits),
                referenced_by: results(links.referenced_by.hits),
                similar: results(links.similar),
                notice: notice.map(|notice| notice.text),
            })
        };
        match bytes > SMALL_BYTES as usize {
            true => at_low_priority(find).await,
            false => tokio::task::spawn_blocking(find).await?,
        }
    }
}
