//! Letters and small words that are names: `stair A`, `A wing`, `OR lights`, `Will Harper`.
//!
//! The same words are filler far more often, so none is required. Records that have one beside its
//! neighbour are lifted instead, which costs little when the guess is wrong.

use super::units::{Shape, Unit};
use super::{Alternative, Form, Pattern, Slot, words};
use crate::analysis::notations::glossary::senses;

/// In a longer query, `An` before a capital is more likely part of a pasted title.
const LONGEST_WITH_NAME: usize = 3;

pub(super) fn boosts(units: &[Unit]) -> Vec<Slot> {
    let mut boosts = Vec::new();
    for (at, name) in units.iter().enumerate().filter(|(_, unit)| unit.shape == Shape::Word) {
        let neighbour = |at| units.get(at).filter(|unit: &&Unit| is_content(unit));
        let (before, after) = (at.checked_sub(1).and_then(neighbour), neighbour(at + 1));
        // The A of `stair A handrail` is the stair's: "needs a handrail" is no match for it.
        let (before, after) = match (before.filter(is_label), after.filter(is_label)) {
            (Some(label), _) if is_letter(name) => (Some(label), None),
            (_, Some(label)) if is_letter(name) => (None, Some(label)),
            _ if stands_out(units, at) => (before, after),
            _ => continue,
        };
        boosts.extend(before.map(|before| beside(name, before, false)));
        boosts.extend(after.map(|after| beside(name, after, true)));
    }
    boosts
}

fn is_content(unit: &Unit) -> bool {
    unit.word().len() > 1 && !words::is_filler(unit.word(), false)
}

fn is_label(unit: &&Unit) -> bool {
    senses(unit.word()).label.is_some()
}

fn is_letter(unit: &Unit) -> bool {
    unit.word().len() == 1
}

/// Whether the unit `at` looks like a name with no label to say so.
fn stands_out(units: &[Unit], at: usize) -> bool {
    let (unit, word) = (&units[at], units[at].word());
    let has_capital = unit.typed.starts_with(char::is_uppercase);
    if is_letter(unit) {
        // A last small letter is the start of a word, and a first `A` or `I` starts a sentence.
        let is_word = words::is_filler(word, true);
        return if has_capital {
            !is_word || at > 0 || units.len() == 2
        } else {
            !is_word && !unit.is_last
        };
    }
    let is_shouted = |unit: &Unit| !unit.typed.contains(char::is_lowercase);
    let is_acronym = has_capital && is_shouted(unit) && !units.iter().all(is_shouted);
    let is_first_name = has_capital
        && units.len() <= LONGEST_WITH_NAME
        && units.get(at + 1).is_some_and(|next| next.typed.starts_with(char::is_uppercase));
    let is_operator = word == "and" || word == "or" && !has_capital && at > 0 && units.len() > 2;
    !is_operator
        && (words::may_be_name(word)
            || (is_acronym || is_first_name) && words::is_filler(word, true))
}

fn beside(name: &Unit, neighbour: &Unit, name_is_first: bool) -> Slot {
    let pair = |form, neighbour: Pattern, name_is_first: bool| {
        let name = Pattern::Exact(name.word().to_owned());
        Alternative::new(form, if name_is_first { [name, neighbour] } else { [neighbour, name] })
    };
    let word = || Pattern::one_or_many(neighbour.word());
    let mut alternatives = vec![pair(Form::Exact, word(), name_is_first)];
    if neighbour.is_last {
        let longer = Pattern::WordStart(neighbour.word().to_owned());
        alternatives.push(pair(Form::Prefix, longer, name_is_first));
    }
    // `A wing` is `wing A`, but `stair A` is not "a stair".
    if is_letter(name) && is_label(&neighbour) && (name_is_first || name.word() != "a") {
        alternatives.push(pair(Form::Variant, word(), !name_is_first));
    }
    Slot::lifting(alternatives, name.position)
}
