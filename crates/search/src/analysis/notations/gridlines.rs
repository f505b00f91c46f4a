//! Where two gridlines cross: `grid B-7`, `gridline 7/B`, `at B7`, `lines B.5 and 7`.

use super::glossary::{Senses, senses};
use super::{Notation, Thing, carries_on_number};
use crate::analysis::{Atoms, Class, Link};

/// Without a slash or a word that says so, `7B` is a room and not `B7`, unless `is_assumed`.
pub(super) fn at(atoms: &Atoms, start: usize, own: &Senses, is_assumed: bool) -> Option<Notation> {
    if own.is_grid {
        let first = start + 1 + usize::from(matches!(atoms.word(start + 1), "line" | "lines"));
        let (thing, _, end) = crossing(atoms, first, true)?;
        return Some(Notation { thing, atoms: start..end });
    }
    let is_apart = |at| matches!(atoms.link(at), Link::Space | Link::Apart);
    if is_apart(start + 1) || !is_apart(start) {
        return None;
    }
    let (thing, second, end) = crossing(atoms, start, false)?;
    let is_said = is_assumed
        || atoms.link(second) == Link::Mark(b'/') && atoms.text(start) != "w"
        || atoms.before(start).contains('@')
        || start > 0 && senses(atoms.word(start - 1)).may_precede_gridline;
    is_said.then_some(Notation { thing, atoms: start..end })
}

/// Gives also where its second line begins, and the atom after it.
fn crossing(atoms: &Atoms, first: usize, may_be_spaced: bool) -> Option<(Thing, usize, usize)> {
    let joint = line_end(atoms, first)?;
    let second = joint + usize::from(may_be_spaced && atoms.word(joint) == "and");
    let is_joined = matches!(atoms.link(second), Link::Glued | Link::Mark(b'-' | b'/'))
        || may_be_spaced
            && second < atoms.len()
            && matches!(atoms.before(second).trim(), "" | "," | "/" | "-");
    let end = is_joined.then(|| line_end(atoms, second))??;
    let goes_on = atoms.link(end) == Link::Glued || carries_on_number(atoms, end);
    if atoms[first].class == atoms[second].class || goes_on {
        return None;
    }
    let name = |start: usize, end: usize| {
        (start..end).map(|at| atoms.term(at)).collect::<Vec<_>>().join(".")
    };
    let (one, other) = (name(first, joint), name(second, end));
    let thing = if atoms.is(first, Class::Word) {
        Thing::Crossing(one, other)
    } else {
        Thing::Crossing(other, one)
    };
    Some((thing, second, end))
}

/// The atom after the name of one line: `B`, `BB`, `12` or `B.5`.
fn line_end(atoms: &Atoms, at: usize) -> Option<usize> {
    let is_line = match (atoms.get(at)?.class, atoms.text(at).as_bytes()) {
        (Class::Word | Class::Number, [_]) | (Class::Number, [_, _]) => true,
        (Class::Word, [first, second]) => first == second,
        _ => false,
    };
    let has_decimals = atoms.link(at + 1) == Link::Mark(b'.') && atoms.is(at + 1, Class::Number);
    is_line.then_some(at + 1 + usize::from(has_decimals))
}
