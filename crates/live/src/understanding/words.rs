//! A query's words, and the vocabulary in `data/filter-words.txt`.

use std::collections::HashMap;
use std::ops::{Deref, Range};
use std::sync::LazyLock;

/// A phrase's words, and what it stands for.
type Entry = (Vec<&'static str>, &'static str);

static VOCABULARY: LazyLock<HashMap<&'static str, Vec<Entry>>> = LazyLock::new(|| {
    let (mut sections, mut name) = (HashMap::<_, Vec<Entry>>::new(), "");
    let lines = include_str!("../../data/filter-words.txt").lines();
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if let Some(heading) = line.strip_prefix('[') {
            name = heading.trim_end_matches(']');
            continue;
        }
        let (phrases, meaning) = line.split_once(" = ").unwrap_or((line, ""));
        sections
            .entry(name)
            .or_default()
            .extend(phrases.split(", ").map(|phrase| (phrase.split(' ').collect(), meaning)));
    }
    sections
});

pub(super) struct Word {
    /// In lower case, without punctuation around it. Empty inside quotes, where nothing is read.
    pub plain: String,
    bytes: Range<usize>,
}

pub(super) struct Words<'a> {
    query: &'a str,
    words: Vec<Word>,
}

impl Word {
    pub(super) fn is_around(&self) -> bool {
        VOCABULARY["around words"].iter().any(|(phrase, _)| phrase[0] == self.plain)
    }
}

impl<'a> Words<'a> {
    pub(super) fn of(query: &'a str) -> Self {
        let is_quote = |c: char| matches!(c, '"' | '“' | '”');
        let (mut words, mut is_quoted, mut offset) = (Vec::new(), false, 0);
        for piece in query.split_inclusive(char::is_whitespace) {
            let word = piece.trim_end().trim_end_matches([',', '?', '!', ';']);
            // After a digit it is a mark for inches.
            let is_inches = !is_quoted
                && word.trim_end_matches(is_quote).ends_with(|c: char| c.is_ascii_digit())
                && !word.starts_with(is_quote);
            let quotes = if is_inches { 0 } else { word.matches(is_quote).count() };
            let plain = if is_quoted || quotes > 0 {
                String::new()
            } else {
                word.trim_end_matches(['.', ':']).replace('’', "'").to_lowercase()
            };
            is_quoted ^= quotes % 2 == 1;
            if !word.is_empty() {
                words.push(Word { plain, bytes: offset..offset + word.len() });
            }
            offset += piece.len();
        }
        Self { query, words }
    }

    /// Empty past the end.
    pub(super) fn plain(&self, at: usize) -> &str {
        self.words.get(at).map_or("", |word| &word.plain)
    }

    pub(super) fn typed(&self, words: Range<usize>) -> &'a str {
        &self.query[self.words[words.start].bytes.start..self.words[words.end - 1].bytes.end]
    }

    /// `3` or `three`.
    pub(super) fn count(&self, at: usize) -> Option<i16> {
        let spelled = self.phrase("counts", at).map(|(_, digits)| digits);
        spelled.unwrap_or(self.plain(at)).parse().ok().filter(|count| *count > 0)
    }

    /// Where the longest phrase of `section` that begins `at` ends, and what it stands for.
    pub(super) fn phrase(&self, section: &str, at: usize) -> Option<(usize, &'static str)> {
        let begins_here =
            |(phrase, _): &&Entry| (at..).zip(phrase).all(|(at, word)| self.plain(at) == *word);
        VOCABULARY[section]
            .iter()
            .filter(begins_here)
            .map(|(phrase, meaning)| (at + phrase.len(), *meaning))
            .max()
    }
}

impl Deref for Words<'_> {
    type Target = [Word];

    fn deref(&self) -> &[Word] {
        &self.words
    }
}
