//! Lets any spelling of a floor, a quantity, a date or a gridline fill the slots of the one typed.

use super::{exact, longer, one, phrase};
use crate::analysis::notations::{Date, Notation, Thing};
use crate::query::units::Unit;
use crate::query::{Alternative, Form, Need, Pattern, Slot};

/// Gives a boost for each notation, since `level 2` should put "L2" above "level 3, room 2".
pub(in crate::query) fn add_notations(
    slots: &mut [Slot],
    units: &[Unit],
    notations: &[Notation],
) -> Vec<Slot> {
    let mut boosts = Vec::new();
    for Notation { thing, atoms } in notations {
        let (start, end) = (atoms.start as u32, atoms.end as u32);
        let covered = units.partition_point(|unit| unit.end <= start)
            ..units.partition_point(|unit| unit.position < end);
        let own = &units[covered.clone()];
        // The `L2` of `L2-101` is part of a room's number.
        if own.is_empty() || own.iter().any(|unit| unit.position < start || unit.end > end) {
            continue;
        }
        let alternatives = alternatives(thing);
        if is_one_word(thing, own) {
            merge(&mut slots[covered], own, alternatives);
            continue;
        }
        for slot in &mut slots[covered] {
            slot.alternatives.extend(alternatives.iter().cloned());
        }
        // Where the notation is one code, such as `480V`, nothing else fills its slot.
        if own.len() > 1 || own[0].atoms.len() == 1 {
            boosts.push(Slot::lifting(alternatives[..1].to_vec(), start));
        }
    }
    boosts
}

/// Whether a record with only some of its units has none of it, as `800 sq ft` is not two thirds
/// of `500 sq ft`.
fn is_one_word(thing: &Thing, units: &[Unit]) -> bool {
    match thing {
        Thing::Date(_) => units.len() > 1,
        Thing::Quantity(..) | Thing::Crossing(..) => units.len() > 2,
        Thing::Place(..) | Thing::Acronym(_) => false,
    }
}

/// Makes the first slot stand for all, and leaves the others with no alternatives.
fn merge(slots: &mut [Slot], units: &[Unit], mut alternatives: Vec<Alternative>) {
    let atoms: Vec<_> = units.iter().flat_map(|unit| unit.atoms.clone()).collect();
    alternatives.push(phrase(Form::Exact, &atoms));
    if let Some((last, before)) = atoms.split_last().filter(|_| units[units.len() - 1].is_last) {
        let steps = before.iter().map(|atom| exact(atom)).chain([longer(last)]);
        alternatives.push(Alternative::new(Form::Prefix, steps));
    }
    slots.iter_mut().for_each(|slot| slot.alternatives.clear());
    let typed = Vec::from_iter(units.iter().map(|unit| unit.typed.as_str())).join(" ");
    let position = units[0].position;
    slots[0] = Slot { need: Need::Wanted, boost: None, alternatives, position, typed };
}

/// The first is the thing itself.
fn alternatives(thing: &Thing) -> Vec<Alternative> {
    let same = |pattern| one(Form::Variant, pattern);
    match *thing {
        Thing::Date(date @ Date { day: None, .. }) => {
            let (start, end) = date.around_day();
            vec![same(Pattern::Around(start, end))]
        }
        Thing::Date(date @ Date { year: None, .. }) => {
            vec![same(Pattern::Prefix { text: date.term(), inclusive: true })]
        }
        Thing::Date(date) => {
            let of_any_year = Date { year: None, ..date };
            vec![same(exact(&date.term())), one(Form::Loose, exact(&of_any_year.term()))]
        }
        _ => vec![same(exact(&thing.term()))],
    }
}
