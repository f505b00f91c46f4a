//! The matches of each tier, scored but not yet sorted.

use omnisearch_core::Format;
use tantivy::DocId;

use super::weights::Cell;
use super::{Match, Ranking, Tier, postings};
use crate::error::Result;
use crate::query::{Favour, Form, Need, Pattern, Slot, Step};
use crate::schema::{EVERY_RECORD, Zone};

/// What one step closer in the spelling of a number is worth: more than any words.
const SPELLING: f32 = 1000.0;
/// In a description, a format or project is one more clue and no longer decides.
const FAVOUR_BOOST: f32 = 1.3;

/// The candidates of one segment, as columns.
#[derive(Default)]
struct Candidates {
    docs: Vec<DocId>,
    scores: Vec<f32>,
    standings: Vec<u8>,
}

impl Candidates {
    fn with_room(room: usize) -> Self {
        Self {
            docs: Vec::with_capacity(room),
            scores: Vec::with_capacity(room),
            standings: Vec::with_capacity(room),
        }
    }

    fn push(&mut self, doc: DocId, score: f32, standing: u8) {
        self.docs.push(doc);
        self.scores.push(score);
        self.standings.push(standing);
    }

    fn rows(&self) -> impl Iterator<Item = (DocId, f32, u8)> {
        self.docs
            .iter()
            .zip(&self.scores)
            .zip(&self.standings)
            .map(|((doc, score), standing)| (*doc, *score, *standing))
    }
}

/// A slot, with what was worked out about it for this kind of record.
struct Part<'a> {
    slot: &'a Slot,
    rarity: f32,
}

impl<'a> Ranking<'a> {
    pub(super) fn tier(&self, tier: Tier) -> Result<Vec<Match>> {
        let query = self.query;
        let has_typos = || {
            query
                .wanted()
                .flat_map(|slot| &slot.alternatives)
                .any(|other| other.form == Form::Typo && self.frequency(&other.steps[0]) > 0)
        };
        let applies = match tier {
            Tier::OwnNumber | Tier::NumberBegun => !query.numbers.is_empty(),
            Tier::Full => query
                .wanted()
                .all(|slot| slot.names_project() || self.slot_frequency(slot, Form::Loose) > 0),
            Tier::FullWithTypos => has_typos(),
            Tier::Partial => query.wanted().count() > 2,
        };
        if !applies || query.slots.is_empty() {
            return Ok(Vec::new());
        }
        let typos = tier.has_typos();
        let mut parts: Vec<_> =
            query.slots.iter().map(|slot| Part { slot, rarity: self.rarity(slot) }).collect();
        // Whatever must be in the text leads, rarest first.
        let loosest = if typos { Form::Typo } else { Form::Loose };
        parts.sort_by_cached_key(|Part { slot, .. }| {
            (!slot.is_text(), self.slot_frequency(slot, loosest))
        });
        let text = parts.iter().take_while(|part| part.slot.is_text()).count();

        let mut matches = Vec::new();
        for segment in 0..self.segments.len() as u32 {
            let (mut found, led) = match tier {
                Tier::OwnNumber | Tier::NumberBegun => (self.numbered(segment, tier)?, 0),
                Tier::Full | Tier::FullWithTypos => {
                    (self.any_of(&parts[..text.min(1)], segment, typos)?, text.min(1))
                }
                Tier::Partial => (self.any_of(&parts[..text], segment, typos)?, text),
            };
            for (at, part) in parts.iter().enumerate() {
                let is_needed = match tier {
                    Tier::Full | Tier::FullWithTypos => part.slot.need != Need::Optional,
                    _ => part.slot.need == Need::Quoted,
                };
                if !found.docs.is_empty() && (at >= led || is_needed && tier == Tier::Partial) {
                    found = self.narrow(&found, part, segment, typos, is_needed, at >= led)?;
                }
            }
            matches.extend(found.rows().map(|(doc, score, standing)| Match {
                segment,
                doc,
                standing,
                score,
            }));
        }
        Ok(matches)
    }

    /// Documents with any of `parts`. In a look-up, more of them is always better.
    fn any_of(&self, parts: &[Part<'a>], segment: u32, typos: bool) -> Result<Candidates> {
        let lengths = &self.segments[segment as usize].columns.lengths;
        let step = u8::from(self.weights.is_look_up());
        let mut all = Candidates::default();
        for part in parts {
            let (docs, cells) = self.fill(part.slot, segment, typos)?;
            let mut united = Candidates::with_room(all.docs.len() + docs.len());
            let mut earlier = all.rows().peekable();
            for (doc, cell) in docs.into_iter().zip(cells) {
                while let Some((other, score, standing)) = earlier.next_if(|row| row.0 < doc) {
                    united.push(other, score, standing);
                }
                let (_, score, standing) = earlier.next_if(|row| row.0 == doc).unwrap_or_default();
                // Being an RFI does not depend on length, so "RFIs" lists the newest first.
                let lengths =
                    if part.slot.favour.is_some() { [0, 0] } else { lengths[doc as usize] };
                united.push(
                    doc,
                    score + part.rarity * self.weights.score(cell, lengths),
                    standing + step,
                );
            }
            earlier.for_each(|(doc, score, standing)| united.push(doc, score, standing));
            all = united;
        }
        Ok(all)
    }

    /// Scores one more slot, and drops the candidates that lack it if it `is_needed`.
    fn narrow(
        &self,
        found: &Candidates,
        part: &Part<'a>,
        segment: u32,
        typos: bool,
        is_needed: bool,
        scores: bool,
    ) -> Result<Candidates> {
        let columns = &self.segments[segment as usize].columns;
        let cells = self.fill_within(part.slot, segment, typos, &found.docs)?;
        let mut kept = Candidates::with_room(found.docs.len());
        for ((doc, mut score, mut standing), cell) in found.rows().zip(cells) {
            let in_text = cell.head > 0 || cell.body > 0;
            let is_favoured = part
                .slot
                .favour
                .as_ref()
                .is_some_and(|favour| self.is_favoured(favour, segment, doc, cell));
            if is_needed && !in_text && !is_favoured {
                continue;
            }
            if in_text && scores {
                score += part.rarity * self.weights.score(cell, columns.lengths[doc as usize]);
            }
            // A project's name among the words is met as well by the text as by the project.
            if is_favoured || in_text && part.slot.need == Need::Wanted && part.slot.names_project()
            {
                if self.weights.is_look_up() { standing += 1 } else { score *= FAVOUR_BOOST }
            }
            kept.push(doc, score, standing);
        }
        Ok(kept)
    }

    /// A record whose title has the word is what was meant too: "submittal schedule".
    fn is_favoured(&self, favour: &Favour, segment: u32, doc: DocId, cell: Cell) -> bool {
        let columns = &self.segments[segment as usize].columns;
        cell.head == u8::MAX
            || match favour {
                Favour::Format(format) => columns.traits(doc).has_format(*format),
                Favour::Status(status) => columns.traits(doc).status() == *status,
                Favour::Projects(projects) => projects.contains(&columns.project(doc)),
            }
    }

    fn numbered(&self, segment: u32, tier: Tier) -> Result<Candidates> {
        let columns = &self.segments[segment as usize].columns;
        let mut scores = std::collections::BTreeMap::<DocId, f32>::new();
        for number in &self.query.numbers {
            let steps = if tier == Tier::OwnNumber {
                &number.spellings[..]
            } else {
                number.beginning.as_slice()
            };
            for (rank, step) in steps.iter().enumerate() {
                for doc in self.having(step, segment)? {
                    let traits = columns.traits(doc);
                    if number.format.is_none_or(|format| traits.has_format(format)) {
                        // Of bare numbers, people quote RFIs' the most.
                        let score = SPELLING * (8 - rank) as f32
                            + if traits.has_format(Format::Rfi) { SPELLING / 2.0 } else { 0.0 };
                        scores
                            .entry(doc)
                            .and_modify(|best| *best = best.max(score))
                            .or_insert(score);
                    }
                }
            }
        }
        let mut found = Candidates::default();
        scores.into_iter().for_each(|(doc, score)| found.push(doc, score, 0));
        Ok(found)
    }

    pub(super) fn every_record(&self) -> Result<Vec<Match>> {
        let every = Step::new(Pattern::Exact(EVERY_RECORD.to_owned()));
        let mut matches = Vec::new();
        for segment in 0..self.segments.len() as u32 {
            let docs = self.having(&every, segment)?;
            matches.extend(docs.into_iter().map(|doc| Match {
                segment,
                doc,
                standing: 0,
                score: 0.0,
            }));
        }
        Ok(matches)
    }

    fn having(&self, step: &Step, segment: u32) -> Result<Vec<DocId>> {
        let mut docs = Vec::new();
        for entry in self.entries(step, segment, Zone::Head) {
            self.check_cancelled()?;
            let passes = self.filter.test(self.segments, segment, self.kind);
            postings::scan(&self.segments[segment as usize], entry, |doc, _| {
                docs.extend(passes(doc).then_some(doc))
            })?;
        }
        Ok(docs)
    }
}
