//! Words that say how to search rather than what for.

use omnisearch_core::Format;

const FILLER: &str = "a about above across after against all along already also although am among an and another any \
    anybody anyone anything are around as at be because been before behind being below beneath beside besides between \
    beyond both but by can cannot concerning could did do does doing during each either else etc ever every find for \
    from get give had has have having he her here him his how however i if in inside into is it its itself just know \
    list look looking may me mention mentioning mentions might much must my near need of on onto or our ours please \
    quite rather re regarding related relating say says search shall she should show since so some something such tell \
    than thank thanks that the their theirs them themselves then there therefore these they this those though through \
    throughout thru thus to too toward towards upon us very via was we were what whatever when where whereas whether \
    which while who whom whose why will with within would yet you your yours";

/// Filler that is content too in a short query: "punch list", "search light", "can light".
const SOMETIMES_CONTENT: &str = "above after before behind below beneath between can find get inside it list look may need search show us";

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
