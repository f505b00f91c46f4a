//! An amount with its unit: `2 hr`, `two-hour`, `480V`, `500 sq. ft.`, `50%`.

use super::counts::{self, Style};
use super::glossary::{senses, symbols};
use super::{Notation, Thing};
use crate::analysis::{Atoms, Class, Link, sizes};

/// Gives also the atom after the amount.
pub(super) fn at(atoms: &Atoms, start: usize) -> Option<(Notation, usize)> {
    let is_digits = atoms.is(start, Class::Number);
    let (amount, amount_end) = if is_digits {
        let is_inside_code = match atoms.link(start) {
            Link::Glued => atoms.text(start - 1) != "x",
            Link::Mark(b'.') => atoms.is(start - 1, Class::Number),
            _ => false,
        };
        let (amount, end, _) = (!is_inside_code).then(|| sizes::amount(atoms, start))??;
        (amount, end)
    } else {
        amount_in_words(atoms, start)?
    };
    let (unit, end) = symbol(atoms, amount_end).or_else(|| unit(atoms, amount_end))?;
    let is_size = is_digits && matches!(unit, "\"" | "'");
    let quantity = Notation { thing: Thing::Quantity(amount, unit), atoms: start..end };
    (!is_size).then_some((quantity, amount_end))
}

/// `two`, `half`, `three-quarter`, `one hundred twenty`. Gives also the atom after it.
fn amount_in_words(atoms: &Atoms, start: usize) -> Option<(f64, usize)> {
    let cardinal = |at| {
        let count = counts::at(atoms, at).filter(|count| count.style == Style::Word)?;
        Some((f64::from(count.value), count.end))
    };
    let times = cardinal(start);
    let at = times.map_or(start, |(_, end)| end);
    let Some(multiple) = senses(atoms.word(at)).multiple else { return times };
    let (rest, end) = cardinal(at + 1).unwrap_or((0.0, at + 1));
    Some((times.map_or(1.0, |(times, _)| times) * multiple + rest, end))
}

fn symbol(atoms: &Atoms, amount_end: usize) -> Option<(&'static str, usize)> {
    let after = atoms.after(amount_end - 1);
    let after = after.strip_prefix(' ').unwrap_or(after);
    if !atoms.is(amount_end - 1, Class::Number) || after.starts_with(char::is_alphanumeric) {
        return None;
    }
    // `4 #5` is four bars, and `Level%202` a file's name.
    let fits = |symbol| {
        after.strip_prefix(symbol).is_some_and(|rest: &str| !rest.starts_with(char::is_numeric))
    };
    symbols().iter().find(|(symbol, _)| fits(*symbol)).map(|(_, unit)| (*unit, amount_end))
}

/// The unit that begins at `start`, and the atom after it.
pub(super) fn unit(atoms: &Atoms, start: usize) -> Option<(&'static str, usize)> {
    let link = atoms.link(start);
    if !matches!(link, Link::Glued | Link::Space | Link::Mark(b'-')) {
        return None;
    }
    let follows = |rest: &[String]| {
        (start + 1..).zip(rest).all(|(at, text)| {
            at < atoms.len()
                && atoms.text(at) == text
                && (atoms.is(at, Class::Word) || atoms.link(at) == Link::Glued)
        })
    };
    let (rest, unit) = senses(atoms.word(start)).units.iter().find(|(rest, _)| follows(rest))?;
    let end = start + 1 + rest.len();
    let is_letter = rest.is_empty() && atoms.text(start).len() == 1;
    // A letter that stands apart may be an article, `w/` or the start of a sheet's number.
    let is_other_word = is_letter
        && link != Link::Glued
        && (atoms.typed(start..end) == "a"
            || atoms.after(start).starts_with(['/', '-', '&'])
            || atoms.link(end) == Link::Glued);
    (!is_other_word).then_some((*unit, end))
}
