//! Words that say how to search rather than what for.

use omnisearch_core::Format;

const FILLER: &str = "a about all also am an and any anybody anyone anything are as at be been being but by can \
    concerning could did do does find for from get give had has have how i if in into is it its know list look looking me \
    mention mentioning mentions my need of on or our please re regarding related relating say says search should show \
    so some something tell than that the their them there these they this those to us was we were what when where \
    which who why will with would you your";

/// Filler that is content too in a short query: "punch list", "search light", "can light".
const SOMETIMES_CONTENT: &str = "can find get list look need search show us it";

pub(crate) fn is_filler(word: &str, in_question: bool) -> bool {
    has(FILLER, word) && (in_question || !has(SOMETIMES_CONTENT, word))
}

/// Whether a query that starts with `word` is a question or a request.
pub(super) fn opens_question(word: &str) -> bool {
    has(
        "any are could did do does find give has have how i is please show tell was were what when where which who why",
        word,
    )
}

pub(super) fn is_preposition(word: &str) -> bool {
    has("at for from in on", word)
}

pub(super) fn is_status(word: &str) -> bool {
    has("answered closed draft open pending void", word)
}

/// As in `RFI no. 12`.
pub(super) fn means_number(word: &str) -> bool {
    has("no nr num number", word)
}

/// As in `sheet A-716`.
pub(super) fn introduces_number(word: &str) -> bool {
    has("drawing dwg sec sect section sheet sht spec specification", word)
}

pub(super) fn means_project(word: &str) -> bool {
    has("job project site", word)
}

pub(super) fn means_division(word: &str) -> bool {
    has("div division", word)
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

fn has(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}
