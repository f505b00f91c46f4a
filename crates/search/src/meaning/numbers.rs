//! To the model, `AHU-2` and `AHU-3` are nearly the same, and so are two floors. This tells them apart.

use crate::analysis::{Atoms, terms};
use crate::error::Result;
use crate::index::stored;
use crate::query::{Pattern, Slot};
use crate::rank::{Match, Ranking};

/// A number, a tag or an address, or part of such a phrase as `second floor`.
pub(super) fn is_number(slot: &Slot) -> bool {
    slot.typed.contains(|c: char| c.is_numeric() || c == '@') || spelled_out(slot).is_some()
}

/// The term for a floor, a date or the like that the slot is part of.
fn spelled_out(slot: &Slot) -> Option<&str> {
    slot.alternatives.iter().find_map(|alternative| match &alternative.steps[0].pattern {
        Pattern::Exact(term) if term.starts_with(':') && has_digit(term) => Some(term.as_str()),
        _ => None,
    })
}

fn has_digit(text: &str) -> bool {
    text.contains(char::is_numeric)
}

/// Whether the record lacks one of the query's numbers, and has a rival to it in its title or in
/// its nearest `passage`. Digits are rivalled by any number, and `second floor` by another floor.
pub(super) fn has_other_number(ranking: &Ranking, found: Match, passage: usize) -> Result<bool> {
    let mut lacking = Vec::new();
    for slot in ranking.query.slots.iter().filter(|slot| slot.is_text() && is_number(slot)) {
        if !ranking.meets(found, slot, false)? {
            lacking.push(slot);
        }
    }
    if lacking.is_empty() {
        return Ok(false);
    }
    let without_digits = |term: &str| term.replace(char::is_numeric, "");
    let rivals = |slot: &Slot, term: &str| match spelled_out(slot) {
        Some(own) if !has_digit(&slot.typed) => {
            term != own && without_digits(term) == without_digits(own)
        }
        _ => true,
    };
    let bytes = ranking.snapshot.stored(found.segment, found.doc)?;
    let (record, parts) = stored::decode(&bytes)?;
    let passage = stored::passage(&record.title, &parts, passage);
    let mut has_rival = false;
    for text in [record.title.as_str(), passage.map_or("", |(part, bytes)| &part.text()[bytes])] {
        terms(&Atoms::new(text), |term, _| {
            has_rival |= has_digit(term) && lacking.iter().any(|slot| rivals(slot, term));
        });
    }
    Ok(has_rival)
}
