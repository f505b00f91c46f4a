//! Feet, inches and fractions: `1/2"`, `½ inch` and `0.5 in.` are one term.

use super::{Atoms, Class, Link};

pub(crate) struct Size {
    /// With its unit if it has one, then the bare value if that is no plain number.
    pub terms: Vec<String>,
    pub has_unit: bool,
    /// The atom after its amount, before a unit that is spelled out.
    pub amount_end: usize,
    /// The atom after it.
    pub end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Feet,
    Inches,
}

fn whole(atoms: &Atoms, at: usize) -> Option<f64> {
    (atoms.is(at, Class::Number) && atoms.text(at).len() <= 6)
        .then(|| atoms.term(at).parse().ok())?
}

/// Builders divide by powers of two, which tells `3/8` from a date or a sheet count.
fn fraction(atoms: &Atoms, at: usize) -> Option<f64> {
    let slash = |at| atoms.link(at) == Link::Mark(b'/');
    let is_date = slash(at) && atoms.is(at - 1, Class::Number)
        || slash(at + 2) && atoms.is(at + 2, Class::Number);
    let (above, below) =
        whole(atoms, at).filter(|_| slash(at + 1) && !is_date).zip(whole(atoms, at + 1))?;
    ((below as u32).is_power_of_two() && below <= 64.0 && 0.0 < above && above < below)
        .then(|| above / below)
}

pub(super) fn is_fraction(atoms: &Atoms, at: usize) -> bool {
    atoms.link(at + 1) == Link::Mark(b'/') && fraction(atoms, at).is_some()
}

/// A value, the atom after it, and whether it was written as a fraction.
pub(super) fn amount(atoms: &Atoms, at: usize) -> Option<(f64, usize, bool)> {
    if let Some(value) = fraction(atoms, at) {
        return Some((value, at + 2, true));
    }
    let value = whole(atoms, at)?;
    match atoms.link(at + 1) {
        Link::Mark(b'-') | Link::Space
            if atoms.before(at + 1).len() == 1 && is_fraction(atoms, at + 1) =>
        {
            Some((value + fraction(atoms, at + 1)?, at + 3, true))
        }
        Link::Mark(b'.') if whole(atoms, at + 1).is_some() => {
            Some((format!("{value}.{}", atoms.text(at + 1)).parse().ok()?, at + 2, false))
        }
        _ => Some((value, at + 1, false)),
    }
}

/// The length of the inch or foot mark that follows an atom, if any.
pub(crate) fn mark_length(atoms: &Atoms, at: usize) -> usize {
    let after = atoms.after(at);
    ["''", "\"", "'"]
        .into_iter()
        .find(|mark| after.starts_with(mark) && !after.starts_with("'s"))
        .map_or(0, str::len)
}

/// The unit after an amount that ends before `end`, and the atom after the unit.
fn unit(atoms: &Atoms, end: usize, is_fraction: bool) -> Option<(Unit, usize)> {
    match &atoms.after(end - 1)[..mark_length(atoms, end - 1)] {
        "" => {}
        "'" => return Some((Unit::Feet, end)),
        _ => return Some((Unit::Inches, end)),
    }
    let link = atoms.link(end);
    match matches!(link, Link::Glued | Link::Space | Link::Mark(b'-')).then(|| atoms.text(end))? {
        "ft" | "feet" | "foot" => Some((Unit::Feet, end + 1)),
        "inch" | "inches" => Some((Unit::Inches, end + 1)),
        // Otherwise "room 6 in the annex" would hold a size.
        "in" if is_fraction || link != Link::Space || atoms.after(end).starts_with('.') => {
            Some((Unit::Inches, end + 1))
        }
        _ => None,
    }
}

/// The size or fraction that begins at the number `start`.
pub(crate) fn at(atoms: &Atoms, start: usize) -> Option<Size> {
    let follows_word = matches!(atoms.link(start), Link::Glued | Link::Mark(b'-'))
        && atoms.is(start - 1, Class::Word);
    if follows_word && atoms.text(start - 1) != "x" && !is_fraction(atoms, start) {
        return None;
    }
    let (value, amount_end, is_fraction) = amount(atoms, start)?;
    let bare = (is_fraction || value.fract() != 0.0).then(|| value.to_string());
    let Some((first_unit, mut end)) = unit(atoms, amount_end, is_fraction) else {
        return bare.filter(|_| is_fraction).map(|bare| Size {
            terms: vec![bare],
            has_unit: false,
            amount_end,
            end: amount_end,
        });
    };
    if first_unit == Unit::Inches {
        return Some(Size {
            terms: [format!("{value}\"")].into_iter().chain(bare).collect(),
            has_unit: true,
            amount_end,
            end,
        });
    }

    let mut term = format!("{value}'");
    let gap =
        if end < atoms.len() { atoms.before(end).trim_start_matches(['\'', '.']) } else { "none" };
    if matches!(gap.trim(), "" | "-")
        && let Some((inches, inches_end, _)) = amount(atoms, end)
    {
        let closed = match unit(atoms, inches_end, true) {
            Some((Unit::Inches, after)) => Some(after),
            None if gap != " " => Some(inches_end),
            _ => None,
        };
        if let Some(after) = closed.filter(|_| inches < 12.0) {
            end = after;
            term += &if inches > 0.0 { format!("{inches}\"") } else { String::new() };
            return Some(Size { terms: vec![term], has_unit: true, amount_end: inches_end, end });
        }
    }
    Some(Size { terms: [term].into_iter().chain(bare).collect(), has_unit: true, amount_end, end })
}
