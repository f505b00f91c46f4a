//! Which records match, and in what order.
//!
//! Matches come in strict tiers. A tier is worked out only if those above it leave the page
//! short, which changes nothing in the order, so pages are stable under `offset`.
//!
//! A [`Ranking`] holds one query and one kind of record, and most files here add a step to it.
//! `tiers` leads: `sieve`, `pruning` and `max_score` pick the documents worth scoring, `filter` drops
//! those that the viewer may not see or did not ask for, and `matching` and `weights` score the rest.
//! `proximity` then reorders the best full matches, and relevance `feedback` the best partial ones.
//! For counts, or another `order`, `everything` gathers all of the matches without scoring them.
//! `seen` says whether the viewer has a word anywhere, which decides how a long query is read.

mod cursor;
mod everything;
mod facts;
mod feedback;
mod filter;
mod matching;
mod max_score;
mod numbers;
mod order;
mod phrase;
mod postings;
mod proximity;
mod pruning;
mod seen;
mod shortlist;
mod sieve;
mod tiers;
mod weights;
mod windows;

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use omnisearch_core::Kind;
use tantivy::DocId;

pub(crate) use everything::Matches;
pub(crate) use filter::Filter;
pub(crate) use proximity::positions_in;
pub(crate) use seen::{is_seen, settle_long_query};
use weights::{Scoring, Weights};

use crate::error::{Error, Result};
use crate::index::Snapshot;
use crate::index::schema::Zone;
use crate::index::segment::{Segment, Totals};
use crate::query::lexicon::Entry;
use crate::query::{Alternative, Form, Query, Slot, Step};

/// Up to this many words name one thing, and a record with only some of them is a last resort.
pub(crate) const FEW_WORDS: usize = 2;
/// A query of more words describes a subject, and is no longer a look-up.
const LONGEST_LOOK_UP: usize = 4;
/// How many partial matches of a description are reordered by relevance feedback.
const FEEDBACK_POOL: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tier {
    /// The record whose number was typed.
    OwnNumber,
    Full,
    FullWithTypos,
    /// A record whose number begins with what was typed.
    NumberBegun,
    Partial,
    /// Found by its vectors. These stand among the partial matches.
    Meaning,
}

impl Tier {
    /// Those whose records have all that was typed.
    const COMPLETE: [Self; 4] =
        [Self::OwnNumber, Self::Full, Self::FullWithTypos, Self::NumberBegun];

    fn has_typos(self) -> bool {
        matches!(self, Self::FullWithTypos | Self::Partial)
    }
}

pub(crate) fn is_look_up(query: &Query) -> bool {
    query.wanted().count() <= LONGEST_LOOK_UP
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    pub segment: u32,
    pub doc: DocId,
    /// How many boosts it meets. Among complete matches this counts before the score.
    standing: u8,
    score: f32,
}

impl Match {
    pub(crate) fn standing(self) -> u8 {
        self.standing
    }

    /// For a match by its own number: greater for a spelling that is closer to what was typed.
    pub(crate) fn closeness_of_number(self) -> u32 {
        1 + (self.score / numbers::SPELLING) as u32
    }

    pub(crate) fn score(self) -> f32 {
        self.score
    }

    pub(crate) fn address(self) -> (u32, DocId) {
        (self.segment, self.doc)
    }

    pub(crate) fn new(segment: u32, doc: DocId) -> Self {
        Self { segment, doc, standing: 0, score: 0.0 }
    }
}

/// The ranking of one kind of record.
pub(crate) struct Ranking<'a> {
    pub snapshot: &'a Snapshot,
    pub segments: &'a [Segment],
    pub query: &'a Query,
    pub filter: &'a Filter,
    pub kind: Kind,
    cancelled: &'a AtomicBool,
    weights: Weights,
    totals: Totals,
    fault: Rc<OnceCell<Error>>,
}

impl<'a> Ranking<'a> {
    pub(crate) fn new(
        snapshot: &'a Snapshot,
        query: &'a Query,
        filter: &'a Filter,
        kind: Kind,
        cancelled: &'a AtomicBool,
    ) -> Self {
        let segments = &*snapshot.segments;
        let mut totals = Totals::default();
        segments.iter().for_each(|segment| totals += segment.columns.totals[kind as usize]);
        let (weights, fault) = (Weights::new(Scoring::ByPlace, totals), Rc::default());
        Self { snapshot, segments, query, filter, kind, cancelled, weights, totals, fault }
    }

    /// Whether the index has no record of this kind.
    pub(crate) fn is_empty(&self) -> bool {
        self.totals.documents == 0
    }

    /// The best `count` that have all that was typed, in order, and at least how many there are.
    pub(crate) fn best_complete(&self, count: usize) -> Result<(Vec<(Tier, Match)>, usize)> {
        let (mut best, mut at_least) = (Vec::new(), 0);
        for tier in Tier::COMPLETE {
            if best.len() >= count {
                break;
            }
            let mut matches = self.tier_without(tier, count, &best)?;
            at_least = best.len() + matches.len();
            let room = count - best.len();
            self.reward_proximity(&mut matches, room, tier)?;
            self.keep_best(&mut matches, room);
            best.extend(matches.into_iter().map(|found| (tier, found)));
        }
        Ok((best, at_least))
    }

    /// The best `count` that have only some of it, in order. `complete` are all the others.
    /// Each score is a share: a record of usual length that had every word once would score 1.
    pub(crate) fn best_partial(
        &self,
        count: usize,
        complete: &[(Tier, Match)],
        has_feedback: bool,
    ) -> Result<Vec<Match>> {
        let weights = Weights::new(Scoring::Bm25, self.totals);
        let ranking = Ranking { weights, fault: self.fault.clone(), ..*self };
        let pool = if has_feedback { count.max(FEEDBACK_POOL) } else { count };
        let mut matches = ranking.tier_without(Tier::Partial, pool + complete.len(), complete)?;
        self.keep_best(&mut matches, pool);
        if has_feedback {
            let pool = matches.len().min(FEEDBACK_POOL);
            ranking.apply_relevance_feedback(&mut matches[..pool], complete)?;
        }
        self.keep_best(&mut matches, count);
        let whole: f32 = self.query.wanted().map(|slot| ranking.rarity(slot)).sum();
        matches.iter_mut().for_each(|found| found.score /= whole.max(f32::EPSILON));
        Ok(matches)
    }

    fn tier_without(
        &self,
        tier: Tier,
        count: usize,
        taken: &[(Tier, Match)],
    ) -> Result<Vec<Match>> {
        let mut taken = Vec::from_iter(taken.iter().map(|(_, found)| found.address()));
        taken.sort_unstable();
        let mut matches = self.tier(tier, count)?;
        matches.retain(|found| taken.binary_search(&found.address()).is_err());
        Ok(matches)
    }

    /// The alternatives, each with its slot, that can match in a segment at all.
    pub(crate) fn alternatives_in(
        &self,
        segment: u32,
        tier: Tier,
    ) -> Vec<(usize, &'a Alternative)> {
        let occurs = |step: &Step| {
            [Zone::Head, Zone::Body]
                .into_iter()
                .any(|zone| !self.entries(step, segment, zone).is_empty())
        };
        let all = self
            .query
            .slots
            .iter()
            .enumerate()
            .flat_map(|(at, slot)| slot.alternatives.iter().map(move |other| (at, other)));
        all.filter(|(_, other)| {
            (tier.has_typos() || !other.form.is_guess()) && other.steps.iter().all(occurs)
        })
        .collect()
    }

    /// Sorts, and keeps the first `count`. Dates are read only for those that can be among them.
    fn keep_best(&self, matches: &mut Vec<Match>, count: usize) {
        let merit = |found: &Match| Reverse((found.standing, found.score.to_bits()));
        if matches.len() > count {
            let bar = merit(matches.select_nth_unstable_by_key(count - 1, merit).1);
            matches.retain(|found| merit(found) <= bar);
        }
        let recency = |found: &Match| {
            Reverse(self.segments[found.segment as usize].columns.recency(found.doc))
        };
        let mut ranked: Vec<_> =
            matches.drain(..).map(|found| ((merit(&found), recency(&found)), found)).collect();
        if ranked.len() > count {
            ranked.select_nth_unstable_by_key(count, |(rank, _)| *rank);
            ranked.truncate(count);
        }
        ranked.sort_unstable_by_key(|(rank, _)| *rank);
        matches.extend(ranked.into_iter().map(|(_, found)| found));
    }

    /// Empty if the dictionary cannot be read, after which [`Self::check`] fails.
    fn entries<'s>(&self, step: &'s Step, segment: u32, zone: Zone) -> &'s [Entry] {
        let place = (self.kind, zone);
        step.expansion
            .entries(&step.pattern, self.segments, segment as usize, place)
            .unwrap_or_else(|error| {
                self.fault.get_or_init(|| error);
                &[]
            })
    }

    /// At most how many records of this kind have `step`.
    fn frequency(&self, step: &'a Step) -> u64 {
        let in_zone = |zone| -> u64 {
            let entries = (0..self.segments.len() as u32)
                .flat_map(|segment| self.entries(step, segment, zone));
            entries.map(|entry| u64::from(entry.info.doc_freq)).sum()
        };
        let (head, body) = (in_zone(Zone::Head), in_zone(Zone::Body));
        // A word of the title is usually in the body too.
        head.max(body) + head.min(body).div_ceil(4)
    }

    /// About how many records fill `slot` with its forms up to `loosest`.
    fn slot_frequency(&self, slot: &'a Slot, loosest: Form) -> u64 {
        let alternatives =
            slot.alternatives.iter().filter(|alternative| alternative.form <= loosest);
        let rarest_step = |steps: &'a [Step]| {
            steps.iter().try_fold(u64::MAX, |least, step| {
                Some(least.min(self.frequency(step))).filter(|least| *least > 0)
            })
        };
        alternatives
            .filter_map(|alternative| {
                Some(rarest_step(&alternative.steps)? / alternative.steps.len().pow(3) as u64 + 1)
            })
            .sum()
    }

    /// One rarity for all of a slot's forms, so that a rare misspelling cannot outrank the word.
    fn rarity(&self, slot: &'a Slot) -> f32 {
        let frequency = [Form::SAME_WORD, Form::SURE, Form::LOOSEST]
            .into_iter()
            .map(|loosest| self.slot_frequency(slot, loosest))
            .find(|frequency| *frequency > 0);
        self.weights.rarity(frequency.unwrap_or(0), self.totals.documents)
    }

    /// Fails once the search has been cancelled, or may have missed something.
    pub(crate) fn check(&self) -> Result<()> {
        match self.fault.get() {
            Some(fault) => Err(fault.clone()),
            None if self.cancelled.load(Ordering::Relaxed) => Err(Error::Cancelled),
            None => Ok(()),
        }
    }
}
