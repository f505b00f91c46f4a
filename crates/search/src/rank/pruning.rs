//! Which documents of a segment are worth scoring. Whatever is left out here could not have been
//! among the best `count`, so pruning never changes a result.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tantivy::DocId;

use super::Ranking;
use super::matching::Way;
use super::shortlist::Shortlist;
use super::tiers::Part;
use crate::error::Result;
use crate::index::schema::Zone;
use crate::query::Need;

/// Fewer documents than this are quicker to score once than to score, prune and score again.
const WORTH_PRUNING: usize = 128;
/// Two scores this close can become equal when they are weighed, and then the newer record wins.
const ROUNDING: f32 = 1e-5;

impl<'a> Ranking<'a> {
    /// For the full matches of one word. Titles come first, and set a bar that most bodies cannot reach.
    /// Reorders `ways`.
    pub(super) fn contenders_for_one(
        &self,
        ways: &mut [Way],
        segment: u32,
        count: usize,
    ) -> Result<Vec<DocId>> {
        let here = &self.segments[segment as usize];
        ways.sort_by_key(|way| (way.zone == Zone::Body, !way.counts, u8::MAX - way.weight));
        let mut read = ways.partition_point(|way| way.zone == Zone::Head);
        loop {
            let (leading, rest) = ways.split_at(read);
            let docs = self.sift(leading, &[], segment, false)?;
            if rest.is_empty() && docs.len() < WORTH_PRUNING {
                return Ok(docs);
            }
            let list = Shortlist::new(here, docs);
            let cells = self.cells(leading, &list)?.into_iter().zip(&list.docs);
            let least: Vec<_> = cells
                .map(|(cell, doc)| self.weights.score(cell, here.columns.lengths[*doc as usize]))
                .collect();
            let mut bar = Bar::new(count);
            least.iter().for_each(|least| bar.raise(*least));
            let bar = bar.height();
            let can_reach = |way: &Way| self.weights.most_from_body(way.weight).0 >= bar;
            let Some(last) = rest.iter().rposition(can_reach) else {
                let heaviest = rest.iter().map(|way| way.weight).max();
                let gain =
                    heaviest.map_or(ROUNDING, |weight| self.weights.most_from_body(weight).1);
                let scored = list.docs.into_iter().zip(least);
                return Ok(scored
                    .filter(|(_, least)| least + gain >= bar)
                    .map(|it| it.0)
                    .collect());
            };
            // Counts add up, so the ways that count are read together.
            read += rest.partition_point(|way| way.counts).max(last + 1);
        }
    }

    /// The documents with some of `parts`, given with their ways, and with all that are quoted.
    pub(super) fn contenders_for_some(
        &self,
        parts: &[(&Part, Vec<Way>)],
        others: &[Part<'a>],
        segment: u32,
        count: Option<usize>,
    ) -> Result<Vec<DocId>> {
        let mut quoted = parts.iter().filter(|(part, _)| part.slot.need == Need::Quoted).peekable();
        if let Some(count) = count.filter(|_| quoted.peek().is_none()) {
            let ways = |part: &Part<'a>| self.ways(part.slot, segment, true, None);
            let optional = others.iter().map(|part| Ok((part, ways(part)?)));
            let optional = optional.collect::<Result<Vec<_>>>()?;
            return self.contenders_by_score(parts, &optional, segment, count);
        }
        let mut docs = match quoted.next() {
            Some((_, ways)) => self.holders(ways, segment)?,
            None => self.holders(parts.iter().flat_map(|(_, ways)| ways), segment)?,
        };
        for (_, ways) in quoted {
            docs.intersect(&self.holders(ways, segment)?);
        }
        Ok(self.passing(docs, segment))
    }
}

/// The score that it takes to be among the best `count` of those seen so far.
pub(super) struct Bar {
    /// The bits of a positive float are in the same order as its value.
    best: BinaryHeap<Reverse<u32>>,
    count: usize,
}

impl Bar {
    pub(super) fn new(count: usize) -> Self {
        Self { best: BinaryHeap::new(), count }
    }

    #[inline]
    pub(super) fn raise(&mut self, score: f32) {
        let score = Reverse(score.to_bits());
        if self.best.len() < self.count {
            self.best.push(score);
        } else if let Some(mut worst) = self.best.peek_mut().filter(|worst| score < **worst) {
            *worst = score;
        }
    }

    /// 0 until there are `count`.
    pub(super) fn height(&self) -> f32 {
        let worst = self.best.peek().filter(|_| self.best.len() == self.count);
        worst.map_or(0.0, |worst| f32::from_bits(worst.0))
    }
}
