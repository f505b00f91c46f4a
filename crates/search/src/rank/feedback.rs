//! Pseudo-relevance feedback.
//!
//! A query's best matches show what other words go with its subject. Those words reorder the best
//! of the partial matches. They never add a match or take one away, and never displace the first
//! few, among which is most likely the one record that someone is describing.

use std::collections::HashMap;

use super::shortlist::Shortlist;
use super::{Match, Ranking, Tier};
use crate::analysis::{Atoms, Class};
use crate::error::Result;
use crate::index::stored;
use crate::query::{Query, Slot, is_filler};

const EXAMPLES: usize = 5;
const EXPANSION_TERMS: usize = 12;
/// The most that feedback adds, as a share of the best score.
const SHARE: f32 = 0.25;
/// How many of the best keep their places.
const LEADERS: usize = 3;
/// How much of each example is read.
const EXAMPLE_BYTES: usize = 2000;

impl Ranking<'_> {
    /// `pool` is sorted, best first. Only scores rise, so the pool stays ahead of the rest. The
    /// `complete` matches are the best examples, where there are any.
    pub(super) fn apply_relevance_feedback(
        &self,
        pool: &mut [Match],
        complete: &[(Tier, Match)],
    ) -> Result<()> {
        let Some(best) = pool.first().map(|best| best.score).filter(|_| pool.len() > EXAMPLES)
        else {
            return Ok(());
        };
        let leaders = Vec::from_iter(pool[..LEADERS].iter().map(|found| found.address()));
        let complete = complete.iter().map(|(_, found)| (found, 1.0));
        let partial = pool.iter().map(|found| (found, (found.score / best).powi(2)));
        let mut weights = HashMap::<String, f32>::new();
        for (example, weight) in complete.chain(partial).take(EXAMPLES) {
            let words = self.words_of(example)?;
            let each = weight / words.len() as f32;
            words.into_iter().for_each(|word| *weights.entry(word).or_default() += each);
        }
        let mut weights = Vec::from_iter(weights);
        weights.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let frequent = weights.into_iter().take(3 * EXPANSION_TERMS);
        let (slots, weights): (Vec<_>, Vec<_>) =
            frequent.map(|(word, weight)| (Slot::for_word(&word), weight)).unzip();
        let related = Query { slots, numbers: Vec::new() };
        let ranking = Ranking {
            query: &related,
            weights: self.weights.clone(),
            fault: self.fault.clone(),
            ..*self
        };
        let mut expansion: Vec<_> = related
            .slots
            .iter()
            .zip(weights)
            .map(|(slot, weight)| (slot, weight * ranking.rarity(slot)))
            .collect();
        expansion.sort_by(|a, b| b.1.total_cmp(&a.1));
        expansion.truncate(EXPANSION_TERMS);

        pool.sort_unstable_by_key(|found| (found.segment, found.doc));
        let mut similarities = Vec::with_capacity(pool.len());
        for group in pool.chunk_by(|a, b| a.segment == b.segment) {
            let segment = group[0].segment;
            let docs = Vec::from_iter(group.iter().map(|found| found.doc));
            let here = &self.segments[segment as usize];
            let mut sums = vec![0.0; docs.len()];
            let list = Shortlist::new(here, docs);
            for (slot, weight) in &expansion {
                let cells =
                    ranking.cells(&ranking.ways(slot, segment, false, Some(&list))?, &list)?;
                for ((sum, cell), doc) in sums.iter_mut().zip(cells).zip(&list.docs) {
                    *sum += weight * self.weights.score(cell, here.columns.lengths[*doc as usize]);
                }
            }
            similarities.extend(sums);
        }
        let closest = similarities.iter().copied().fold(f32::EPSILON, f32::max);
        for (found, similarity) in pool.iter_mut().zip(similarities) {
            let share = if leaders.contains(&found.address()) { 1.0 } else { similarity / closest };
            found.score += SHARE * best * share;
        }
        Ok(())
    }

    fn words_of(&self, found: &Match) -> Result<Vec<String>> {
        let bytes = self.snapshot.stored(found.segment, found.doc)?;
        let (record, parts) = stored::decode(&bytes)?;
        let mut words = Vec::new();
        let mut room = EXAMPLE_BYTES;
        for text in [record.title.as_str()].into_iter().chain(parts.iter().map(|part| part.text()))
        {
            let text = &text[..text.floor_char_boundary(room)];
            let atoms = Atoms::new(text);
            let content = (0..atoms.len()).filter(|at| {
                atoms.is(*at, Class::Word)
                    && atoms.text(*at).len() > 2
                    && !is_filler(atoms.text(*at), true)
            });
            words.extend(content.map(|at| atoms.term(at).into_owned()));
            room -= text.len();
        }
        Ok(words)
    }
}
