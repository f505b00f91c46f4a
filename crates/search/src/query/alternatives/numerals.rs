//! A small number in another style: `2` and `two`, `2nd` and `second`, `2` and `II`.

use super::{exact, one};
use crate::analysis::notations::counts::{self, Style};
use crate::query::units::{Shape, Unit};
use crate::query::{Alternative, Form, Pattern, words};

/// Those for a number that begins at the unit `start`, each with how many units it fills.
pub(super) fn alternatives(units: &[Unit], start: usize) -> Vec<(usize, Alternative)> {
    let Some((length, value, style)) = number(&units[start..]) else { return Vec::new() };
    let in_words = |style| {
        let words = counts::in_words(value, style)?;
        Some(Alternative::new(Form::Variant, words.into_iter().map(exact)))
    };
    // A Roman numeral is one only after what it counts. Elsewhere `I` is a word, and `IV` a drip.
    let label = start.checked_sub(1).map(|before| units[before].word());
    let after_label = |term: &str| {
        let label = label.filter(|label| label.len() > 2 && !words::is_filler(label, true))?;
        Some(Alternative::new(Form::Variant, [Pattern::one_or_many(label), exact(term)]))
    };
    let roman = || after_label(counts::in_words(value, Style::Roman)?[0]);
    let digits = value.to_string();
    let found = match style {
        Style::Digits => [in_words(Style::Word), roman()],
        Style::Word => [Some(one(Form::Variant, exact(&digits))), roman()],
        Style::Roman => [after_label(&digits), None],
        Style::Ordinal if units[start].shape == Shape::Code => [in_words(Style::Ordinal), None],
        Style::Ordinal => {
            [Some(one(Form::Variant, exact(&counts::ordinal_in_digits(value)))), None]
        }
    };
    found.into_iter().flatten().map(|alternative| (length, alternative)).collect()
}

/// How many units the number takes, its value and its style.
fn number(units: &[Unit]) -> Option<(usize, u32, Style)> {
    let first = &units[0];
    let (value, style) = match first.shape {
        Shape::Word => counts::parse(first.word())?,
        // With zeros before it, or a point, it is no count.
        Shape::Code if !first.atoms[0].starts_with('0') && !first.compact.starts_with('0') => {
            counts::parse(&first.typed)?
        }
        _ => return None,
    };
    let second =
        units.get(1).map(Unit::word).filter(|word| style == Style::Word && !word.is_empty());
    let compound = second.and_then(|second| counts::parse(&format!("{} {second}", first.word())));
    Some(compound.map_or((1, value, style), |(value, style)| (2, value, style)))
}
