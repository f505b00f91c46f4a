//! The best partial matches by BM25, without scoring every record that has a common word.
//!
//! This is MaxScore, over windows of documents small enough for their scores to stay in the
//! processor's cache. The best of the earlier windows set a bar. Common words that together could
//! not lift a record to it are looked up only in the records that the rarer words have found.

use tantivy::DocId;

use super::Ranking;
use super::cursor::Cursor;
use super::matching::Way;
use super::pruning::Bar;
use super::tiers::{BOOST_FACTOR, Part};
use super::windows::{Score, Sheet, Word, windows};
use crate::error::Result;
use crate::query::Boost;

/// The scores are summed again in another order, which can round differently.
const MARGIN: f32 = 1.001;

/// The most that boosts can multiply a score by.
#[derive(Clone, Copy)]
struct Lift {
    with_optional_word: f32,
    /// A format, a status or a project is met without the word for it.
    without: f32,
}

impl Lift {
    fn of(optional: &[(&Part, Vec<Way>)]) -> Self {
        let boosts = || optional.iter().filter_map(|(part, _)| part.slot.boost.as_ref());
        let factor = |count: usize| MARGIN * BOOST_FACTOR.powi(count as i32);
        let without = factor(boosts().filter(|boost| **boost != Boost::Text).count());
        Self { with_optional_word: factor(boosts().count()), without }
    }

    /// The most that `score` can become, if the words that are still unread add up to `unread`.
    #[inline]
    fn reach(self, score: Score, unread: f32) -> f32 {
        let factor = if score.optional > 0.0 { self.with_optional_word } else { self.without };
        (score.wanted + score.optional + unread) * factor
    }
}

impl Ranking<'_> {
    /// At least the `count` documents with the highest scores, in order of document. Each has one
    /// of `parts`, and the `optional` ones can only add to its score.
    pub(super) fn contenders_by_score(
        &self,
        parts: &[(&Part, Vec<Way>)],
        optional: &[(&Part, Vec<Way>)],
        segment: u32,
        count: usize,
    ) -> Result<Vec<DocId>> {
        let here = &self.segments[segment as usize];
        let lift = Lift::of(optional);
        let mut optional = self.words(optional, segment)?;
        let mut words = self.words(parts, segment)?;
        let from = |at: usize| words[at..].iter().map(|word| word.ceiling).sum::<f32>();
        let unread = Vec::from_iter((0..=words.len()).map(from));

        let mut sheet = Sheet::new(&self.weights, &here.columns.lengths, self.visible(segment));
        let (mut bar, mut contenders) = (Bar::new(count), Vec::new());
        for window in windows(here.size() as DocId) {
            self.check()?;
            let least = bar.height();
            let can_reach = |unread: &f32| lift.reach(Score::default(), *unread) >= least;
            let needed = unread[..words.len()].partition_point(can_reach);
            for word in &mut optional {
                sheet.add_to_all(word, &window, |score| &mut score.optional);
            }
            for word in &mut words[..needed] {
                sheet.add_to_all(word, &window, |score| &mut score.wanted);
            }
            let scored = sheet.scored(&window);
            let mut docs = scored.clone();
            sheet.keep(&mut docs, |score| lift.reach(score, unread[needed]) >= least);
            self.keep_passing(&mut docs, segment);
            for (word, unread) in words.iter_mut().zip(&unread[1..]).skip(needed) {
                sheet.add_to_some(word, &window, &docs);
                sheet.keep(&mut docs, |score| lift.reach(score, *unread) >= least);
            }
            sheet.keep(&mut docs, |score| score.wanted > 0.0);
            for doc in docs {
                let score = sheet.score(doc);
                bar.raise(score.wanted + score.optional);
                contenders.push((doc, lift.reach(score, 0.0)));
            }
            sheet.clear(&scored);
        }
        contenders.retain(|(_, reach)| *reach >= bar.height());
        Ok(contenders.into_iter().map(|(doc, _)| doc).collect())
    }

    /// Those that can add the most come first.
    fn words<'w>(&self, parts: &'w [(&Part, Vec<Way>)], segment: u32) -> Result<Vec<Word<'w>>> {
        let mut words = Vec::new();
        for (part, ways) in parts {
            self.check()?;
            let Some(heaviest) = ways.iter().map(|way| way.weight).max() else { continue };
            let cursor = Cursor::open(&self.segments[segment as usize], ways)?;
            let ceiling = part.rarity * self.weights.ceiling(heaviest);
            words.push(Word { cursor, rarity: part.rarity, ceiling });
        }
        words.sort_by(|a, b| b.ceiling.total_cmp(&a.ceiling));
        Ok(words)
    }
}
