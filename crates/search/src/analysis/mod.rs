//! Turning text into terms.
//!
//! Text is folded, then cut into *atoms*: runs of letters, runs of digits, and single ideographs.
//! Each atom takes one position. Codes (`A-716`), sizes (`1/2"`) and [`notations`] (`2nd floor`)
//! are further terms at the position of their first atom, so that they match whole and in part.
//!
//! Records, queries and snippets all go through the same steps, so they agree on what a term is.
//! Stems and [`Shorthand`] add no terms: a query uses them to reach other terms than those typed.
//! `citations` reads text for another purpose: to find the records that it names.

mod atoms;
pub(crate) mod citations;
pub(crate) mod codes;
mod fold;
mod labels;
pub(crate) mod lists;
pub(crate) mod notations;
pub(crate) mod passages;
mod shorthand;
pub(crate) mod sizes;
mod stem;
mod tokenizer;

use std::borrow::Cow;
use std::ops::Range;

pub(crate) use atoms::{Atoms, Class, Link};
pub(crate) use labels::label_format;
pub use shorthand::Shorthand;
pub(crate) use stem::stem;
pub(crate) use tokenizer::{PART_BREAK, VERBATIM, ZoneTokenizer, part_position};

/// Longer terms are cut, the same way in a record and in a query.
const LONGEST_TERM: usize = 64;

/// Calls `emit` with each term, in order of position, and the atoms that it covers.
pub(crate) fn terms(atoms: &Atoms, emit: impl FnMut(&str, Range<usize>)) {
    each_term(atoms, Some(notations::Reader::for_record(atoms)), emit)
}

/// Quicker, for when no notation is sought.
pub(crate) fn terms_without_notations(atoms: &Atoms, emit: impl FnMut(&str, Range<usize>)) {
    each_term(atoms, None, emit)
}

fn each_term(
    atoms: &Atoms,
    mut notations: Option<notations::Reader>,
    mut emit: impl FnMut(&str, Range<usize>),
) {
    let mut size_ends = 0;
    for at in 0..atoms.len() {
        emit(&atoms.term(at), at..at + 1);
        match atoms[at].class {
            Class::Word => {
                atoms.humps(at).iter().for_each(|hump| emit(hump, at..at + 1));
                atoms.without_umlauts(at).inspect(|word| emit(word, at..at + 1));
                if let Some((word, end)) = atoms.initialism(at) {
                    emit(&word, at..end);
                }
            }
            Class::Number if at >= size_ends => {
                if let Some(size) = sizes::at(atoms, at) {
                    size.terms.iter().for_each(|term| emit(term, at..size.end));
                    size_ends = size.end;
                }
            }
            _ => {}
        }
        codes::starting_at(atoms, at, &mut emit);
        if let Some(notations) = &mut notations {
            notations.starting_at(at, |found| emit(&found.thing.term(), found.atoms));
        }
        notations::list_members(atoms, at, &mut emit);
    }
}

/// A file's name as it was meant: `Level%202.pdf` is `Level 2.pdf`.
pub(crate) fn percent_decoded(name: &str) -> Cow<'_, str> {
    let decoded = percent_encoding::percent_decode_str(name).decode_utf8().ok();
    decoded.filter(|decoded| !decoded.chars().any(char::is_control)).unwrap_or(Cow::Borrowed(name))
}
