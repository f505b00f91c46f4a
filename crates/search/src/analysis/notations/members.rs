//! The members of a list or a range that share one label: `AHU-1, 2 and 3`, `EF-1 thru 4`,
//! `levels 2-4`, `stairs A and B`. Each gets the terms that it would have had if it were written out.

use std::ops::Range;

use super::counts::digits;
use super::glossary::senses;
use super::{Thing, carries_on_number, places, quantities};
use crate::analysis::{Atoms, Class, Link, codes, sizes};

const MOST_MEMBERS: usize = 30;
/// A number further than this from the one before is about something else.
const WIDEST_STEP: u32 = 30;
const LONGEST_TAG: usize = 4;
/// As in `VAV-2-1-12`.
const MOST_NUMBERS_IN_TAG: usize = 3;

struct List<'a> {
    atoms: &'a Atoms<'a>,
    label: usize,
    /// The atom that the other members stand in for.
    first: usize,
    /// After a plural, as in `rooms 101-104`, a hyphen makes a range.
    is_plural: bool,
}

/// Emits the members of the list whose label is the atom `label`, if there is one.
pub(in crate::analysis) fn list_members(
    atoms: &Atoms,
    label: usize,
    emit: &mut impl FnMut(&str, Range<usize>),
) {
    // A list has a label, a first member and at least one more.
    if atoms.link(label + 1) == Link::Apart || label + 2 >= atoms.len() {
        return;
    }
    match (atoms[label].class, atoms[label + 1].class) {
        (Class::Word, Class::Number) => numbers(atoms, label, emit),
        (Class::Word | Class::Number, Class::Word) if atoms.text(label + 1).len() == 1 => {
            letters(atoms, label, emit)
        }
        _ => {}
    }
}

/// `stairs A, B and C`, `doors 102A & B`.
fn letters(atoms: &Atoms, label: usize, emit: &mut impl FnMut(&str, Range<usize>)) {
    let is_letter = |at| atoms.word(at).len() == 1 && atoms.is_capitals(at);
    let is_suffix = atoms.is(label, Class::Number) && atoms.link(label + 1) == Link::Glued;
    let mut last = label + 1;
    if !is_letter(last) || !is_suffix && senses(atoms.word(label)).label.is_none() {
        return;
    }
    loop {
        let has_joint = senses(atoms.word(last + 1)).joins_list;
        let next = last + 1 + usize::from(has_joint);
        let is_member = is_letter(next)
            && atoms.text(next) > atoms.text(last)
            && (has_joint || matches!(atoms.before(next).trim(), "," | "/"))
            && !matches!(atoms.link(next + 1), Link::Glued | Link::Mark(b'-'));
        if !is_member {
            return;
        } else if is_suffix {
            emit(&codes::term([atoms.text(label), atoms.text(next)]), label..next + 1);
        } else {
            emit(atoms.text(next), label + 1..next + 1);
        }
        last = next;
    }
}

fn numbers(atoms: &Atoms, label: usize, emit: &mut impl FnMut(&str, Range<usize>)) {
    let word = atoms.text(label);
    let is_spaced = atoms.link(label + 1) == Link::Space;
    let is_plural = is_spaced && word.len() > 2 && atoms.typed(label..label + 1).ends_with('s');
    let is_in_tag = |at: &usize| {
        !is_plural && carries_on_number(atoms, *at) && atoms.link(*at) != Link::Mark(b'/')
    };
    let first =
        label + 1 + (label + 2..).take(MOST_NUMBERS_IN_TAG - 1).take_while(is_in_tag).count();
    let Some((members, end)) = (List { atoms, label, first, is_plural }).members() else { return };

    let tag = if is_plural { &word[..word.len() - 1] } else { word };
    let is_plain = first == label + 1;
    let place = senses(word).label.filter(|_| is_plain);
    for member in members {
        let number = format!("{member:0width$}", width = atoms.text(first).len());
        if tag.len() <= LONGEST_TAG {
            let shared = (label + 1..first).map(|at| atoms.text(at));
            emit(&codes::term([tag].into_iter().chain(shared).chain([&*number])), label..end);
        }
        if let Some(place) = place.filter(|_| member <= places::GREATEST) {
            emit(&Thing::Place(place, member).term(), label..end);
        }
        if is_spaced && is_plain {
            emit(&member.to_string(), first..end);
        }
    }
}

impl List<'_> {
    /// Those that are not written out, and the atom after the list.
    fn members(&self) -> Option<(Vec<u32>, usize)> {
        let first = digits(self.atoms, self.first)?;
        let (mut members, mut last, mut end) = (Vec::new(), first, self.first + 1);
        while members.len() < MOST_MEMBERS
            && let Some((at, is_range)) = self.next_member(end)
            && let Some(number) = self.bare_number(at)
            && (last + 1..=last + WIDEST_STEP).contains(&number)
        {
            members.extend(if is_range { last + 1 } else { number }..=number);
            (last, end) = (number, at + 1);
        }
        if members.is_empty() {
            return None;
        }
        // `AHUs 1 and 2` does not spell `AHU-1` either.
        members.extend(self.is_plural.then_some(first));
        Some((members, end))
    }

    /// Where the member after the joint at `at` would stand, and whether it closes a range.
    fn next_member(&self, at: usize) -> Option<(usize, bool)> {
        let atoms = self.atoms;
        atoms.get(at)?;
        let gap = atoms.before(at).trim_matches([' ', '#']);
        if atoms.is(at, Class::Number) {
            let is_range = gap == "~" || gap == "-" && self.is_plural;
            return (is_range || matches!(gap, "," | "/" | ", -")).then_some((at, is_range));
        }
        let joint = senses(atoms.word(at));
        if !matches!(gap, "" | ",") || !(joint.joins_list || joint.joins_range) {
            return None;
        }
        // `EF-1 thru EF-4` says its label again.
        let shared = self.label..self.first;
        let is_repeated = joint.joins_range
            && (at + 1..)
                .zip(shared.clone())
                .all(|(again, own)| again < atoms.len() && atoms.text(again) == atoms.text(own));
        Some((at + 1 + if is_repeated { shared.len() } else { 0 }, joint.joins_range))
    }

    /// None if it begins something else: `2nd`, `2.5`, `2"` or `20 amps`.
    fn bare_number(&self, at: usize) -> Option<u32> {
        let atoms = self.atoms;
        let number = digits(atoms, at)?;
        let goes_on = match atoms.link(at + 1) {
            Link::Glued => true,
            Link::Mark(b'/') => {
                atoms.link(at) != Link::Mark(b'/') && carries_on_number(atoms, at + 1)
            }
            Link::Mark(b'-') if self.is_plural && atoms.link(at) != Link::Mark(b'-') => false,
            _ => carries_on_number(atoms, at + 1),
        };
        let is_amount =
            sizes::mark_length(atoms, at) > 0 || quantities::unit(atoms, at + 1).is_some();
        (!goes_on && !is_amount).then_some(number)
    }
}
