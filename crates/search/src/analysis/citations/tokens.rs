//! A text as runs of letters and runs of digits, each with what stood before it.

use std::borrow::Cow;
use std::ops::Range;

/// With typographic dashes and spaces made plain.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let plain = |c| match c {
        '\u{2010}'..='\u{2013}' | '−' => '-',
        '\u{a0}' | '\u{2009}' | '\u{202f}' => ' ',
        '’' | '′' => '\'',
        '”' | '″' => '"',
        '№' => '#',
        _ => c,
    };
    text.chars().map(plain).collect()
}

/// Past the last token, every text is empty.
pub(super) struct Tokens<'a> {
    source: &'a str,
    spans: Vec<Range<usize>>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        let mut spans: Vec<Range<usize>> = Vec::with_capacity(source.len() / 5);
        let mut previous = None;
        for (at, c) in source.char_indices() {
            let class = (c.is_ascii_digit() || c.is_alphabetic()).then(|| c.is_ascii_digit());
            let end = at + c.len_utf8();
            match spans.last_mut() {
                _ if class.is_none() => {}
                Some(span) if class == previous => span.end = end,
                _ => spans.push(at..end),
            }
            previous = class;
        }
        Self { source, spans }
    }

    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn text(&self, at: usize) -> &'a str {
        self.spans.get(at).map_or("", |span| &self.source[span.clone()])
    }

    /// What stands between the token and the one before it.
    pub(super) fn gap(&self, at: usize) -> &'a str {
        let length = self.source.len();
        let start = at.checked_sub(1).map_or(0, |at| self.spans.get(at).map_or(length, |s| s.end));
        &self.source[start..self.spans.get(at).map_or(length, |span| span.start)]
    }

    /// How many digits the token has: 0 for a word.
    pub(super) fn digits(&self, at: usize) -> usize {
        let is_number = |span: &&Range<usize>| self.source.as_bytes()[span.start].is_ascii_digit();
        self.spans.get(at).filter(is_number).map_or(0, Range::len)
    }

    pub(super) fn is_word(&self, at: usize) -> bool {
        at < self.len() && self.digits(at) == 0
    }

    pub(super) fn is_capitals(&self, at: usize) -> bool {
        self.is_word(at) && self.text(at).bytes().all(|byte| byte.is_ascii_uppercase())
    }

    /// Whether it touches the token before it.
    pub(super) fn is_glued(&self, at: usize) -> bool {
        at > 0 && at < self.len() && self.gap(at).is_empty()
    }

    /// Whether it is a number that follows one of `gaps`.
    pub(super) fn is_number_after(&self, at: usize, gaps: &[&str]) -> bool {
        self.digits(at) > 0 && gaps.contains(&self.gap(at))
    }

    /// In capitals, with nothing between them.
    pub(super) fn joined(&self, range: Range<usize>) -> String {
        range.map(|at| self.text(at)).collect::<String>().to_ascii_uppercase()
    }
}
