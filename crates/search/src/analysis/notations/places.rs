//! A label with its number: `Level 2`, `L02`, `second floor`, `Phase II`.

use super::counts::{self, Style};
use super::glossary::{Senses, senses};
use super::{Notation, Thing};
use crate::analysis::{Atoms, Class, Link, sizes};

/// Greater numbers are written one way, in digits, and need no term of their own.
pub(super) const GREATEST: u32 = 99;
const LONGEST_ABBREVIATION: usize = 4;
const MOST_IN_LIST: usize = 6;

pub(super) fn label_first(atoms: &Atoms, at: usize, own: &Senses) -> Option<Notation> {
    let label = own.label?;
    let start = at + 1 + usize::from(matches!(atoms.word(at + 1), "no" | "number"));
    let count = counts::at(atoms, start).filter(|count| count.value <= GREATEST)?;
    let is_joined = match atoms.before(start) {
        ": " | ":" => true,
        ". " => atoms.text(start - 1).len() <= LONGEST_ABBREVIATION,
        _ => !matches!(atoms.link(start), Link::Apart | Link::Mark(b'/')),
    };
    let is_whole = match count.style {
        Style::Ordinal => false,
        Style::Word => true,
        // A last `i` is more often the start of a word.
        Style::Roman => {
            atoms.text(start).len() > 1 || atoms.is_capitals(start) || count.end < atoms.len()
        }
        Style::Digits => {
            let has_decimals =
                atoms.link(count.end) == Link::Mark(b'.') && atoms.is(count.end, Class::Number);
            !has_decimals
                && sizes::mark_length(atoms, start) == 0
                && !sizes::is_fraction(atoms, start)
        }
    };
    // `L2` is a level. `L4x4` is an angle, and `5L2` is part of a model.
    let is_label = atoms.text(at).len() > 1
        || count.style == Style::Digits
            && ![at, count.end].map(|at| atoms.link(at)).contains(&Link::Glued);
    (is_joined && is_whole && is_label)
        .then_some(Notation { thing: Thing::Place(label, count.value), atoms: at..count.end })
}

/// Gives also the first atom that it leaves free. In `2nd and 3rd floors`, that is `and`.
pub(super) fn ordinal_first(atoms: &Atoms, at: usize) -> Option<(Notation, usize)> {
    let ordinal = |at| counts::at(atoms, at).filter(|count| count.style == Style::Ordinal);
    let first = ordinal(at).filter(|count| count.value <= GREATEST)?;
    let mut end = first.end;
    for _ in 0..MOST_IN_LIST {
        let next = senses(atoms.word(end));
        if let Some(label) = next.label.filter(|_| atoms.link(end) != Link::Apart) {
            let place = Notation { thing: Thing::Place(label, first.value), atoms: at..end + 1 };
            return Some((place, first.end + usize::from(end == first.end)));
        }
        end = ordinal(end + usize::from(next.joins_list || next.joins_range))?.end;
    }
    None
}
