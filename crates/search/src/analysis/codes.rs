//! Sheet numbers, spec sections, tags and phone numbers: one term however they are punctuated.
//!
//! A code's term is its atoms run together. If separators stood between its digits, the term ends
//! in a note of where, its *cuts*, so that `VAV-1-12` and `VAV-11-2` can be told apart.

use std::ops::Range;

use super::{Atoms, Class, LONGEST_TERM, Link, sizes};

/// Longer runs are found as phrases of their atoms.
const MOST_ATOMS: usize = 6;
const LONGEST_CODE: usize = 24;
/// `A-716` and `AHU-1` are codes. `anchor-2` is a word and a number.
const LONGEST_PREFIX: usize = 4;
/// From this many digits on, a number may be typed without its separators.
const LONG_NUMBER: usize = 5;
/// Parts a code from its cuts. It sorts before any character of a code, so all the ways of cutting
/// one code lie together in the dictionary.
pub(crate) const CUTS: char = ' ';
/// From this many digits on, a number is also found by its last ones.
const HAS_ENDING: usize = 6;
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

/// Emits every code that begins at `start`, and the endings of a long number.
pub(super) fn starting_at(atoms: &Atoms, start: usize, emit: &mut impl FnMut(&str, Range<usize>)) {
    let is_number = atoms.is(start, Class::Number);
    if is_number && atoms.before(start).trim_end().ends_with('#') {
        emit(&format!("#{}", atoms.term(start)), start..start + 1);
    }
    let digits = if is_number { atoms.text(start) } else { "" };
    if (HAS_ENDING..=LONGEST_CODE).contains(&digits.len()) && !digits.contains(',') {
        emit(&backwards(digits), start..start + 1);
    }
    if is_number && atoms.link(start) == Link::Glued && atoms.is(start - 1, Class::Word)
        || start > 0 && is_decimal_with_unit(atoms, start - 1)
    {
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

/// The term by whose beginning the end of a long number is found.
pub(crate) fn backwards(digits: &str) -> String {
    ":<".chars().chain(digits.chars().rev()).collect()
}

/// As in `7.5hp`, which is not `75hp`.
fn is_decimal_with_unit(atoms: &Atoms, start: usize) -> bool {
    atoms.link(start + 1) == Link::Mark(b'.')
        && atoms.is(start, Class::Number)
        && atoms.is(start + 1, Class::Number)
        && atoms.is(start + 2, Class::Word)
        && matches!(atoms.link(start + 2), Link::Glued | Link::Mark(b'-'))
        && atoms.link(start) != Link::Glued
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
    if atoms.has_bare_point(range.start) {
        return vec![format!("0.{}", compact(atoms, range))];
    }
    let first = without_zeros(atoms.text(range.start));
    if range.len() > 2 && is_decimal_with_unit(atoms, range.start) {
        return vec![format!("{first}.{}", compact(atoms, range.start + 1..range.end))];
    }
    let texts = |range: Range<usize>| range.map(|at| atoms.text(at));
    let length: usize = texts(range.clone()).map(str::len).sum();
    if numbers == range.len() && numbers > 1 && length < LONG_NUMBER {
        // `1.5` is not 15.
        let rest = texts(range.start + 1..range.end).flat_map(|text| [".", text]);
        return vec![[first].into_iter().chain(rest).collect()];
    }
    let mut spellings = vec![term(texts(range.clone()))];
    // After a spec section comes a count, whose zeros are only padding: `033100-01`.
    let last = atoms.text(range.end - 1);
    let count = without_zeros(last);
    if numbers == range.len() && length - last.len() >= 6 && count != last {
        spellings.push(term(texts(range.start..range.end - 1).chain([count])));
    }
    spellings
}

/// Runs `pieces` together without the zeros that lead each run of digits. Each cut is a letter
/// that tells how many digits stand before it.
pub(crate) fn term<'a>(pieces: impl IntoIterator<Item = &'a str>) -> String {
    let (mut code, mut cuts) = (String::with_capacity(LONGEST_CODE), String::new());
    let (mut digits, mut in_run, mut is_only_zero) = (0_u8, false, false);
    for piece in pieces {
        if in_run && piece.starts_with(|c: char| c.is_ascii_digit()) {
            cuts.push(char::from(b'a' + (digits - u8::from(is_only_zero)).min(25)));
        }
        for c in piece.chars().filter(|c| *c != ',') {
            if code.len() >= LONGEST_TERM {
                return code;
            }
            let is_digit = c.is_ascii_digit();
            if is_digit && is_only_zero {
                code.pop();
            } else {
                digits += u8::from(is_digit);
            }
            is_only_zero = c == '0' && (is_only_zero || !in_run);
            in_run = is_digit;
            code.push(c);
        }
    }
    if !cuts.is_empty() {
        code.push(CUTS);
        code.push_str(&cuts);
    }
    code
}

/// A term's code and its cuts.
pub(crate) fn split(term: &str) -> (&str, &str) {
    term.split_once(CUTS).unwrap_or((term, ""))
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
        let cuts = loose[0].find(CUTS).map_or("", |at| &loose[0][at..]);
        exact.insert(0, format!("=!{compact}{cuts}"));
    }
    exact.into_iter().chain(loose.iter().map(|code| format!("={code}"))).collect()
}
