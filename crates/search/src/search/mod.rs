//! Takes one request through reading, ranking and presenting.
//!
//! `widening` decides what follows the complete matches: partial ones, hits by meaning, or nothing.

mod widening;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use omnisearch_core::{Kind, ProjectKey, Record, RecordKey, Viewer};

use crate::conditions::{Conditions, Sort};
use crate::error::{Error, Result};
use crate::index::{Snapshot, stored};
use crate::links::{Linker, Links};
use crate::meaning::{Meaning, fusion};
use crate::present::{
    Caption, Explanation, Facets, Found, Hit, Marker, Page, Strength, explain, explain_passage,
};
use crate::query::Query;
use crate::rank::{Filter, Match, Matches, Ranking, Tier, settle_long_query};
use crate::request::Request;
use widening::{Tally, Widening};

/// One request by one viewer. Its kinds can be run in any order, or at once.
pub struct Search {
    snapshot: Snapshot,
    viewer: Arc<Viewer>,
    request: Request,
    filter: Filter,
    meaning: Option<Meaning>,
    query: OnceLock<Result<Query>>,
    tally: Tally,
}

impl Snapshot {
    pub fn search(&self, viewer: Arc<Viewer>, request: Request) -> Search {
        Search {
            snapshot: self.clone(),
            filter: Filter::new(viewer.clone(), &request, self.segments.len()),
            viewer,
            request,
            meaning: None,
            query: OnceLock::new(),
            tally: Tally::default(),
        }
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

    /// With None, it is by words alone.
    pub fn by_meaning(mut self, meaning: Option<Meaning>) -> Self {
        self.meaning = meaning;
        self
    }

    /// The page of [`Self::find`].
    pub fn run(&self, kind: Kind, cancelled: &AtomicBool) -> Result<Page> {
        self.find(kind, cancelled).map(|found| found.page)
    }

    /// Stops soon after `cancelled` is set.
    pub fn find(&self, kind: Kind, cancelled: &AtomicBool) -> Result<Found> {
        let Request { text, offset, limit, .. } = &self.request;
        let (ranking, counts) = (self.ranking(kind, cancelled)?, self.filter.conditions.counts);
        let widening = Widening::new(self, &ranking, cancelled);
        let all =
            (counts || !self.is_by_relevance()).then(|| self.all_matches(&widening)).transpose()?;
        let end = offset.saturating_add(*limit);
        let matches = self.first(&widening, all.as_ref(), end.saturating_add(1))?;

        let mut found = Found { used_meaning: widening.nearby().is_some(), ..Found::default() };
        found.page.more = matches.len() > end;
        for &(tier, one) in matches.iter().take(end).skip(*offset) {
            let near = widening.nearby().and_then(|nearby| nearby.compare(&ranking, one));
            let passage = near.map_or(0, |near| near.passage);
            let (hit, caption) = self.explained_hit(&ranking, tier, one, passage)?;
            if let Some((tier, typed)) =
                tier.zip(text.as_deref()).filter(|_| found.page.hits.is_empty())
            {
                let is_fused = matches!(tier, Tier::Partial | Tier::Meaning);
                let cosine = near.filter(|_| is_fused).map(|near| near.cosine);
                let words_met =
                    ranking.query.wanted().count().saturating_sub(caption.missing.len());
                found.strength = Some(Strength::of(&hit, tier, one, typed, words_met, cosine));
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
        let ranking = self.ranking(kind, cancelled)?;
        let widening = Widening::new(&self, &ranking, cancelled);
        let all = self.all_matches(&widening)?;
        if all.total() > most {
            return Ok(Err(all.total()));
        }
        let matches = self.first(&widening, Some(&all), all.total() + 1)?;
        ranking.check()?;
        let snapshot = self.snapshot.clone();
        Ok(Ok(matches.into_iter().map(move |(_, one)| {
            let (record, _) = stored::decode(&snapshot.stored(one.segment, one.doc)?)?;
            Ok(Hit::plain(record, snapshot.segments[one.segment as usize].columns.project(one.doc)))
        })))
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
        let vectors = self.meaning.as_ref().map(|meaning| &*meaning.vectors);
        let linker =
            Linker { snapshot: &self.snapshot, filter: &self.filter, vectors, project, key };
        linker.links(record, joined, most)
    }

    fn ranking<'a>(&'a self, kind: Kind, cancelled: &'a AtomicBool) -> Result<Ranking<'a>> {
        let read = || {
            let text = self.request.text.as_deref().unwrap_or_default();
            let mut query = Query::read(text, &self.snapshot.shorthand, &self.viewer);
            settle_long_query(&mut query, &self.snapshot, &self.filter).map(|()| query)
        };
        let query = self.query.get_or_init(read).as_ref().map_err(Error::clone)?;
        Ok(Ranking::new(&self.snapshot, query, &self.filter, kind, cancelled))
    }

    fn is_by_relevance(&self) -> bool {
        self.request.text.is_some() && self.filter.conditions.sort == Sort::Relevance
    }

    fn all_matches(&self, widening: &Widening) -> Result<Matches> {
        let ranking = widening.ranking;
        if self.request.text.is_none() {
            return ranking.every_record();
        }
        let mut all = ranking.every_complete_match()?;
        self.tally.note_all(ranking.kind, all.total());
        if widening.has_partial()? {
            ranking.add_tier(&mut all, Tier::Partial)?;
        }
        let mut docs = vec![Vec::new(); ranking.segments.len()];
        for near in widening.seek_nearby()?.iter().flat_map(|nearby| &nearby.nearest) {
            docs[near.found.segment as usize].push(near.found.doc);
        }
        docs.iter_mut().for_each(|docs| docs.sort_unstable());
        all.add(Tier::Meaning, docs);
        Ok(all)
    }

    /// The first `count` in the order that was asked for. Any order but relevance needs `all`.
    fn first(
        &self,
        widening: &Widening,
        all: Option<&Matches>,
        count: usize,
    ) -> Result<Vec<(Option<Tier>, Match)>> {
        Ok(match all.filter(|_| !self.is_by_relevance()) {
            Some(all) => {
                let first = widening.ranking.first_by(self.filter.conditions.sort, all, count)?;
                first.into_iter().map(|one| (all.tier_of(one), one)).collect()
            }
            None => self
                .best(widening, count)?
                .into_iter()
                .map(|(tier, one)| (Some(tier), one))
                .collect(),
        })
    }

    fn best(&self, widening: &Widening, count: usize) -> Result<Vec<(Tier, Match)>> {
        let ranking = widening.ranking;
        let (mut best, at_least) = ranking.best_complete(count)?;
        if best.len() >= count {
            self.tally.note_some(ranking.kind, at_least);
            return Ok(best);
        }
        self.tally.note_all(ranking.kind, best.len());
        // The words go first, so that another kind's thread can run the model meanwhile.
        let partial = if widening.has_partial()? {
            let is_thorough = !widening.is_answered()?;
            let room = (count - best.len()).max(if is_thorough { fusion::POOL } else { 0 });
            ranking.best_partial(room, &best, is_thorough)?
        } else {
            Vec::new()
        };
        best.extend(match widening.seek_nearby()? {
            Some(nearby) => nearby.fuse(ranking, &partial, &best)?,
            None => partial.into_iter().map(|one| (Tier::Partial, one)).collect(),
        });
        best.truncate(count);
        Ok(best)
    }

    /// There is no `tier` when browsing. `passage` is what a hit by meaning shows.
    fn explained_hit(
        &self,
        ranking: &Ranking,
        tier: Option<Tier>,
        found: Match,
        passage: usize,
    ) -> Result<(Hit, Caption)> {
        let bytes = self.snapshot.stored(found.segment, found.doc)?;
        let (record, parts) = stored::decode(&bytes)?;
        let Explanation { matched, snippet, title_ranges, missing } = match tier {
            None => Explanation::default(),
            Some(Tier::Meaning) => explain_passage(ranking, found, passage, &record, &parts),
            Some(tier) => explain(ranking, tier, found, &record, &parts)?,
        };
        let project = self.snapshot.segments[found.segment as usize].columns.project(found.doc);
        let is_by_meaning = tier == Some(Tier::Meaning);
        let caption = Caption { missing, is_by_meaning, ..Caption::of(snippet.as_ref(), &parts) };
        Ok((Hit { record, project, matched, snippet, title_ranges }, caption))
    }
}
