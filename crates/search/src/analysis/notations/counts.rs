//! Small whole numbers: `2`, `02`, `2nd`, `two`, `second`, `twenty-second` and `II`.

use super::glossary::{senses, word_for};
use crate::analysis::{Atoms, Class, Link};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Style {
    Digits,
    Word,
    /// In digits or in words.
    Ordinal,
    Roman,
}

#[derive(Clone, Copy)]
pub(super) struct Count {
    pub value: u32,
    pub style: Style,
    /// The atom after it.
    pub end: usize,
}

/// The value of an atom of at most four digits.
pub(super) fn digits(atoms: &Atoms, at: usize) -> Option<u32> {
    let fits = atoms.is(at, Class::Number) && atoms.text(at).len() <= 4;
    (fits && !atoms.has_bare_point(at)).then(|| atoms.text(at).parse().ok())?
}

pub(super) fn at(atoms: &Atoms, start: usize) -> Option<Count> {
    let next = start + 1;
    if let Some(value) = digits(atoms, start) {
        return Some(if atoms.link(next) == Link::Glued && senses(atoms.word(next)).ends_ordinal {
            Count { value, style: Style::Ordinal, end: next + 1 }
        } else {
            Count { value, style: Style::Digits, end: next }
        });
    }
    let (value, style) = senses(atoms.word(start)).number?;
    if style == Style::Word
        && value >= 20
        && matches!(atoms.link(next), Link::Space | Link::Mark(b'-'))
        && let Some((ones @ ..10, style @ (Style::Word | Style::Ordinal))) =
            senses(atoms.word(next)).number
    {
        return Some(Count { value: value + ones, style, end: next + 1 });
    }
    Some(Count { value, style, end: next })
}

pub(crate) fn is_ordinal(atoms: &Atoms, start: usize) -> bool {
    at(atoms, start).is_some_and(|count| count.style == Style::Ordinal)
}

/// The number that is all of `text`.
pub(crate) fn parse(text: &str) -> Option<(u32, Style)> {
    let atoms = Atoms::new(text);
    at(&atoms, 0).filter(|count| count.end == atoms.len()).map(|count| (count.value, count.style))
}

/// The words that spell a number below 100.
pub(crate) fn in_words(value: u32, style: Style) -> Option<Vec<&'static str>> {
    word_for(value, style).map(|word| vec![word]).or_else(|| {
        let tens = word_for(value - value % 10, Style::Word).filter(|_| style != Style::Roman)?;
        Some(vec![tens, word_for(value % 10, style).filter(|_| value > 20)?])
    })
}

/// `2nd` for 2.
pub(crate) fn ordinal_in_digits(value: u32) -> String {
    let ending = match (value / 10 % 10, value % 10) {
        (1, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{value}{ending}")
}
