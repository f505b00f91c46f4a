//! Takes one request through reading, ranking and presenting.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use omnisearch_core::{Kind, ProjectKey, Record, RecordKey, Viewer};

use crate::conditions::{Conditions, Sort};
use crate::error::Result;
use crate::index::{Snapshot, stored};
use crate::links::{Linker, Links};
use crate::present::{Caption, Explanation, Facets, Found, Hit, Marker, Page, Strength, explain};
use crate::query::Query;
use crate::rank::{Filter, Match, Matches, Ranking, Tier};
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

    pub fn with(mut self, conditions: Conditions) -> Self {
        self.filter.conditions = conditions;
        self
    }

    /// The page of [`Self::find`].
    pub fn run(&self, kind: Kind, cancelled: &AtomicBool) -> Result<Page> {
        self.find(kind, cancelled).map(|found| found.page)
    }

    /// Stops soon after `cancelled` is set.
    pub fn find(&self, kind: Kind, cancelled: &AtomicBool) -> Result<Found> {
        let Request { text, offset, limit, .. } = &self.request;
        let (ranking, counts) = (self.ranking(kind, cancelled), self.filter.conditions.counts);
        let all =
            (counts || !self.is_by_relevance()).then(|| self.all_matches(&ranking)).transpose()?;
        let end = offset.saturating_add(*limit);
        let matches = self.first(&ranking, all.as_ref(), end.saturating_add(1))?;

        let mut found = Found::default();
        found.page.more = matches.len() > end;
        for &(tier, one) in matches.iter().take(end).skip(*offset) {
            let (hit, caption) = self.captioned_hit(one, tier.map(|tier| (tier, &ranking)))?;
            if let Some((tier, typed)) =
                tier.zip(text.as_deref()).filter(|_| found.page.hits.is_empty())
            {
                found.strength =
                    Some(Strength::of(&hit, tier, one, typed, ranking.query.wanted().count()));
            }
            found.page.hits.push(hit);
            found.captions.push(caption);
        }
        if let Some(all) = all.filter(|_| counts) {
            found.total = Some(all.total() as u64);
            found.facets =
                (kind == Kind::Document).then(|| Facets::of(&all, ranking.segments)).transpose()?;
        }
        ranking.check()?;
        Ok(found)
    }

    /// Every page at once, in order and without snippets. Each hit is read only when it is taken.
    /// Gives their number instead if there are more than `most`.
    pub fn list(
        self,
        kind: Kind,
        most: usize,
        cancelled: &AtomicBool,
    ) -> Result<std::result::Result<impl Iterator<Item = Result<Hit>> + Send + use<>, usize>> {
        let ranking = self.ranking(kind, cancelled);
        let all = self.all_matches(&ranking)?;
        if all.total() > most {
            return Ok(Err(all.total()));
        }
        let matches = self.first(&ranking, Some(&all), all.total() + 1)?;
        ranking.check()?;
        drop(ranking);
        Ok(Ok(matches.into_iter().map(move |(_, one)| self.hit(one, None))))
    }

    /// The links of `record`, which must be as this viewer may read it. `joined` are the records that
    /// its source links it with. Each way, the newest `most` are given.
    pub fn links(
        &self,
        (key, project): (RecordKey, ProjectKey),
        record: Record,
        joined: &[RecordKey],
        most: usize,
    ) -> Result<Links> {
        let linker = Linker { snapshot: &self.snapshot, filter: &self.filter, project, key };
        linker.links(record, joined, most)
    }

    fn ranking<'a>(&'a self, kind: Kind, cancelled: &'a AtomicBool) -> Ranking<'a> {
        let text = self.request.text.as_deref().unwrap_or_default();
        let query =
            self.query.get_or_init(|| Query::read(text, &self.snapshot.shorthand, &self.viewer));
        Ranking::new(&self.snapshot, query, &self.filter, kind, cancelled)
    }

    fn is_by_relevance(&self) -> bool {
        self.request.text.is_some() && self.filter.conditions.sort == Sort::Relevance
    }

    fn all_matches(&self, ranking: &Ranking) -> Result<Matches> {
        if self.request.text.is_some() { ranking.every_match() } else { ranking.every_record() }
    }

    /// The first `count` in the order that was asked for. Any order but relevance needs `all`.
    fn first(
        &self,
        ranking: &Ranking,
        all: Option<&Matches>,
        count: usize,
    ) -> Result<Vec<(Option<Tier>, Match)>> {
        Ok(match all.filter(|_| !self.is_by_relevance()) {
            Some(all) => {
                let first = ranking.first_by(self.filter.conditions.sort, all, count)?;
                first.into_iter().map(|one| (all.tier_of(one), one)).collect()
            }
            None => ranking.best(count)?.into_iter().map(|(tier, one)| (Some(tier), one)).collect(),
        })
    }

    fn hit(&self, found: Match, why: Option<(Tier, &Ranking)>) -> Result<Hit> {
        self.captioned_hit(found, why).map(|(hit, _)| hit)
    }

    fn captioned_hit(&self, found: Match, why: Option<(Tier, &Ranking)>) -> Result<(Hit, Caption)> {
        let bytes = self.snapshot.stored(found.segment, found.doc)?;
        let (record, parts) = stored::decode(&bytes)?;
        let explanation = why
            .map(|(tier, ranking)| explain(ranking, tier, found, &record, &parts))
            .transpose()?;
        let Explanation { matched, snippet, title_ranges } = explanation.unwrap_or_default();
        let project = self.snapshot.segments[found.segment as usize].columns.project(found.doc);
        let caption = Caption::of(snippet.as_ref(), &parts);
        Ok((Hit { record, project, matched, snippet, title_ranges }, caption))
    }
}
