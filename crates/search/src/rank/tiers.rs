//! The matches of each tier, scored but not yet sorted.

use tantivy::DocId;

use super::matching::Way;
use super::shortlist::Shortlist;
use super::weights::Cell;
use super::{Match, Ranking, Tier};
use crate::error::Result;
use crate::query::{Boost, Form, Need, Slot};

/// Among partial matches, each boost multiplies the score by this instead of deciding the order.
pub(super) const BOOST_FACTOR: f32 = 1.3;

/// A slot, with what was worked out about it for this kind of record.
pub(super) struct Part<'a> {
    pub slot: &'a Slot,
    pub rarity: f32,
}

/// The matches so far in one segment, and their documents.
struct Candidates<'a> {
    segment: u32,
    matches: Vec<Match>,
    list: Shortlist<'a>,
}

impl<'a> Ranking<'a> {
    /// At least the best `count`, and all that proximity could lift among them.
    pub(super) fn tier(&self, tier: Tier, count: usize) -> Result<Vec<Match>> {
        let mut matches = Vec::new();
        if self.applies(tier) {
            let parts = self.parts(tier);
            for segment in 0..self.segments.len() as u32 {
                let found = self.in_segment(tier, &parts, segment, Some(count))?;
                if matches.is_empty() { matches = found } else { matches.extend(found) }
            }
        }
        Ok(matches)
    }

    /// For each segment, every document of the tier, in order.
    pub(super) fn whole_tier(&self, tier: Tier) -> Result<Vec<Vec<DocId>>> {
        let parts = self.parts(tier);
        let docs = |segment| {
            Ok(self
                .in_segment(tier, &parts, segment, None)?
                .iter()
                .map(|found| found.doc)
                .collect())
        };
        (0..self.segments.len() as u32).map(docs).collect()
    }

    /// False if the tier can have no match.
    pub(crate) fn applies(&self, tier: Tier) -> bool {
        let query = self.query;
        let has_typos = || {
            query
                .wanted()
                .flat_map(|slot| &slot.alternatives)
                .any(|other| other.form.is_guess() && self.frequency(&other.steps[0]) > 0)
        };
        let applies = match tier {
            Tier::OwnNumber | Tier::NumberBegun => !query.numbers.is_empty(),
            Tier::Full => query
                .wanted()
                .all(|slot| slot.names_project() || self.slot_frequency(slot, Form::SURE) > 0),
            Tier::FullWithTypos => has_typos(),
            Tier::Partial => {
                let occurs = |slot| self.slot_frequency(slot, Form::LOOSEST) > 0;
                query.wanted().count() > 1
                    && !self.filter.conditions.needs_every_word
                    && query.wanted().any(occurs)
            }
            Tier::Meaning => false,
        };
        applies && !query.slots.is_empty() && !self.is_empty()
    }

    fn parts(&self, tier: Tier) -> Vec<Part<'a>> {
        let typos = tier.has_typos();
        let mut parts: Vec<_> =
            self.query.slots.iter().map(|slot| Part { slot, rarity: self.rarity(slot) }).collect();
        // Whatever must be in the text leads, rarest first.
        let loosest = if typos { Form::LOOSEST } else { Form::SURE };
        parts.sort_by_cached_key(|Part { slot, .. }| {
            (!slot.is_text(), self.slot_frequency(slot, loosest))
        });
        parts
    }

    /// The leading parts say which documents are candidates. They are scored last, when the other
    /// parts have left only a few. Without a `count`, none is pruned and none is scored.
    fn in_segment(
        &self,
        tier: Tier,
        parts: &[Part<'a>],
        segment: u32,
        count: Option<usize>,
    ) -> Result<Vec<Match>> {
        let text = parts.iter().take_while(|part| part.slot.is_text()).count();
        let (leading, others) = parts.split_at(match tier {
            Tier::OwnNumber | Tier::NumberBegun => 0,
            Tier::Full | Tier::FullWithTypos => text.min(1),
            Tier::Partial | Tier::Meaning => text,
        });
        let ways = |part: &Part<'a>, within: Option<&Shortlist>| {
            self.ways(part.slot, segment, tier.has_typos(), within)
        };
        let mut leading =
            leading.iter().map(|part| Ok((part, ways(part, None)?))).collect::<Result<Vec<_>>>()?;
        let (needed, optional): (Vec<_>, Vec<_>) = others.iter().partition(|part| match tier {
            Tier::Full | Tier::FullWithTypos => part.slot.need != Need::Optional,
            _ => part.slot.need == Need::Quoted,
        });
        let unscored =
            |docs: Vec<DocId>| docs.into_iter().map(|doc| Match::new(segment, doc)).collect();
        let matches = match (tier, &mut leading[..]) {
            (Tier::OwnNumber | Tier::NumberBegun, _) => self.numbered(segment, tier)?,
            (_, leading) if leading.iter().all(|(_, ways)| ways.is_empty()) => Vec::new(),
            (_, [(part, ways)])
                if let Some(count) = count
                    && tier != Tier::Partial
                    && others.is_empty()
                    && part.slot.boost.is_none() =>
            {
                unscored(self.contenders_for_one(ways, segment, count)?)
            }
            (_, [(_, ways)]) => unscored(self.sift(ways, &needed, segment, tier.has_typos())?),
            (_, leading) => unscored(self.contenders_for_some(leading, others, segment, count)?),
        };
        let mut found = self.candidates(segment, matches);

        for part in needed {
            if !found.matches.is_empty() {
                let cells = self.cells(&ways(part, Some(&found.list))?, &found.list)?;
                let mut cells = cells.into_iter();
                found.matches.retain_mut(|one| {
                    cells.next().is_some_and(|cell| self.credit(one, part, cell))
                });
                if found.matches.len() < found.list.docs.len() {
                    found = self.candidates(segment, found.matches);
                }
            }
        }
        if found.matches.is_empty() || count.is_none() {
            return Ok(found.matches);
        }
        for (part, ways) in &leading {
            self.score_leading(&mut found, part, ways)?;
        }
        for part in optional {
            let cells = self.cells(&ways(part, Some(&found.list))?, &found.list)?;
            for (one, cell) in found.matches.iter_mut().zip(cells) {
                self.credit(one, part, cell);
            }
        }
        for one in found.matches.iter_mut().filter(|_| tier == Tier::Partial) {
            one.score *= BOOST_FACTOR.powi(std::mem::take(&mut one.standing).into());
        }
        Ok(found.matches)
    }

    fn candidates(&self, segment: u32, matches: Vec<Match>) -> Candidates<'a> {
        let docs = matches.iter().map(|found| found.doc).collect();
        Candidates {
            segment,
            matches,
            list: Shortlist::new(&self.segments[segment as usize], docs),
        }
    }

    fn score_leading(&self, found: &mut Candidates, part: &Part, ways: &[Way]) -> Result<()> {
        let lengths = &self.segments[found.segment as usize].columns.lengths;
        for (one, cell) in found.matches.iter_mut().zip(self.cells(ways, &found.list)?) {
            if cell.is_filled() {
                // Being an RFI does not depend on length, so "RFIs" lists the newest first.
                let lengths =
                    if part.slot.boost.is_some() { [0, 0] } else { lengths[one.doc as usize] };
                one.score += part.rarity * self.weights.score(cell, lengths);
            }
        }
        Ok(())
    }

    /// Scores one more slot. Says whether the match meets it at all.
    #[inline]
    fn credit(&self, found: &mut Match, part: &Part, cell: Cell) -> bool {
        let boost = part.slot.boost.as_ref();
        let is_boosted =
            boost.is_some_and(|boost| self.is_boosted(boost, found.segment, found.doc, cell));
        if cell.is_filled() {
            let lengths = self.segments[found.segment as usize].columns.lengths[found.doc as usize];
            found.score += part.rarity * self.weights.score(cell, lengths);
        }
        // A project's name among the words is met as well by the text as by the project.
        if is_boosted
            || cell.is_filled() && part.slot.need == Need::Wanted && part.slot.names_project()
        {
            found.standing += 1;
        }
        cell.is_filled() || is_boosted
    }

    /// How many of the formats, statuses and projects that the query names are this record's.
    pub(crate) fn boosts_met(&self, found: Match) -> usize {
        let boosts = self.query.slots.iter().filter_map(|slot| slot.boost.as_ref());
        boosts
            .filter(|boost| self.is_boosted(boost, found.segment, found.doc, Cell::default()))
            .count()
    }

    /// Whether the record meets the slot, by its text or as a boost.
    pub(crate) fn meets(&self, found: Match, slot: &'a Slot, guesses: bool) -> Result<bool> {
        let list = Shortlist::new(&self.segments[found.segment as usize], vec![found.doc]);
        let cell = self.cells(&self.ways(slot, found.segment, guesses, Some(&list))?, &list)?[0];
        let is_boosted = |boost| self.is_boosted(boost, found.segment, found.doc, cell);
        Ok(cell.is_filled() || slot.boost.as_ref().is_some_and(is_boosted))
    }

    /// A record whose title has the word is what was meant too: "submittal schedule".
    fn is_boosted(&self, boost: &Boost, segment: u32, doc: DocId, cell: Cell) -> bool {
        let columns = &self.segments[segment as usize].columns;
        cell.head == u8::MAX
            || match boost {
                Boost::Format(format) => columns.traits(doc).has_format(*format),
                Boost::Text => cell.is_filled(),
                Boost::Status(status) => columns.traits(doc).status() == *status,
                Boost::Projects(projects) => projects.contains(&columns.project(doc)),
            }
    }
}
