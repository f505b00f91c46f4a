//! What can fill each slot.
//!
//! `word` and `code` deal with one unit, and `spanning` with several that are one thing. `numerals`
//! and `notations` reach the other spellings of numbers, floors, quantities and dates.

mod code;
mod notations;
mod numerals;
mod spanning;
mod word;

pub(super) use notations::add_notations;

use super::units::{Shape, Unit};
use super::{Alternative, Form, Need, Pattern, Slot};
use crate::analysis::Shorthand;

const LONGEST_COMPOUND: usize = 24;
/// A longer query is prose. It has whole words, and so many that loose matches only add noise.
const LONGEST_LOOK_UP: usize = 5;

pub(super) fn fill(slots: &mut [Slot], units: &[Unit], shorthand: &Shorthand) {
    let wanted = slots.iter().filter(|slot| slot.need != Need::Optional).count();
    let is_look_up = wanted <= LONGEST_LOOK_UP;
    for (slot, unit) in slots.iter_mut().zip(units) {
        slot.alternatives = match unit.shape {
            Shape::Word => word::alternatives(slot, unit, shorthand, is_look_up),
            Shape::Code | Shape::Labelled => code::alternatives(unit),
            Shape::Size => size(unit),
            Shape::Ideographs | Shape::Emoji => vec![phrase(Form::Exact, &unit.atoms)],
            Shape::Quoted => vec![quoted(unit)],
            Shape::Address => {
                [phrase(Form::Exact, &unit.atoms)].into_iter().chain(unfinished(unit)).collect()
            }
        };
    }
    for start in 0..units.len() {
        let mut found = spanning::alternatives(&units[start..], shorthand);
        if is_look_up {
            found.extend(numerals::alternatives(units, start));
        }
        for (length, alternative) in found {
            let span = &mut slots[start..start + length];
            if span.iter().any(|slot| slot.need != Need::Optional) {
                span.iter_mut().for_each(|slot| slot.alternatives.push(alternative.clone()));
            }
        }
    }
}

fn one(form: Form, pattern: Pattern) -> Alternative {
    Alternative::new(form, [pattern])
}

fn exact(text: &str) -> Pattern {
    Pattern::Exact(text.to_owned())
}

fn longer(text: &str) -> Pattern {
    Pattern::Prefix { text: text.to_owned(), inclusive: false }
}

fn phrase(form: Form, atoms: &[String]) -> Alternative {
    Alternative::new(form, atoms.iter().map(|atom| exact(atom)))
}

/// The unit's atoms with the last one still being typed.
fn unfinished(unit: &Unit) -> Option<Alternative> {
    let (last, before) = unit.atoms.split_last().filter(|_| unit.is_last)?;
    Some(Alternative::new(
        Form::Prefix,
        before.iter().map(|atom| exact(atom)).chain([longer(last)]),
    ))
}

fn quoted(unit: &Unit) -> Alternative {
    let step = |atom: &String| match atom.as_str() {
        "with" | "w" => Pattern::AnyOf(vec!["with".to_owned(), "w".to_owned()]),
        _ => exact(atom),
    };
    Alternative::new(Form::Exact, unit.atoms.iter().map(step))
}

fn size(unit: &Unit) -> Vec<Alternative> {
    let whole = unit.whole.iter().map(|term| one(Form::Exact, exact(term)));
    let bare = unit.loose.iter().map(|term| one(Form::Variant, exact(term)));
    whole
        .chain(bare)
        .chain([phrase(Form::Loose, &unit.atoms)])
        .chain(unfinished(unit).filter(|_| unit.atoms.len() > 1))
        .collect()
}
