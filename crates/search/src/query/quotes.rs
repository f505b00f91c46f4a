//! Which parts of a query are between quotes.

use std::ops::Range;

/// Splits off quoted phrases. A mark after a digit is an inch unless nothing else closes the quote.
pub(super) fn stretches(text: &str) -> Vec<(&str, bool)> {
    let marks: Vec<_> = text
        .match_indices(['"', '“', '”', '„', '＂', '«', '»'])
        .map(|(at, mark)| at..at + mark.len())
        .collect();
    let before = |mark: &Range<usize>| text[..mark.start].chars().next_back();
    let opens = |mark: &Range<usize>| {
        before(mark).is_none_or(|c| c.is_whitespace() || "([:-".contains(c))
            && text[mark.end..].starts_with(|c: char| !c.is_whitespace())
    };
    let mut stretches = Vec::new();
    let mut done = 0;
    for (at, open) in marks.iter().enumerate() {
        if open.start < done || !opens(open) {
            continue;
        }
        let closers = marks[at + 1..].iter().take_while(|mark| !opens(mark));
        let is_inch = |mark: &&Range<usize>| before(mark).is_some_and(char::is_numeric);
        if let Some(close) = closers.clone().find(|mark| !is_inch(mark)).or(closers.last()) {
            stretches
                .extend([(&text[done..open.start], false), (&text[open.end..close.start], true)]);
            done = close.end;
        }
    }
    stretches.push((&text[done..], false));
    stretches
}
