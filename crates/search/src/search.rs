//! Takes one request through reading, ranking and presenting.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use omnisearch_core::{Kind, RecordKey, Viewer};

use crate::error::Result;
use crate::index::{Snapshot, stored};
use crate::present::{Explanation, Hit, Marker, Page, explain};
use crate::query::Query;
use crate::rank::{Filter, Ranking};
use crate::request::Request;

/// One request by one viewer. Its kinds can be run in any order, or at once.
pub struct Search {
    snapshot: Snapshot,
    viewer: Arc<Viewer>,
    request: Request,
    filter: Filter,
    query: OnceLock<Query>,
}

impl Snapshot {
    pub fn search(&self, viewer: Arc<Viewer>, request: Request) -> Search {
        let filter = Filter::new(viewer.clone(), &request, self.segments.len());
        Search { snapshot: self.clone(), viewer, request, filter, query: OnceLock::new() }
    }

    pub fn marker(&self, viewer: &Viewer, query: &str) -> Marker {
        Marker(Query::read(query, &self.shorthand, viewer))
    }
}

impl Search {
    /// Leaves out every record that `admits` turns down, as if the viewer could not see it.
    pub fn among(mut self, admits: impl Fn(RecordKey) -> bool + Send + Sync + 'static) -> Self {
        self.filter.key_tests.push(Box::new(admits));
        self
    }

    /// Stops soon after `cancelled` is set.
    pub fn run(&self, kind: Kind, cancelled: &AtomicBool) -> Result<Page> {
        let Request { text, offset, limit, .. } = &self.request;
        let query = self.query.get_or_init(|| {
            Query::read(text.as_deref().unwrap_or_default(), &self.snapshot.shorthand, &self.viewer)
        });
        let ranking = Ranking::new(&self.snapshot, query, &self.filter, kind, cancelled);
        let end = offset.saturating_add(*limit);
        let matches: Vec<_> = match text {
            Some(_) => ranking
                .best(end.saturating_add(1))?
                .into_iter()
                .map(|(tier, found)| (Some(tier), found))
                .collect(),
            None => ranking
                .newest(end.saturating_add(1))?
                .into_iter()
                .map(|found| (None, found))
                .collect(),
        };
        let mut hits = Vec::new();
        for &(tier, found) in matches.iter().take(end).skip(*offset) {
            let bytes = self.snapshot.stored(found.segment, found.doc)?;
            let (record, parts) = stored::decode(&bytes)?;
            let explanation =
                tier.map(|tier| explain(&ranking, tier, found, &record, &parts)).transpose()?;
            let Explanation { matched, snippet, title_ranges } = explanation.unwrap_or_default();
            let project = self.snapshot.segments[found.segment as usize].columns.project(found.doc);
            hits.push(Hit { record, project, matched, snippet, title_ranges });
        }
        ranking.check()?;
        Ok(Page { hits, more: matches.len() > end })
    }
}
