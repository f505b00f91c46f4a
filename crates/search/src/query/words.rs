//! Words that say how to search rather than what for. They are listed in `data/words.txt`.

use std::collections::HashSet;
use std::sync::LazyLock;

use omnisearch_core::Format;

use crate::analysis::lists;

const FILE: &str = include_str!("../../data/words.txt");

/// Whether a word is in a section of the file. Each section is read once.
macro_rules! listed {
    ($section:literal, $word:expr) => {{
        static WORDS: LazyLock<HashSet<&str>> =
            LazyLock::new(|| lists::entries(FILE, $section).into_iter().collect());
        WORDS.contains($word)
    }};
}

pub(crate) fn is_filler(word: &str, in_question: bool) -> bool {
    listed!("filler", word) && (in_question || !listed!("sometimes content", word))
}

/// As in `or lights` and `will harper`.
pub(super) fn may_be_name(word: &str) -> bool {
    listed!("sometimes names", word)
}

/// Whether a query that starts with `word` is a question or a request.
pub(super) fn opens_question(word: &str) -> bool {
    listed!("question openers", word)
}

pub(super) fn is_preposition(word: &str) -> bool {
    listed!("before places", word)
}

pub(super) fn is_status(word: &str) -> bool {
    listed!("statuses", word)
}

/// As in `RFI no. 12`.
pub(super) fn means_number(word: &str) -> bool {
    listed!("number", word)
}

/// As in `sheet A-716`.
pub(super) fn introduces_number(word: &str) -> bool {
    listed!("before numbers", word)
}

pub(super) fn means_project(word: &str) -> bool {
    listed!("project", word)
}

pub(super) fn means_division(word: &str) -> bool {
    listed!("division", word)
}

pub(super) fn is_formula(typed: &str) -> bool {
    listed!("formulas", typed.to_ascii_lowercase().as_str())
}

/// As siding is no side.
pub(super) fn differs_from_stem(word: &str) -> bool {
    listed!("not their stem", word.strip_suffix('s').unwrap_or(word))
}

/// Most runs of three letters end hundreds of words by chance.
pub(super) fn may_end_compound(word: &str) -> bool {
    word.chars().count() > 3 || listed!("compound ends", word)
}

/// The format that a word names wherever it stands.
pub(super) fn named_format(word: &str) -> Option<Format> {
    Some(match word.strip_suffix('s').unwrap_or(word) {
        "rfi" => Format::Rfi,
        "submittal" => Format::Submittal,
        "issue" => Format::Issue,
        "bulletin" => Format::Bulletin,
        _ => return None,
    })
}
