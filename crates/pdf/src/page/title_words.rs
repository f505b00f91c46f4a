//! The vocabulary in `data/title-block.txt`, and the lines of a title block that are no title.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::words::{capital_words, trim_separators};

static SECTIONS: LazyLock<HashMap<&str, Vec<String>>> = LazyLock::new(|| {
    let (mut sections, mut current) = (HashMap::<_, Vec<_>>::new(), "");
    for line in include_str!("../../data/title-block.txt").lines() {
        if let Some(name) = line.strip_prefix('[') {
            current = name.trim_end_matches(']');
        } else if !line.is_empty() && !line.starts_with('#') {
            sections.entry(current).or_default().extend(line.split(',').map(capital_words));
        }
    }
    sections
});

pub(super) fn is_in(section: &str, text: &str) -> bool {
    SECTIONS[section].contains(&capital_words(text))
}

pub(super) fn mentions(section: &str, text: &str) -> bool {
    let words = format!(" {} ", capital_words(text));
    SECTIONS[section].iter().any(|phrase| words.contains(&format!(" {phrase} ")))
}

/// Whether it says what a sheet shows, or where in the building.
pub(crate) fn describes_sheet(text: &str) -> bool {
    mentions("subjects", text) || mentions("qualifiers", text)
}

pub(super) fn names_project(text: &str) -> bool {
    mentions("projects", text) && !describes_sheet(text)
}

/// Such as `12 Mill Road`, `Springfield, OR`, or anything with a postcode.
pub(super) fn is_address(text: &str) -> bool {
    let has_street = text.starts_with(|c: char| c.is_ascii_digit()) && mentions("streets", text);
    let ends_in_state = text.rsplit_once(',').is_some_and(|(_, region)| {
        let region = region.trim().trim_end_matches('.');
        region.len() == 2 && region.bytes().all(|byte| byte.is_ascii_uppercase())
    });
    let has_long_number = text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() >= 3);
    (has_street || ends_in_state) && !mentions("subjects", text)
        || has_long_number && !describes_sheet(text)
}

/// The line without a date at its end, as in `SITE PLAN - 03/04/2025`.
pub(super) fn without_date(text: &str) -> &str {
    let is_date = |word: &str| {
        let groups = Vec::from_iter(word.split(['/', '.', '-']));
        groups.len() == 3
            && groups.iter().all(|group| group.parse::<u16>().is_ok())
            && word.len() >= 6
    };
    match text.rsplit_once(' ') {
        Some((rest, last)) if is_date(last) => trim_separators(rest),
        _ => text,
    }
}
