//! What can stand for one word.

use super::{LONGEST_COMPOUND, exact, longer, one, phrase, unfinished};
use crate::analysis::Shorthand;
use crate::analysis::notations::counts::Style;
use crate::analysis::notations::glossary::senses;
use crate::index::schema::format_term;
use crate::query::units::Unit;
use crate::query::{Alternative, Boost, Form, Need, Pattern, Slot, spellings, words};

const SHORTEST_SPLIT: usize = 2;
const SHORTEST_FRAGMENT: usize = 3;
/// Too short for any other typo.
const SWAPS_ONLY: usize = 4;

pub(super) fn alternatives(
    slot: &Slot,
    unit: &Unit,
    shorthand: &Shorthand,
    is_look_up: bool,
) -> Vec<Alternative> {
    let word = unit.word();
    let is_optional = slot.need == Need::Optional;
    if is_optional && slot.boost.is_none() && words::is_filler(word, true) && !unit.is_last {
        return Vec::new();
    }
    let mut alternatives = same_word(unit, is_look_up);
    // `II` is not the start of `III`, and `sixth` is no typo of `sixty`.
    let number = senses(word).number;
    if word.chars().count() > 1 && !matches!(number, Some((_, Style::Roman))) {
        alternatives.extend(unfinished(unit));
    }
    match &slot.boost {
        _ if is_optional => {}
        Some(Boost::Format(format)) => {
            alternatives.push(one(Form::Variant, exact(&format_term(*format))))
        }
        _ if number.is_some() => {}
        _ => {
            let respelled = spellings::respelled(word);
            let other = |word: &String| one(Form::Variant, Pattern::forms_of(word));
            alternatives.extend(unit.whole.iter().chain(&respelled).map(other));
            alternatives.extend(splits(unit));
            alternatives.extend(typos(word, shorthand.knows(word)));
            if is_look_up {
                alternatives.extend(fragments(unit));
            }
        }
    }
    alternatives
}

fn same_word(unit: &Unit, is_look_up: bool) -> Vec<Alternative> {
    let word = unit.word();
    let mut alternatives = vec![one(Form::Exact, exact(word))];
    if word.chars().count() > 2 {
        let is_guess = is_look_up && words::differs_from_stem(word);
        let derived = if is_guess { Form::Fragment } else { Form::Stem };
        alternatives.push(one(Form::Plural, Pattern::AnyOf(spellings::plurals(word))));
        alternatives.push(one(derived, Pattern::derived_from(word)));
    }
    // `O&M` as `O and M`.
    alternatives.extend((unit.atoms.len() > 1).then(|| phrase(Form::Variant, &unit.atoms)));
    alternatives
}

fn typos(word: &str, is_known: bool) -> Option<Alternative> {
    let pattern = Pattern::typos_of(word, is_known).or_else(|| {
        let mut swapped =
            (word.chars().count() == SWAPS_ONLY && !is_known).then(|| spellings::swapped(word))?;
        // Or else `form` would find every text that has `from`.
        swapped.retain(|other| !words::is_filler(other, true));
        swapped.extend(swapped.clone().iter().flat_map(|other| spellings::plurals(other)));
        Some(Pattern::AnyOf(swapped))
    });
    pattern.map(|pattern| one(Form::Typo, pattern))
}

/// The word as the end of a compound, and as a word that was left unfinished.
fn fragments(unit: &Unit) -> impl Iterator<Item = Alternative> {
    let word = unit.word();
    let is_long_enough = word.chars().count() >= SHORTEST_FRAGMENT;
    let end = words::may_end_compound(word).then(|| Pattern::compounds_of(word));
    let start = (is_long_enough && !unit.is_last).then(|| Pattern::WordStart(word.to_owned()));
    end.into_iter().chain(start).map(|pattern| one(Form::Fragment, pattern))
}

/// `firestopping` as `fire stopping`.
fn splits(unit: &Unit) -> impl Iterator<Item = Alternative> {
    let word = unit.word();
    let can_split = word.is_ascii() && (5..=LONGEST_COMPOUND).contains(&word.len());
    let cuts = if can_split { SHORTEST_SPLIT..word.len() - SHORTEST_SPLIT + 1 } else { 0..0 };
    cuts.flat_map(move |at| {
        let (first, second) = word.split_at(at);
        let inflected = (second.len() > 2)
            .then(|| Alternative::new(Form::Shorthand, [exact(first), Pattern::forms_of(second)]));
        let typing = (unit.is_last && first.len() > 2 && second.len() > 2)
            .then(|| Alternative::new(Form::Prefix, [exact(first), longer(second)]));
        [Alternative::new(Form::Variant, [exact(first), exact(second)])]
            .into_iter()
            .chain(inflected)
            .chain(typing)
    })
}
