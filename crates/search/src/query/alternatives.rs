//! What can fill each slot.

use super::units::{Shape, Unit};
use super::{Alternative, Boost, Form, Need, Pattern, Slot, words};
use crate::analysis::Shorthand;
use crate::analysis::codes::without_zeros;
use crate::index::schema::format_term;

const SHORTEST_SPLIT: usize = 2;
const LONGEST_COMPOUND: usize = 24;

pub(super) fn fill(slots: &mut [Slot], units: &[Unit], shorthand: &Shorthand) {
    for (slot, unit) in slots.iter_mut().zip(units) {
        slot.alternatives = match unit.shape {
            Shape::Word => word(slot, unit),
            Shape::Code | Shape::Labelled => code(unit),
            Shape::Size => size(unit),
            Shape::Ideographs | Shape::Emoji | Shape::Quoted => {
                vec![phrase(Form::Exact, &unit.atoms)]
            }
            Shape::Address => {
                [phrase(Form::Exact, &unit.atoms)].into_iter().chain(unfinished(unit)).collect()
            }
        };
    }
    for start in 0..units.len() {
        for (length, alternative) in spanning(&units[start..], shorthand) {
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

fn word(slot: &Slot, unit: &Unit) -> Vec<Alternative> {
    let word = unit.compact.as_str();
    let letters = word.chars().count();
    let mut alternatives = vec![one(Form::Exact, exact(word))];
    if letters > 2 {
        alternatives.push(one(Form::Stem, Pattern::forms_of(word, false)));
    }
    if letters > 1 {
        alternatives.extend(unfinished(unit));
    }
    match (slot.need, &slot.boost) {
        (Need::Optional, None) if words::is_filler(word, true) && !unit.is_last => {
            alternatives.clear()
        }
        (Need::Optional, _) => {}
        (_, Some(Boost::Format(format))) => {
            alternatives.push(one(Form::Variant, exact(&format_term(*format))))
        }
        _ => {
            alternatives.extend(Pattern::typos_of(word).map(|typos| one(Form::Typo, typos)));
            alternatives.extend(splits(unit));
        }
    }
    alternatives
}

/// `firestopping` as `fire stopping`.
fn splits(unit: &Unit) -> impl Iterator<Item = Alternative> {
    let word = unit.compact.as_str();
    let can_split = word.is_ascii() && (5..=LONGEST_COMPOUND).contains(&word.len());
    let cuts = if can_split { SHORTEST_SPLIT..word.len() - SHORTEST_SPLIT + 1 } else { 0..0 };
    cuts.flat_map(move |at| {
        let (first, second) = word.split_at(at);
        let inflected = (second.len() > 2).then(|| {
            Alternative::new(Form::Shorthand, [exact(first), Pattern::forms_of(second, false)])
        });
        let typing = (unit.is_last && first.len() > 2 && second.len() > 2)
            .then(|| Alternative::new(Form::Prefix, [exact(first), longer(second)]));
        [Alternative::new(Form::Variant, [exact(first), exact(second)])]
            .into_iter()
            .chain(inflected)
            .chain(typing)
    })
}

fn code(unit: &Unit) -> Vec<Alternative> {
    let mut alternatives: Vec<_> =
        unit.whole.iter().map(|term| one(Form::Exact, exact(term))).collect();
    alternatives.extend(unit.loose.iter().map(|term| one(Form::Variant, exact(term))));
    if let [label, number @ ..] = &unit.atoms[..]
        && unit.shape == Shape::Labelled
    {
        let labels = if words::means_division(label) {
            vec!["division", "div"]
        } else {
            vec![label.as_str()]
        };
        for label in labels {
            let with = |middle: Option<&str>| {
                let steps = [Pattern::forms_of(label, true)].into_iter().chain(middle.map(exact));
                Alternative::new(Form::Exact, steps.chain(number.iter().map(|atom| exact(atom))))
            };
            alternatives.extend([with(None), with(Some("no")), with(Some("number"))]);
        }
        // Division 3 is not the start of division 31.
        if words::means_division(label) {
            return alternatives;
        }
    } else if unit.atoms.len() > 1 {
        alternatives.push(phrase(Form::Variant, &unit.atoms));
    } else if unit.atoms[0].len() > 1 {
        alternatives.push(one(Form::Loose, exact(&format!("={}", unit.atoms[0]))));
    }
    alternatives.extend(unfinished(unit));
    if unit.is_last && unit.atoms.len() > 1 {
        let is_digits = unit.compact.bytes().all(|byte| byte.is_ascii_digit());
        let begun = if is_digits {
            (unit.compact.len() > 3).then(|| without_zeros(&unit.compact))
        } else {
            unit.whole.first().map(String::as_str)
        };
        alternatives.extend(begun.map(|begun| one(Form::Prefix, longer(begun))));
    }
    alternatives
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

/// Alternatives that fill the first few of `units` at once, each with how many.
fn spanning(units: &[Unit], shorthand: &Shorthand) -> Vec<(usize, Alternative)> {
    let mut found = Vec::new();
    let words: Vec<&str> = units
        .iter()
        .map_while(|unit| {
            matches!(unit.shape, Shape::Word | Shape::Code).then_some(unit.compact.as_str())
        })
        .take(6)
        .collect();
    for (length, other) in shorthand.equivalents(&words) {
        let step = |atom: &String| {
            if atom.len() > 2 { Pattern::forms_of(atom, true) } else { exact(atom) }
        };
        found.push((length, Alternative::new(Form::Shorthand, other.iter().map(step))));
    }
    let [first, second, ..] = units else { return found };
    let joined = || format!("{}{}", first.compact, second.compact);
    match (first.shape, second.shape) {
        (Shape::Word, Shape::Word)
            if first.compact.len() + second.compact.len() <= LONGEST_COMPOUND =>
        {
            found.push((2, one(Form::Variant, Pattern::forms_of(&joined(), true))));
            found.extend(
                (second.is_last && second.compact.len() > 1)
                    .then(|| (2, one(Form::Prefix, longer(&joined())))),
            );
        }
        (Shape::Word, Shape::Code) => found.extend(
            second
                .whole
                .iter()
                .map(|code| (2, one(Form::Exact, exact(&format!("{}{code}", first.compact))))),
        ),
        (Shape::Code, Shape::Code) if joined().len() >= 4 && second.is_last => found.push((
            2,
            one(
                Form::Prefix,
                Pattern::Prefix { text: without_zeros(&joined()).to_owned(), inclusive: true },
            ),
        )),
        _ => {}
    }
    found
}
