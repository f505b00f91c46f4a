//! Things that have many spellings: places, quantities, dates and gridlines.
//!
//! Each spelling gives the same term, so `2nd floor`, `Level 2` and `L02` meet in one look-up of
//! the index. These terms start with `:`, as no term of running text does. The words come from
//! `glossary`, and `counts` reads a number in digits, words or Roman numerals for the rest.

pub(crate) mod counts;
mod dates;
pub(crate) mod glossary;
mod gridlines;
mod members;
mod places;
mod quantities;

use std::ops::Range;

pub(crate) use dates::Date;
pub(super) use members::list_members;

use super::{Atoms, Class, Link};

pub(crate) struct Notation {
    pub thing: Thing,
    pub atoms: Range<usize>,
}

pub(crate) enum Thing {
    /// A label and its number: `level 2`, `phase II`.
    Place(&'static str, u32),
    Quantity(f64, &'static str),
    Date(Date),
    /// The lettered line, and the numbered one.
    Crossing(String, String),
    /// A small word that its capitals make a name: `OR`.
    Acronym(String),
}

impl Thing {
    pub(crate) fn term(&self) -> String {
        match self {
            Self::Place(label, number) => format!(":{label}={number}"),
            // These meet the terms of `sizes`.
            Self::Quantity(amount, mark @ ("\"" | "'")) => format!("{amount}{mark}"),
            Self::Quantity(amount, unit) => format!(":{amount}{unit}"),
            Self::Date(date) => date.term(),
            Self::Crossing(letter, number) => format!(":{letter}/{number}"),
            Self::Acronym(word) => format!(":{word}"),
        }
    }
}

/// Those in a stretch of a query that has `atoms_before` it.
pub(crate) fn in_query(atoms: &Atoms, atoms_before: usize) -> Vec<Notation> {
    let mut reader = Reader { atoms, is_query: true, free_from: 0 };
    let mut all = Vec::new();
    for at in 0..atoms.len() {
        reader.starting_at(at, |Notation { thing, atoms }| {
            all.push(Notation {
                thing,
                atoms: atoms_before + atoms.start..atoms_before + atoms.end,
            })
        });
    }
    all
}

/// Finds the notations of a text. It is asked about each atom in turn.
pub(super) struct Reader<'a> {
    atoms: &'a Atoms<'a>,
    /// A query is too short to be expected to say that `B-7` is a gridline.
    is_query: bool,
    /// The atoms before this one are spoken for: the 16 of `Feb 16 Mar 3` is no day of March.
    free_from: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn for_record(atoms: &'a Atoms<'a>) -> Self {
        Self { atoms, is_query: false, free_from: 0 }
    }

    pub(super) fn starting_at(&mut self, at: usize, mut emit: impl FnMut(Notation)) {
        let atoms = self.atoms;
        if at < self.free_from {
            return;
        }
        let senses = glossary::senses(atoms.word(at));
        if let Some(crossing) = gridlines::at(atoms, at, senses, self.is_query) {
            self.free_from = if senses.is_grid { crossing.atoms.end } else { 0 };
            emit(crossing);
        }
        let is_number = senses.number.is_some()
            || senses.multiple.is_some()
            || atoms.is(at, Class::Number) && !is_plain_number(atoms, at);
        if (is_number || senses.month.is_some())
            && let Some(date) = dates::at(atoms, at, senses)
        {
            self.free_from = date.atoms.end;
            emit(date);
        } else if let Some(place) = places::label_first(atoms, at, senses) {
            emit(place);
        } else if is_number
            && let Some((found, free_from)) =
                places::ordinal_first(atoms, at).or_else(|| quantities::at(atoms, at))
        {
            self.free_from = free_from;
            emit(found);
        } else if senses.may_be_acronym && is_acronym(atoms, at) {
            emit(Notation { thing: Thing::Acronym(atoms.text(at).to_owned()), atoms: at..at + 1 });
        }
    }
}

/// Most numbers are followed by an ordinary word, and this spares reading them in every way.
fn is_plain_number(atoms: &Atoms, at: usize) -> bool {
    let word = atoms.word(at + 1);
    let next = glossary::senses(word);
    !matches!(word, "" | "of")
        && matches!(atoms.before(at + 1), "" | " " | "-" | ". " | ", ")
        && !next.ends_ordinal
        && next.month.is_none()
        && next.units.is_empty()
        && atoms.text(at).len() != dates::COMPACT_LENGTH
}

/// Capitals say nothing in a text that is all capitals.
fn is_acronym(atoms: &Atoms, at: usize) -> bool {
    let is_ordinary = |at| atoms.is(at, Class::Word) && !atoms.is_capitals(at);
    atoms.is_capitals(at) && (is_ordinary(at + 1) || at > 0 && is_ordinary(at - 1))
}

/// Whether the atom `at` carries on the number before it, as in `2.5`, `2-16` and `1/2`.
fn carries_on_number(atoms: &Atoms, at: usize) -> bool {
    matches!(atoms.link(at), Link::Mark(b'.' | b'-' | b'/'))
        && atoms.is(at, Class::Number)
        && atoms.is(at - 1, Class::Number)
}
