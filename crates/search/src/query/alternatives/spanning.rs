//! Alternatives that may fill several slots at once: shorthand, and units that are run together.

use std::sync::LazyLock;

use super::{LONGEST_COMPOUND, exact, longer, one};
use crate::analysis::Shorthand;
use crate::analysis::codes::{self, without_zeros};
use crate::query::units::{Shape, Unit};
use crate::query::{Alternative, Form, Pattern, words};

const MOST_WORDS: usize = 6;
/// The stem of a word as short as `elev` is that of many words that it does not stand for.
const LONGEST_ABBREVIATION: usize = 5;

static TAGS: LazyLock<Shorthand> =
    LazyLock::new(|| Shorthand::built_in(include_str!("../../../data/tags.txt")));

/// Those that fill the first few of `units`, each with how many.
pub(super) fn alternatives(units: &[Unit], shorthand: &Shorthand) -> Vec<(usize, Alternative)> {
    let is_plain = |unit: &&Unit| matches!(unit.shape, Shape::Word | Shape::Code);
    let plain = units.iter().take_while(is_plain).take(MOST_WORDS);
    let words: Vec<_> = plain.map(|unit| unit.compact.as_str()).collect();
    let equivalents = shorthand.equivalents(&words);
    let mut found = Vec::new();
    for (length, other) in &equivalents {
        found.push((*length, Alternative::new(Form::Shorthand, steps(other))));
    }
    for (length, other) in equivalents.into_iter().chain(TAGS.equivalents(&words)) {
        found.extend(as_tag(other, &units[length..]).map(|(more, tag)| (length + more, tag)));
    }
    found.extend(spelled_out(&units[0], shorthand).into_iter().map(|name| (1, name)));
    if let [first, second, ..] = units {
        found.extend(run_together(first, second).into_iter().map(|joined| (2, joined)));
    }
    found
}

fn steps(member: &[String]) -> impl Iterator<Item = Pattern> {
    member.iter().map(|atom| match atom.len() {
        _ if atom.starts_with(char::is_numeric) => exact(atom),
        ..=2 => exact(atom),
        ..=LONGEST_ABBREVIATION if member.len() == 1 => Pattern::one_or_many(atom),
        _ => Pattern::forms_of(atom),
    })
}

/// `air handler no. 1` as `AHU-1`, given `AHU` and the units after `handler`. Gives also how many
/// of those it takes.
fn as_tag(name: &[String], after: &[Unit]) -> Option<(usize, Alternative)> {
    let skipped = usize::from(words::means_number(after.first()?.word()));
    let number = after.get(skipped).filter(|unit| unit.shape == Shape::Code)?;
    let [letters] = name else { return None };
    let term = codes::term([letters].into_iter().chain(&number.atoms).map(String::as_str));
    Some((skipped + 1, one(Form::Variant, Pattern::code(&term, &number.compact))))
}

/// `AHU-1` as `air handling unit 1`.
fn spelled_out(tag: &Unit, shorthand: &Shorthand) -> Vec<Alternative> {
    let ([letters, number @ ..], Shape::Code | Shape::Labelled) = (&tag.atoms[..], tag.shape)
    else {
        return Vec::new();
    };
    if number.is_empty() || !letters.starts_with(char::is_alphabetic) {
        return Vec::new();
    }
    let names = [shorthand, &TAGS].into_iter().flat_map(|list| list.equivalents(&[letters]));
    let spell = |name: &[String], between: Option<Pattern>| {
        let number = number.iter().map(|atom| exact(atom));
        Alternative::new(Form::Shorthand, steps(name).chain(between).chain(number))
    };
    let no = || Pattern::AnyOf(vec!["no".to_owned(), "number".to_owned()]);
    names.flat_map(|(_, name)| [spell(name, None), spell(name, Some(no()))]).collect()
}

fn run_together(first: &Unit, second: &Unit) -> Vec<Alternative> {
    let joined = format!("{}{}", first.compact, second.compact);
    match (first.shape, second.shape) {
        (Shape::Word, Shape::Word) if joined.len() <= LONGEST_COMPOUND => {
            let is_unfinished = second.is_last && second.compact.len() > 1;
            let typing = is_unfinished.then(|| one(Form::Prefix, longer(&joined)));
            [one(Form::Variant, Pattern::forms_of(&joined))].into_iter().chain(typing).collect()
        }
        (Shape::Word, Shape::Code) => {
            let tag = |code| Pattern::code(&format!("{}{code}", first.compact), &second.compact);
            second.whole.iter().map(|code| one(Form::Exact, tag(code))).collect()
        }
        (Shape::Code, Shape::Code) if joined.len() >= 4 && second.is_last => {
            let text = without_zeros(&joined).to_owned();
            vec![one(Form::Prefix, Pattern::Prefix { text, inclusive: true })]
        }
        _ => Vec::new(),
    }
}
