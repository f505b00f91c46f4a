//! Which words must match, which are filler, and which point at a format or a project.

use omnisearch_core::{ProjectKey, Viewer};

use super::units::{Shape, Unit};
use super::{Boost, Need, Slot, words};
use crate::analysis::Atoms;
use crate::index::traits::status_hash;

/// One slot for each unit, without alternatives yet.
pub(super) fn slots(units: &[Unit], viewer: &Viewer) -> Vec<Slot> {
    let word = |at: usize| units.get(at).map_or("", Unit::word);
    let is_question = units.len() > 2 && words::opens_question(word(0));
    let mut slots: Vec<_> = units
        .iter()
        .enumerate()
        .map(|(at, unit)| {
            let before_code = units.get(at + 1).is_some_and(|next| next.shape == Shape::Code);
            let boost = match words::named_format(word(at)) {
                Some(format) => Some(Boost::Format(format)),
                None => (words::is_status(word(at)) && words::named_format(word(at + 1)).is_some())
                    .then(|| Boost::Status(status_hash(word(at)))),
            };
            // A last letter, or a last run of zeros, is too little to go on until more is typed.
            let is_stub = unit.is_last
                && (word(at).chars().count() == 1
                    || unit.shape == Shape::Code
                        && unit.compact.bytes().all(|byte| byte == b'0')
                        && unit.compact.len() < 4);
            let is_aside = words::is_filler(word(at), is_question)
                || before_code
                    && (words::introduces_number(word(at)) || words::means_number(word(at)));
            let need = match unit.shape {
                Shape::Quoted => Need::Quoted,
                Shape::Emoji => Need::Optional,
                _ if boost.is_some() || is_stub || is_aside => Need::Optional,
                _ => Need::Wanted,
            };
            let typed = unit.typed.clone();
            Slot { need, boost, alternatives: Vec::new(), position: unit.position, typed }
        })
        .collect();

    boost_projects(&mut slots, &word, viewer);
    if !slots.iter().any(is_about_text) {
        // "RFIs on Stetson" asks for RFIs. "To be" asks for those words.
        let is_format = |slot: &Slot| matches!(slot.boost, Some(Boost::Format(_)));
        let has_format = slots.iter().any(is_format);
        for slot in slots.iter_mut().filter(|slot| !has_format || is_format(slot)) {
            slot.need = Need::Wanted;
        }
    }
    slots
}

fn is_about_text(slot: &Slot) -> bool {
    slot.need != Need::Optional && slot.boost.is_none()
}

/// A word of a project's name is satisfied by being in that project. After "on" or "at", and with
/// nothing following, it only boosts the project.
fn boost_projects<'a>(slots: &mut [Slot], word: &impl Fn(usize) -> &'a str, viewer: &Viewer) {
    if slots.len() < 2 {
        return;
    }
    let named: Vec<_> =
        (0..slots.len())
            .map(|at| {
                if is_about_text(&slots[at]) {
                    projects_named(word(at), viewer)
                } else {
                    Vec::new()
                }
            })
            .collect();
    let mut end = slots.len();
    while end > 0 && (words::means_project(word(end - 1)) || slots[end - 1].need == Need::Optional)
    {
        end -= 1;
    }
    let start = (0..end).rev().take_while(|&at| !named[at].is_empty()).last().unwrap_or(end);
    let lead = start.checked_sub(1 + usize::from(start > 0 && word(start - 1) == "the"));
    let is_place = start < end && lead.is_some_and(|lead| words::is_preposition(word(lead)));
    let rest_has_meaning = |at: usize| {
        named[at].is_empty() && (slots[at].need != Need::Optional || slots[at].boost.is_some())
    };
    let place_start = if is_place { start } else { slots.len() };
    if !(0..place_start).any(rest_has_meaning) {
        return;
    }
    for (at, (slot, projects)) in slots.iter_mut().zip(named).enumerate() {
        if is_place && at >= start {
            slot.need = Need::Optional;
        }
        // A name that all of the viewer's projects share tells nothing, unless it is said as a place.
        if !projects.is_empty()
            && (is_place && at >= start || projects.len() < viewer.projects.len())
        {
            slot.boost = Some(Boost::Projects(projects));
        }
    }
}

fn projects_named(word: &str, viewer: &Viewer) -> Vec<ProjectKey> {
    let has_word = |name: &str| {
        if name.is_ascii() {
            return name
                .split(|c: char| !c.is_ascii_alphabetic())
                .any(|own| own.eq_ignore_ascii_case(word));
        }
        let atoms = Atoms::new(name);
        (0..atoms.len()).any(|at| atoms.text(at) == word)
    };
    viewer
        .projects
        .iter()
        .filter(|(_, project)| word.len() > 2 && has_word(&project.name))
        .map(|(key, _)| *key)
        .collect()
}
