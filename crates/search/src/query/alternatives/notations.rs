//! Lets any spelling of a floor, a quantity, a date or a gridline fill the slots of the one typed.

use super::{exact, one};
use crate::analysis::notations::{Date, Notation, Thing};
use crate::query::units::Unit;
use crate::query::{Alternative, Form, Pattern, Slot};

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
