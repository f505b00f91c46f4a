use std::borrow::Cow;
use std::ops::{Deref, Range};

use super::LONGEST_TERM;
use super::fold::{Folded, is_ideograph};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Word,
    Number,
    Ideograph,
    Emoji,
}

/// What stands between an atom and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    /// Nothing, as in `W12`.
    Glued,
    /// One of `-`, `.`, `_` and `/`.
    Mark(u8),
    /// A space, with at most a `#`, a bracket or a dash.
    Space,
    Apart,
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub class: Class,
    pub link: Link,
    span: Range<usize>,
}

/// A text and its atoms.
pub(crate) struct Atoms<'a> {
    original: &'a str,
    folded: Folded,
    atoms: Vec<Atom>,
}

impl Deref for Atoms<'_> {
    type Target = [Atom];

    fn deref(&self) -> &[Atom] {
        &self.atoms
    }
}

fn class_of(c: char) -> Option<Class> {
    match c {
        'a'..='z' => Some(Class::Word),
        '0'..='9' => Some(Class::Number),
        _ if c.is_ascii() => None,
        _ if is_ideograph(c) => Some(Class::Ideograph),
        '\u{1f3fb}'..='\u{1f3ff}' => None,
        '\u{2600}'..='\u{27bf}' | '\u{2b00}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}' => {
            Some(Class::Emoji)
        }
        _ => c.is_alphanumeric().then_some(Class::Word),
    }
}

fn link_of(gap: &str) -> Link {
    match gap.as_bytes() {
        [] => Link::Glued,
        [mark @ (b'-' | b'.' | b'_' | b'/')] => Link::Mark(*mark),
        b" " | b"#" | b" #" | b" # " | b"# " | b")" | b") " | b")-" | b" (" | b" - " | b"- "
        | b" -" | b"  " => Link::Space,
        _ => Link::Apart,
    }
}

impl<'a> Atoms<'a> {
    pub(crate) fn new(original: &'a str) -> Self {
        let folded = Folded::new(original);
        let text = folded.text.as_str();
        let mut atoms: Vec<Atom> = Vec::with_capacity(text.len() / 5);
        let mut at = 0;
        while let Some(c) = text[at..].chars().next() {
            let start = at;
            at += c.len_utf8();
            let Some(class) = class_of(c) else { continue };
            at += match class {
                Class::Word => {
                    text[at..].find(|c| class_of(c) != Some(class)).unwrap_or(text.len() - at)
                }
                Class::Number => number_length(&text.as_bytes()[start..]) - 1,
                Class::Ideograph | Class::Emoji => 0,
            };
            let gap = atoms.last().map(|last| &text[last.span.end..start]);
            let is_possessive = &text[start..at] == "s" && matches!(gap, Some("'" | "`"));
            if !is_possessive {
                atoms.push(Atom { class, link: gap.map_or(Link::Apart, link_of), span: start..at });
            }
        }
        Self { original, folded, atoms }
    }

    pub(crate) fn text(&self, at: usize) -> &str {
        &self.folded.text[self.atoms[at].span.clone()]
    }

    /// The atom as it is indexed. Numbers lose their commas and leading zeros.
    pub(crate) fn term(&self, at: usize) -> Cow<'_, str> {
        let text = match self.atoms[at].class {
            Class::Number => super::codes::without_zeros(self.text(at)),
            _ => self.text(at),
        };
        let text = &text[..text.floor_char_boundary(LONGEST_TERM)];
        if self.is(at, Class::Number) && text.contains(',') {
            text.replace(',', "").into()
        } else {
            text.into()
        }
    }

    pub(crate) fn is(&self, at: usize, class: Class) -> bool {
        self.atoms.get(at).is_some_and(|atom| atom.class == class)
    }

    pub(crate) fn link(&self, at: usize) -> Link {
        self.atoms.get(at).map_or(Link::Apart, |atom| atom.link)
    }

    /// The folded text before an atom, back to the one before it.
    pub(crate) fn before(&self, at: usize) -> &str {
        let start = at.checked_sub(1).map_or(0, |previous| self.atoms[previous].span.end);
        &self.folded.text[start..self.atoms[at].span.start]
    }

    /// All the folded text after an atom.
    pub(crate) fn after(&self, at: usize) -> &str {
        &self.folded.text[self.atoms[at].span.end..]
    }

    /// Where some atoms, and `extra` folded bytes after them, stand in the original.
    pub(crate) fn span(&self, atoms: Range<usize>, extra: usize) -> Range<usize> {
        self.folded.original(
            self.atoms[atoms.start].span.start..self.atoms[atoms.end - 1].span.end + extra,
        )
    }

    pub(crate) fn typed(&self, atoms: Range<usize>) -> &'a str {
        &self.original[self.span(atoms, 0)]
    }

    pub(crate) fn is_capitals(&self, at: usize) -> bool {
        self.typed(at..at + 1).chars().all(char::is_uppercase)
    }

    /// The words of `SecondFloorPlan`. Empty for an ordinary word.
    pub(super) fn humps(&self, at: usize) -> Vec<String> {
        let word = self.typed(at..at + 1);
        let bytes = word.as_bytes();
        let mut cuts = (1..bytes.len())
            .filter(|&at| bytes[at - 1].is_ascii_lowercase() && bytes[at].is_ascii_uppercase())
            .peekable();
        if cuts.peek().is_none() || !word.is_ascii() || word.len() > LONGEST_TERM {
            return Vec::new();
        }
        let bounds: Vec<_> = [0].into_iter().chain(cuts).chain([word.len()]).collect();
        bounds
            .windows(2)
            .filter(|hump| hump[1] - hump[0] > 2)
            .map(|hump| word[hump[0]..hump[1]].to_ascii_lowercase())
            .collect()
    }

    /// `C.M.U.` as one word, and the atom after it.
    pub(crate) fn initialism(&self, start: usize) -> Option<(String, usize)> {
        let is_letter = |at| self.is(at, Class::Word) && self.text(at).len() == 1;
        let goes_on =
            |at: usize| self.link(at) == Link::Mark(b'.') && is_letter(at) && is_letter(at - 1);
        if !goes_on(start + 1) || goes_on(start) {
            return None;
        }
        let end = (start + 1..start + 8).find(|&at| !goes_on(at))?;
        Some(((start..end).map(|at| self.text(at)).collect(), end))
    }
}

/// The digits at the start of `text`, with the commas of `12,500`.
fn number_length(text: &[u8]) -> usize {
    let digits = |from: usize| text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut length = digits(0);
    // `101,102` is more often two rooms than one amount.
    let is_amount =
        text[0] != b'0' && (length < 3 || length == 3 && text[3..].starts_with(b",000"));
    while is_amount && text.get(length) == Some(&b',') && digits(length + 1) == 3 {
        length += 4;
    }
    length
}
