//! Records whose own number was typed.

use std::collections::BTreeMap;

use omnisearch_core::Format;
use tantivy::DocId;

use super::{Match, Ranking, Tier};
use crate::error::Result;
use crate::index::schema::Zone;

/// What one step closer in the spelling of a number is worth: more than any words.
pub(super) const SPELLING: f32 = 1000.0;

impl Ranking<'_> {
    /// In order of document.
    pub(super) fn numbered(&self, segment: u32, tier: Tier) -> Result<Vec<Match>> {
        let columns = &self.segments[segment as usize].columns;
        let mut scores = BTreeMap::<DocId, f32>::new();
        for number in &self.query.numbers {
            let steps = if tier == Tier::OwnNumber {
                &number.spellings[..]
            } else {
                number.beginning.as_slice()
            };
            for (rank, step) in steps.iter().enumerate() {
                for doc in
                    self.passing_with_any(self.entries(step, segment, Zone::Head), segment)?
                {
                    let traits = columns.traits(doc);
                    if number.format.is_none_or(|format| traits.has_format(format)) {
                        // Of bare numbers, people quote RFIs' the most.
                        let score = SPELLING * (8 - rank) as f32
                            + if traits.has_format(Format::Rfi) { SPELLING / 2.0 } else { 0.0 };
                        let best = scores.entry(doc).or_default();
                        *best = best.max(score);
                    }
                }
            }
        }
        Ok(scores
            .into_iter()
            .map(|(doc, score)| Match { score, ..Match::new(segment, doc) })
            .collect())
    }
}
