//! Reads the number that starts at a token, whatever stands before it. Each has an `end`, which is
//! the token after it.

use omnisearch_core::Section;

use super::tokens::Tokens;
use super::words::{Role, role};
use crate::analysis::codes::without_zeros;

const LONGEST_PREFIX: usize = 4;
const LONGEST_SHEET_NUMBER: usize = 5;

pub(super) struct Sheet {
    pub prefix: String,
    pub number: String,
    pub suffix: String,
    pub end: usize,
}

impl Sheet {
    pub(super) fn name(&self) -> String {
        [&*self.prefix, &self.number, &self.suffix].concat()
    }
}

/// `A-101`, `A101`, `A 101` and `A1.01` are one sheet. `A10.1` and `A101B` are two others.
pub(super) fn sheet(tokens: &Tokens, at: usize) -> Option<Sheet> {
    let is_code = tokens.is_word(at)
        && tokens.text(at).len() <= LONGEST_PREFIX
        && tokens.is_number_after(at + 1, &["", "-", ".", " ", "_"])
        && tokens.digits(at + 1) <= LONGEST_SHEET_NUMBER;
    if !is_code {
        return None;
    }
    let (mut number, mut end) = (tokens.text(at + 1).to_owned(), at + 2);
    while tokens.is_number_after(end, &["."])
        || tokens.is_number_after(end, &["-"]) && number.len() < 3
    {
        if number.len() != 1 || tokens.digits(end) != 2 {
            number.push('.');
        }
        number.push_str(tokens.text(end));
        end += 1;
    }
    let mut suffix = String::new();
    if let Some(after) = past_revision(tokens, end) {
        end = after;
    } else if tokens.is_glued(end) {
        // Such as the steel shape `C150x12`.
        if tokens.text(end).len() > 2 || tokens.is_glued(end + 1) {
            return None;
        }
        suffix = tokens.joined(end..end + 1);
        end += 1;
    }
    Some(Sheet { prefix: tokens.joined(at..at + 1), number, suffix, end })
}

pub(super) struct SectionNumber {
    pub digits: String,
    /// Whether it could not well be anything else, as `09-12-23` could be a date.
    pub is_plain: bool,
    pub end: usize,
}

/// `09 68 13`, `096813`, `09 6813`, `09-68-13`, `07 95 13.16`, or the five digits of old editions.
pub(super) fn section(tokens: &Tokens, at: usize) -> Option<SectionNumber> {
    let gap = tokens.gap(at + 1);
    let is_split = [" ", "-", "."].contains(&gap);
    let mut end = match [0, 1, 2].map(|step| tokens.digits(at + step)) {
        [5 | 6, ..] => at + 1,
        [2, 4, _] if is_split => at + 2,
        [2, 2, 2] if is_split && tokens.gap(at + 2) == gap => at + 3,
        _ => return None,
    };
    let digits = tokens.joined(at..end);
    let is_no_date = end == at + 3 && tokens.text(at + 1) > "31";
    let is_plain = digits.len() == 6
        && (end == at + 1 || gap == " " || is_no_date)
        && Section::parse(&digits)?.division_title().is_some();
    if tokens.digits(end) == 2 && tokens.gap(end) == "." {
        end += 1;
        // The guide specifications' agency code, as in `01 45 00.10 20`.
        let is_agency = ["10", "20", "30", "40"].contains(&tokens.text(end));
        end += usize::from(is_agency && tokens.gap(end) == " ");
    }
    Some(SectionNumber { digits: tokens.joined(at..end), is_plain, end })
}

pub(super) struct Document {
    pub name: String,
    /// `12` for `12.1` or `12A`.
    pub original: Option<String>,
    pub end: usize,
}

/// `012`, `12.1`, `12A`, `M-12` or `09 68 13-01`, without the zeros that pad it or a revision.
pub(super) fn document(tokens: &Tokens, at: usize) -> Option<Document> {
    let has_prefix = tokens.is_word(at) && tokens.is_number_after(at + 1, &["", "-", " ", "_"]);
    let start = at + usize::from(has_prefix);
    if tokens.digits(start) == 0 {
        return None;
    }
    let (first, mut end) = match section(tokens, start) {
        Some(section) if section.is_plain => (section.digits, section.end),
        _ => (tokens.text(start).to_owned(), start + 1),
    };
    let mut name = tokens.joined(at..start) + without_zeros(&first);
    let mut original = None;
    if first.len() >= 6 && tokens.is_number_after(end, &[" - "]) {
        name.extend(["-", without_zeros(tokens.text(end))]);
        end += 1;
    }
    while tokens.is_number_after(end, &["-", "."]) {
        original = (tokens.gap(end) == ".").then(|| name.clone());
        name.extend(["-", without_zeros(tokens.text(end))]);
        end += 1;
    }
    if let Some(after) = past_revision(tokens, end) {
        end = after;
    } else if tokens.is_glued(end) {
        original = (tokens.text(end).len() == 1).then(|| name.clone());
        name += &tokens.joined(end..end + 1);
        end += 1;
    }
    Some(Document { name, original, end })
}

/// The token after a revision such as `R1` that touches the number before it.
fn past_revision(tokens: &Tokens, at: usize) -> Option<usize> {
    let is_mark = ["r", "rev"].iter().any(|mark| tokens.text(at).eq_ignore_ascii_case(mark));
    (is_mark && tokens.is_glued(at) && tokens.is_glued(at + 1)).then_some(at + 2)
}

/// Whether the number that ends before `end` is a size, an amount or the start of a date.
pub(super) fn is_quantity(tokens: &Tokens, end: usize) -> bool {
    let gap = tokens.gap(end);
    gap.starts_with('%')
        || gap.starts_with("'-")
        || gap == "," && tokens.digits(end) == 3 && tokens.text(end).ends_with("00")
        || tokens.is_number_after(end, &["/"]) && tokens.is_number_after(end + 1, &["/"])
        || tokens.is_number_after(end, &[":"])
        || [" ", "-"].contains(&gap) && role(tokens.text(end)) == Some(Role::Measure)
}
