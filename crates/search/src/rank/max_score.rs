//! The best partial matches by BM25, without scoring every record that has a common word.
//!
//! This is MaxScore, a word at a time. The rarest words are read in full. Once all the others
//! together could not lift a new record among the best, they are looked up only in the contenders.

use std::cell::RefCell;

use tantivy::DocId;

use super::Ranking;
use super::matching::Way;
use super::pruning::nth_best;
use super::shortlist::Shortlist;
use super::tiers::{BOOST_FACTOR, Part};
use super::weights::Cell;
use crate::error::Result;
use crate::index::bits::Bits;

/// The scores are summed again in another order, which can round differently.
const MARGIN: f32 = 1.001;

thread_local! {
    /// Empty between searches. Clearing what was used is much quicker than making it anew.
    static SPARE: RefCell<Sheet> = RefCell::default();
}

/// For each document of a segment: its score so far, and how it fills the part that is being read.
#[derive(Default)]
struct Sheet {
    scores: Vec<f32>,
    cells: Vec<Cell>,
}

impl Ranking<'_> {
    /// At least the `count` documents with the highest scores, in order of document. `parts` come
    /// rarest first, and the `others` can only add to a score.
    pub(super) fn contenders_by_score(
        &self,
        parts: &[(&Part, Vec<Way>)],
        others: &[Part],
        segment: u32,
        count: usize,
    ) -> Result<Vec<DocId>> {
        let here = &self.segments[segment as usize];
        let score = |part: &Part, cell, doc: DocId| {
            part.rarity * self.weights.score(cell, here.columns.lengths[doc as usize])
        };
        let ceiling = |(part, ways): &(&Part, Vec<Way>)| {
            part.rarity * self.weights.ceiling(ways.iter().map(|way| way.weight).max().unwrap_or(0))
        };
        let extra: f32 =
            others.iter().map(|part| part.rarity * self.weights.ceiling(u8::MAX)).sum();
        let boosts = others.iter().filter(|part| part.slot.boost.is_some()).count();
        let factor = MARGIN * BOOST_FACTOR.powi(boosts as i32);
        // The least that a document must have from the first `read` parts, to reach `bar` in the end.
        let needed = |bar: f32, read: usize| {
            bar / factor - extra - parts[read..].iter().map(ceiling).sum::<f32>()
        };

        let Sheet { mut scores, mut cells } = SPARE.take();
        scores.resize(scores.len().max(here.size()), 0.0);
        cells.resize(scores.len(), Cell::default());
        let mut scored = Bits::none(here.size());
        let (mut holders, mut leaders) = (Vec::new(), Vec::<DocId>::new());
        let (mut bar, mut read) = (0.0, 0);
        while let Some((part, ways)) = parts.get(read).filter(|_| needed(bar, read) <= 0.0) {
            for way in ways {
                self.each_holder(way, segment, |doc, times| {
                    let cell = &mut cells[doc as usize];
                    if !cell.is_filled() {
                        holders.push(doc);
                    }
                    way.fill(cell, times);
                })?;
            }
            holders.retain(|doc| {
                scored.insert(*doc);
                let own = &mut scores[*doc as usize];
                let was_leader = *own > 0.0 && *own >= bar;
                *own += score(part, std::mem::take(&mut cells[*doc as usize]), *doc);
                *own >= bar && !was_leader
            });
            self.keep_passing(&mut holders, segment);
            leaders.append(&mut holders);
            bar = nth_best(leaders.iter().map(|doc| scores[*doc as usize]), count);
            leaders.retain(|doc| scores[*doc as usize] >= bar);
            read += 1;
        }

        let (scored, least) = (scored.members(), needed(bar, read));
        let mut docs =
            Vec::from_iter(scored.iter().copied().filter(|doc| scores[*doc as usize] >= least));
        self.keep_passing(&mut docs, segment);
        for (part, ways) in &parts[read..] {
            let list = Shortlist::new(here, docs);
            for (cell, doc) in self.cells(ways, &list)?.into_iter().zip(&list.docs) {
                scores[*doc as usize] += score(part, cell, *doc);
            }
            docs = list.docs;
            read += 1;
            let least = needed(nth_best(docs.iter().map(|doc| scores[*doc as usize]), count), read);
            docs.retain(|doc| scores[*doc as usize] >= least);
        }
        scored.into_iter().for_each(|doc| scores[doc as usize] = 0.0);
        SPARE.set(Sheet { scores, cells });
        Ok(docs)
    }
}
