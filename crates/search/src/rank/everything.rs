//! Every match at once, without scores: what counts and the other orders start from.

use omnisearch_core::Kind;
use tantivy::DocId;

use super::{Match, Ranking, Tier};
use crate::error::Result;
use crate::index::bits::Bits;

/// Exactly the records that paging would give.
pub(crate) struct Matches {
    /// For each segment, in order.
    pub docs: Vec<Vec<DocId>>,
    /// The same by tier, best first. Empty when browsing.
    tiers: Vec<(Tier, Vec<Vec<DocId>>)>,
}

impl Matches {
    pub(crate) fn total(&self) -> usize {
        self.docs.iter().map(Vec::len).sum()
    }

    pub(crate) fn add(&mut self, tier: Tier, own: Vec<Vec<DocId>>) {
        for (all, own) in self.docs.iter_mut().zip(&own) {
            let needs_merging = !all.is_empty() && !own.is_empty();
            all.extend(own);
            if needs_merging {
                // A stable sort only has to merge two runs that are in order already.
                all.sort();
                all.dedup();
            }
        }
        self.tiers.push((tier, own));
    }

    pub(crate) fn tier_of(&self, found: Match) -> Option<Tier> {
        let has_it =
            |docs: &[Vec<DocId>]| docs[found.segment as usize].binary_search(&found.doc).is_ok();
        self.tiers.iter().find(|(_, docs)| has_it(docs)).map(|(tier, _)| *tier)
    }
}

impl Ranking<'_> {
    /// All that pass the filter.
    pub(crate) fn every_record(&self) -> Result<Matches> {
        let in_segment = |segment| Ok(self.passing(self.of_this_kind(segment)?, segment));
        let docs = (0..self.segments.len() as u32).map(in_segment).collect::<Result<_>>()?;
        Ok(Matches { docs, tiers: Vec::new() })
    }

    /// The same, a few thousand at a time. A list of them all would not stay in the processor's cache.
    pub(crate) fn every_record_in_batches(
        &self,
        mut visit: impl FnMut(u32, &[DocId]),
    ) -> Result<()> {
        for segment in 0..self.segments.len() as u32 {
            let all = self.of_this_kind(segment)?;
            self.passing_in_batches(all, segment, |docs| visit(segment, docs))?;
        }
        Ok(())
    }

    fn of_this_kind(&self, segment: u32) -> Result<Bits> {
        let (columns, filter) = (&self.segments[segment as usize].columns, self.filter);
        let mut docs = columns.by_kind[self.kind as usize].clone();
        let states = &filter.conditions.states;
        // The filter tests these too, but one document at a time.
        if self.kind == Kind::Document && (filter.format.is_some() || !states.is_empty()) {
            let groups = columns.groups()?;
            states.iter().for_each(|state| docs.intersect(&groups.by_state[*state as usize]));
            filter.format.inspect(|format| docs.intersect(&groups.by_format[*format as usize]));
        }
        Ok(docs)
    }

    /// All that have the whole of what was typed.
    pub(crate) fn every_complete_match(&self) -> Result<Matches> {
        let mut matches = self.no_matches();
        for tier in Tier::COMPLETE {
            self.add_tier(&mut matches, tier)?;
        }
        Ok(matches)
    }

    /// How many have the whole of what was typed. From `enough` on, there may be more.
    pub(crate) fn count_complete(&self, enough: usize) -> Result<usize> {
        let mut matches = self.no_matches();
        for tier in Tier::COMPLETE {
            if matches.total() < enough {
                self.add_tier(&mut matches, tier)?;
            }
        }
        Ok(matches.total())
    }

    fn no_matches(&self) -> Matches {
        Matches { docs: vec![Vec::new(); self.segments.len()], tiers: Vec::new() }
    }

    pub(crate) fn add_tier(&self, matches: &mut Matches, tier: Tier) -> Result<()> {
        if self.applies(tier) {
            matches.add(tier, self.whole_tier(tier)?);
        }
        Ok(())
    }
}
