//! Sheet numbers, spec sections, tags and phone numbers: one term however they are punctuated.

use std::ops::Range;

use super::{Atoms, Class, LONGEST_TERM, Link, sizes};

/// Longer runs are found as phrases of their atoms.
const MOST_ATOMS: usize = 6;
const LONGEST_CODE: usize = 24;
/// `A-716` and `AHU-1` are codes. `anchor-2` is a word and a number.
const LONGEST_PREFIX: usize = 4;
/// From this many digits on, where the separators stood no longer tells numbers apart.
const LONG_NUMBER: usize = 5;
const PHONE_DIGITS: std::ops::RangeInclusive<usize> = 9..=15;

pub(crate) fn without_zeros(digits: &str) -> &str {
    let rest = digits.trim_start_matches('0');
    if rest.is_empty() { &digits[digits.len().saturating_sub(1)..] } else { rest }
}

/// Whether the atom `at` continues a code that began at `start`.
pub(crate) fn continues(atoms: &Atoms, start: usize, at: usize) -> bool {
    let number = |at| atoms.is(at, Class::Number);
    let fits =
        |at| number(at) || atoms.is(at, Class::Word) && atoms.text(at).len() <= LONGEST_PREFIX;
    match atoms.link(at) {
        Link::Glued => [at - 1, at].into_iter().all(|at| number(at) || atoms.is(at, Class::Word)),
        Link::Mark(b'/') => number(at - 1) && number(at) && !sizes::is_fraction(atoms, at - 1),
        Link::Mark(_) => fits(at - 1) && fits(at),
        Link::Space if !number(at) => false,
        Link::Space if number(at - 1) => {
            (start..=at).all(|at| number(at) && atoms.text(at).len() >= 2)
        }
        Link::Space => {
            at == start + 1
                && atoms.is(start, Class::Word)
                && atoms.text(start).len() <= 3
                && atoms.is_capitals(start)
        }
        Link::Apart => false,
    }
}

/// Emits every code that begins at `start`, and the endings of a phone number.
pub(super) fn starting_at(atoms: &Atoms, start: usize, emit: &mut impl FnMut(&str, Range<usize>)) {
    let is_number = atoms.is(start, Class::Number);
    if is_number && atoms.before(start).trim_end().ends_with('#') {
        emit(&format!("#{}", atoms.term(start)), start..start + 1);
    }
    if is_number && atoms.link(start) == Link::Glued && atoms.is(start - 1, Class::Word) {
        return;
    }
    let mut end = start + 1;
    while end < start + MOST_ATOMS && continues(atoms, start, end) {
        end += 1;
        spellings(atoms, start..end)
            .iter()
            .filter(|code| code.len() <= LONGEST_CODE)
            .for_each(|code| emit(code, start..end));
    }
    let is_whole = is_number && (start == 0 || !continues(atoms, start - 1, start));
    if is_whole
        && PHONE_DIGITS.contains(&(start..end).map(|at| atoms.text(at).len()).sum())
        && (start..end).all(|at| atoms.is(at, Class::Number))
    {
        let digits = compact(atoms, start..end);
        (1..digits.len().saturating_sub(3))
            .for_each(|from| emit(without_zeros(&digits[from..]), start..end));
    }
}

/// The atoms run together, as typed.
pub(crate) fn compact(atoms: &Atoms, range: Range<usize>) -> String {
    let mut text: String =
        range.flat_map(|at| atoms.text(at).chars()).filter(|c| *c != ',').collect();
    text.truncate(text.floor_char_boundary(LONGEST_TERM));
    text
}

/// The terms for some atoms taken as one code. None if they hold no digit.
pub(crate) fn spellings(atoms: &Atoms, range: Range<usize>) -> Vec<String> {
    let numbers = range.clone().filter(|&at| atoms.is(at, Class::Number)).count();
    if numbers == 0 {
        return Vec::new();
    }
    let compact = compact(atoms, range.clone());
    if numbers == range.len() && numbers > 1 && compact.len() < LONG_NUMBER {
        // `1.5` is not 15.
        let rest = (range.start + 1..range.end).map(|at| atoms.text(at));
        return vec![
            [without_zeros(atoms.text(range.start))]
                .into_iter()
                .chain(rest)
                .collect::<Vec<_>>()
                .join("."),
        ];
    }
    let mut spellings = vec![canonical(&compact)];
    // After a spec section comes a count, whose zeros are only padding: `033100-01`.
    let last = range.end - 1;
    let count = without_zeros(atoms.text(last));
    let section =
        compact.get(..compact.len().saturating_sub(atoms.text(last).len())).unwrap_or_default();
    if numbers == range.len() && section.len() >= 6 && count != atoms.text(last) {
        spellings.push(canonical(&format!("{section}{count}")));
    }
    spellings
}

/// Drops the zeros that lead each run of digits.
fn canonical(code: &str) -> String {
    let mut out = String::with_capacity(code.len());
    let mut chars = code.chars().peekable();
    while let Some(c) = chars.next() {
        let leads = c == '0' && !out.ends_with(|c: char| c.is_ascii_digit());
        if !(leads && chars.peek().is_some_and(char::is_ascii_digit)) {
            out.push(c);
        }
    }
    out
}

/// The terms by which a record's own number is found, closest spelling first. They start with
/// `=`, as no term of running text does.
pub(crate) fn own_number(atoms: &Atoms, range: Range<usize>) -> Vec<String> {
    let loose = spellings(atoms, range.clone());
    if loose.is_empty() || range.len() > 2 * MOST_ATOMS {
        return Vec::new();
    }
    let dotted = range.clone().map(|at| atoms.term(at)).collect::<Vec<_>>().join(".");
    let mut exact = vec![format!("=!{dotted}")];
    let compact = compact(atoms, range);
    if compact.len() >= LONG_NUMBER && compact != dotted {
        exact.insert(0, format!("=!{compact}"));
    }
    exact.into_iter().chain(loose.iter().map(|code| format!("={code}"))).collect()
}
