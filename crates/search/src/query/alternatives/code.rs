//! What can stand for a number, a tag or a reference.

use super::{exact, longer, one, phrase, unfinished};
use crate::analysis::codes::{self, without_zeros};
use crate::query::units::{Shape, Unit};
use crate::query::{Alternative, Form, Pattern, words};

/// Fewer digits end too many numbers by chance.
const SHORTEST_ENDING: usize = 4;

pub(super) fn alternatives(unit: &Unit) -> Vec<Alternative> {
    let code = |form, term: &str| one(form, Pattern::code(term, &unit.compact));
    let mut alternatives: Vec<_> = unit.whole.iter().map(|term| code(Form::Exact, term)).collect();
    alternatives.extend(unit.loose.iter().map(|term| code(Form::Variant, term)));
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
                let steps = [Pattern::forms_of(label)].into_iter().chain(middle.map(exact));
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
        alternatives.push(code(Form::Loose, &format!("={}", unit.atoms[0])));
    }
    alternatives.extend(unfinished(unit));
    alternatives.extend(end_of_longer(unit));
    if unit.is_last && unit.atoms.len() > 1 {
        let is_digits = unit.compact.bytes().all(|byte| byte.is_ascii_digit());
        let begun = match unit.compact.len() {
            ..4 if is_digits => None,
            // The term of so short a number has its point in it, unlike those that it may begin.
            4 if is_digits => Some(without_zeros(&unit.compact)),
            _ => unit.whole.first().map(String::as_str),
        };
        alternatives.extend(begun.map(|begun| one(Form::Prefix, Pattern::longer_code(begun))));
    }
    alternatives
}

/// `48213` as the end of `7700048213`, and `0123B` as the end of `4500123B`.
fn end_of_longer(unit: &Unit) -> Option<Alternative> {
    let digits = unit.typed.split(|c: char| !c.is_ascii_digit()).next()?;
    let rest = &unit.atoms[1..];
    let is_one_run = rest.first().is_none_or(|next| next.starts_with(char::is_alphabetic));
    (digits.len() >= SHORTEST_ENDING && is_one_run).then(|| {
        let steps = [longer(&codes::backwards(digits))].into_iter();
        Alternative::new(Form::Fragment, steps.chain(rest.iter().map(|atom| exact(atom))))
    })
}
