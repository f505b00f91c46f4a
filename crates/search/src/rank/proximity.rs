//! Words close together beat words far apart.

use std::cmp::Reverse;

use tantivy::DocId;

use super::{Match, Ranking, Tier, postings};
use crate::error::Result;
use crate::index::schema::Zone;
use crate::query::{Form, Slot};

/// Positions are slow to read, so only this many of a tier's best are looked at. It is fixed, so
/// that the order does not depend on the page.
const POOL: usize = 200;
/// The most that words standing together can add, as a share of the score.
const MOST: f32 = 0.35;
/// Of a slot's terms, the positions of this many count in each zone.
const TERMS_PER_SLOT: usize = 6;

impl<'a> Ranking<'a> {
    /// Leaves at least the best `room` in `matches`.
    pub(super) fn reward_proximity(
        &self,
        matches: &mut Vec<Match>,
        room: usize,
        tier: Tier,
    ) -> Result<()> {
        let slots: Vec<_> = self.query.slots.iter().filter(|slot| slot.is_text()).collect();
        if slots.len() < 2 || matches.len() < 2 {
            return Ok(());
        }
        self.keep_best(matches, room.max(POOL));

        let bar = matches.get(room - 1).map(|last| (last.standing, last.score));
        let can_rise = |found: &Match| {
            bar.is_none_or(|bar| (found.standing, found.score * (1.0 + MOST)) >= bar)
        };
        let contenders = matches.iter().take(POOL).take_while(|found| can_rise(found)).count();
        let contenders = &mut matches[..contenders];
        contenders.sort_unstable_by_key(|found| (found.segment, found.doc));

        let rarities: Vec<_> = slots.iter().map(|slot| self.rarity(slot)).collect();
        let pair_weights: Vec<_> = rarities.windows(2).map(|pair| pair[0].min(pair[1])).collect();
        let total: f32 = pair_weights.iter().sum();
        for group in contenders.chunk_by_mut(|a, b| a.segment == b.segment) {
            let docs: Vec<_> = group.iter().map(|found| found.doc).collect();
            let zones = [Zone::Head, Zone::Body];
            let places = slots
                .iter()
                .map(|slot| positions_in(self, slot, group[0].segment, &docs, &zones, tier))
                .collect::<Result<Vec<_>>>()?;
            for found in group {
                let of = |slot: usize| {
                    let all = &places[slot];
                    &all[all.partition_point(|place| place.0 < found.doc)
                        ..all.partition_point(|place| place.0 <= found.doc)]
                };
                let pair = |at: usize| {
                    pair_weights[at]
                        * nearness(of(at), of(at + 1), slots[at + 1].position - slots[at].position)
                };
                found.score *= 1.0
                    + MOST * (0..pair_weights.len()).map(pair).sum::<f32>()
                        / total.max(f32::EPSILON);
            }
        }
        Ok(())
    }
}

/// Where a slot's main terms stand in the sorted `docs`: `(doc, position)`, sorted.
pub(crate) fn positions_in<'a>(
    ranking: &Ranking<'a>,
    slot: &'a Slot,
    segment: u32,
    docs: &[DocId],
    zones: &[Zone],
    tier: Tier,
) -> Result<Vec<(DocId, u32)>> {
    let typos = tier.has_typos();
    let mut places = Vec::new();
    for zone in zones {
        ranking.check()?;
        let usable = slot.alternatives.iter().filter(|other| {
            (typos || !other.form.is_guess())
                && (other.steps.len() == 1 || other.form == Form::Exact)
        });
        let entries = usable.flat_map(|other| {
            ranking.entries(&other.steps[0], segment, *zone).iter().map(|entry| (other.form, entry))
        });
        let mut entries: Vec<_> = entries.collect();
        if entries.len() > TERMS_PER_SLOT {
            entries.select_nth_unstable_by_key(TERMS_PER_SLOT, |(form, entry)| {
                (*form, Reverse(entry.info.doc_freq))
            });
            entries.truncate(TERMS_PER_SLOT);
        }
        for (_, entry) in entries {
            postings::positions(&ranking.segments[segment as usize], entry, docs, |at, found| {
                places.extend(found.iter().map(|position| (docs[at], *position)))
            })?;
        }
    }
    places.sort();
    Ok(places)
}

/// 1 if `second` follows `first` no further off than it was typed, and less the further it is.
fn nearness(first: &[(DocId, u32)], second: &[(DocId, u32)], typed: u32) -> f32 {
    let mut least = u32::MAX;
    let mut next = 0;
    for (_, position) in first {
        next += second[next..].partition_point(|place| place.1 < *position);
        let after = second.get(next).map(|place| (place.1 - position).saturating_sub(typed));
        let before = next.checked_sub(1).map(|before| position - second[before].1);
        least = [after, before].into_iter().flatten().fold(least, u32::min);
    }
    if least > 24 { 0.0 } else { 1.0 / (1.0 + least as f32 / 2.0) }
}
