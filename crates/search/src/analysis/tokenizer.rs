//! Feeds our terms to tantivy.
//!
//! All terms share one field. Each ends in a NUL and a tag for its kind of record and its zone, so
//! one walk through the dictionary expands a word for every type of result.

use tantivy::tokenizer::{Token, TokenStream, Tokenizer};

use super::{Atoms, terms};

/// Separates the parts of a value. The value's first byte is its tag.
pub(crate) const PART_BREAK: char = '\u{1}';
/// Begins a part that is one term as it stands.
pub(crate) const VERBATIM: char = '\u{2}';
const PART_GAP: usize = 32;

/// The position at which a part begins. It follows from byte lengths alone, so a match can be
/// traced to its page without analysing the pages before it.
pub(crate) fn part_position(index: usize, bytes_before: usize) -> usize {
    bytes_before + index * PART_GAP
}

#[derive(Clone, Default)]
pub(crate) struct ZoneTokenizer {
    text: String,
    /// Each term's end in `text`, and its position.
    ends: Vec<(usize, usize)>,
    token: Token,
}

pub(crate) struct Stream<'a> {
    tokenizer: &'a mut ZoneTokenizer,
    tag: char,
    next: usize,
}

impl Tokenizer for ZoneTokenizer {
    type TokenStream<'a> = Stream<'a>;

    fn token_stream<'a>(&'a mut self, value: &'a str) -> Stream<'a> {
        self.text.clear();
        self.ends.clear();
        let mut chars = value.chars();
        let tag = chars.next().unwrap_or_default();
        let mut bytes_before = 0;
        let mut start = 0;
        for (index, part) in chars.as_str().split(PART_BREAK).enumerate() {
            start = part_position(index, bytes_before).max(start);
            bytes_before += part.len();
            let mut push = |term: &str, position| {
                self.text.push_str(term);
                self.ends.push((self.text.len(), position));
            };
            if let Some(term) = part.strip_prefix(VERBATIM) {
                push(term, start);
                continue;
            }
            let atoms = Atoms::new(part);
            terms(&atoms, |term, covered| push(term, start + covered.start));
            start += atoms.len();
        }
        Stream { tokenizer: self, tag, next: 0 }
    }
}

impl TokenStream for Stream<'_> {
    fn advance(&mut self) -> bool {
        let ZoneTokenizer { text, ends, token } = &mut *self.tokenizer;
        let Some(&(end, position)) = ends.get(self.next) else { return false };
        let start = self.next.checked_sub(1).map_or(0, |previous| ends[previous].0);
        token.text.clear();
        token.text.push_str(&text[start..end]);
        token.text.extend(['\0', self.tag]);
        token.position = position;
        token.position_length = 1;
        self.next += 1;
        true
    }

    fn token(&self) -> &Token {
        &self.tokenizer.token
    }

    fn token_mut(&mut self) -> &mut Token {
        &mut self.tokenizer.token
    }
}
