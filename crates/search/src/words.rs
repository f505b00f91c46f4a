//! Words, and the passage of a record that shows them.

use omnisearch_core::{Place, Record};

use crate::{Matched, Snippet};

const SNIPPET_WORDS: usize = 24;

pub(crate) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(move |word| (word.as_ptr() as usize - text.as_ptr() as usize, word))
}

pub(crate) fn explain(record: &Record, query: &[String]) -> Option<(Matched, Snippet)> {
    let head = [
        (Place::Number, record.number.as_deref().unwrap_or_default()),
        (Place::Title, &record.title),
    ];
    let texts =
        head.into_iter().chain(record.parts.iter().map(|part| (part.place, part.text.as_str())));
    let matches = |word: &str| query.iter().any(|wanted| word.to_lowercase().starts_with(wanted));
    let (place, text) =
        texts.into_iter().find(|(_, text)| words(text).any(|(_, word)| matches(word)))?;
    let all: Vec<_> = words(text).collect();
    let first = all.iter().position(|(_, word)| matches(word))?.saturating_sub(4);
    let shown = &all[first..all.len().min(first + SNIPPET_WORDS)];
    let start = if first == 0 { 0 } else { shown[0].0 };
    let end = all.get(first + SNIPPET_WORDS).map_or(text.len(), |(at, _)| *at);
    let units = |to: usize| text[start..to].encode_utf16().count();
    let marked = shown.iter().filter(|(_, word)| matches(word));
    let ranges = marked.map(|(at, word)| [units(*at), units(at + word.len())]).collect();
    let text = text[start..end].to_owned();
    Some((Matched { place, text: text.clone() }, Snippet { text, place, ranges }))
}
