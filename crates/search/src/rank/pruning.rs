//! Which documents of a segment are worth scoring. Whatever is left out here could not have been
//! among the best `count`, so pruning never changes a result.

use tantivy::DocId;

use super::Ranking;
use super::matching::Way;
use super::shortlist::Shortlist;
use super::tiers::Part;
use crate::error::Result;
use crate::index::bits::Bits;
use crate::index::schema::Zone;
use crate::query::{Alternative, Form, Need};

impl<'a> Ranking<'a> {
    /// For a query of one word. Titles come first, and set a bar that most bodies cannot reach.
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
            let docs = self.passing(self.holders(leading, segment)?, segment);
            let Some(heaviest) = rest.iter().map(|way| way.weight).max() else { return Ok(docs) };
            let list = Shortlist::new(here, docs);
            let cells = self.cells(leading, &list)?.into_iter().zip(&list.docs);
            let least: Vec<_> = cells
                .map(|(cell, doc)| self.weights.score(cell, here.columns.lengths[*doc as usize]))
                .collect();
            let bar = nth_best(&least, count);
            let can_reach = |way: &Way| self.weights.most_from_body(way.weight).0 >= bar;
            let Some(last) = rest.iter().rposition(can_reach) else {
                let gain = self.weights.most_from_body(heaviest).1;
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

    /// The documents with some of `parts`, given with their ways. In a look-up more of them is
    /// always better, except that each boost among the `others` can make up for one.
    pub(super) fn contenders_for_some(
        &self,
        parts: &mut [(&Part, Vec<Way>)],
        others: &[Part],
        segment: u32,
        count: Option<usize>,
    ) -> Result<Vec<DocId>> {
        let none = || Bits::none(self.segments[segment as usize].size());
        let levels = if self.weights.is_look_up() && count.is_some() { parts.len() } else { 1 };
        // The documents with more than 0, 1, 2… parts.
        let mut more_than = vec![none(); levels];
        let mut quoted = Vec::new();
        for (part, ways) in &*parts {
            let holders = self.holders(ways, segment)?;
            for level in (0..levels).rev() {
                let (lower, own) = more_than.split_at_mut(level);
                own[0].add_shared(lower.last().unwrap_or(&holders), &holders);
            }
            quoted.extend((part.slot.need == Need::Quoted).then_some(holders));
        }
        let at_level = |level: usize| {
            let mut bits = more_than[level].clone();
            quoted.iter().for_each(|holders| bits.intersect(holders));
            self.passing(bits, segment)
        };
        let Some(count) = count else { return Ok(at_level(0)) };
        let boosts = others.iter().filter(|part| part.slot.boost.is_some()).count();
        for level in (1 + boosts..levels).rev() {
            let docs = at_level(level);
            if docs.len() >= count {
                return Ok(if boosts == 0 { docs } else { at_level(level - boosts) });
            }
        }
        // Proximity also rewards the first word of a phrase whose rest is missing.
        let is_phrase = |other: &Alternative| other.form == Form::Exact && other.steps.len() > 1;
        let is_plain = parts.iter().all(|(part, _)| {
            part.slot.boost.is_none() && !part.slot.alternatives.iter().any(is_phrase)
        });
        if levels < 2 || !is_plain || !others.is_empty() || !quoted.is_empty() {
            return Ok(at_level(0));
        }
        // The rest of the page has one word each, and is ranked as if only that had been typed.
        let mut docs = at_level(1);
        for (_, ways) in parts {
            docs.extend(self.contenders_for_one(ways, segment, count)?);
        }
        docs.sort();
        docs.dedup();
        Ok(docs)
    }
}

/// 0 if there are fewer than `count`.
fn nth_best(scores: &[f32], count: usize) -> f32 {
    let mut best = std::collections::BinaryHeap::new();
    for score in scores.iter().map(|score| std::cmp::Reverse(score.to_bits())) {
        if best.len() < count {
            best.push(score);
        } else if let Some(mut worst) = best.peek_mut().filter(|worst| score < **worst) {
            *worst = score;
        }
    }
    best.peek().filter(|_| best.len() == count).map_or(0.0, |worst| f32::from_bits(worst.0))
}
