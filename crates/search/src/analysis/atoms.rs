use std::borrow::Cow;
use std::ops::{Deref, Range};

use super::LONGEST_TERM;
use super::fold::{Folded, is_ideograph, without_umlauts};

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
    /// `&`, or a `+` between spaces, is the word `and`.
    is_ampersand: bool,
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

/// As after the `&` of a URL's `?id=7&page=2`.
fn starts_parameter(text: &str) -> bool {
    text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_').starts_with('=')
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
            let is_ampersand = match c {
                '&' => !starts_parameter(&text[at..]),
                '+' => text[..start].ends_with(' ') && text[at..].starts_with(' '),
                _ => false,
            };
            let Some(class) = class_of(c).or(is_ampersand.then_some(Class::Word)) else { continue };
            at += match class {
                Class::Word if is_ampersand => 0,
                Class::Word => {
                    text[at..].find(|c| class_of(c) != Some(class)).unwrap_or(text.len() - at)
                }
                Class::Number => number_length(&text.as_bytes()[start..]) - 1,
                Class::Ideograph | Class::Emoji => 0,
            };
            let gap = atoms.last().map(|last| &text[last.span.end..start]);
            let is_possessive = &text[start..at] == "s" && matches!(gap, Some("'" | "`"));
            if !is_possessive {
                let is_by_ampersand =
                    is_ampersand || atoms.last().is_some_and(|last| last.is_ampersand);
                let link = gap.filter(|_| !is_by_ampersand).map_or(Link::Apart, link_of);
                atoms.push(Atom { class, link, is_ampersand, span: start..at });
            }
        }
        Self { original, folded, atoms }
    }

    pub(crate) fn text(&self, at: usize) -> &str {
        let atom = &self.atoms[at];
        if atom.is_ampersand { "and" } else { &self.folded.text[atom.span.clone()] }
    }

    /// The atom's text if it is a word, and otherwise nothing.
    pub(crate) fn word(&self, at: usize) -> &str {
        if self.is(at, Class::Word) { self.text(at) } else { "" }
    }

    /// Whether it is the digits of `.5`.
    pub(crate) fn has_bare_point(&self, at: usize) -> bool {
        self.is(at, Class::Number)
            && self.link(at) == Link::Apart
            && self.before(at).strip_suffix('.').is_some_and(|rest| {
                rest.ends_with([' ', '(', '\n', '=']) || rest.is_empty() && at == 0
            })
    }

    /// Whether it is the digits after the point of `.5` or `0.5`, which are no 5.
    fn is_below_one(&self, at: usize) -> bool {
        self.has_bare_point(at)
            || self.link(at) == Link::Mark(b'.')
                && self.text(at - 1) == "0"
                && matches!(self.link(at - 1), Link::Space | Link::Apart)
    }

    /// The atom as it is indexed. Numbers lose their commas and leading zeros.
    pub(crate) fn term(&self, at: usize) -> Cow<'_, str> {
        let text = match self.atoms[at].class {
            Class::Number if self.is_below_one(at) => {
                let digits = self.text(at);
                return format!("0.{}", &digits[..digits.len().min(LONGEST_TERM)]).into();
            }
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

    pub(crate) fn without_umlauts(&self, at: usize) -> Option<String> {
        if self.folded.was_ascii() {
            return None;
        }
        let word = self.typed(at..at + 1);
        (!word.is_ascii() && word.len() <= LONGEST_TERM).then(|| without_umlauts(word))?
    }

    /// `C.M.U.`, `A/C` or `O&M` as one word, and the atom after it.
    pub(crate) fn initialism(&self, start: usize) -> Option<(String, usize)> {
        let is_short = |at| (1..=2).contains(&self.word(at).len());
        if self.atoms.get(start + 1)?.is_ampersand {
            let is_one = is_short(start)
                && is_short(start + 2)
                && self.before(start + 1).is_empty()
                && self.before(start + 2).is_empty();
            return is_one.then(|| ([self.text(start), self.text(start + 2)].concat(), start + 3));
        }
        let letter = |at| <[u8; 1]>::try_from(self.word(at).as_bytes()).ok().map(|[byte]| byte);
        let goes_on = |at: usize| match self.link(at) {
            Link::Mark(b'.') => letter(at - 1).and(letter(at)).is_some(),
            // Stair `A/B` is two stairs, and `D/A501` is a detail on a sheet.
            Link::Mark(b'/') => {
                letter(at - 1).zip(letter(at)).is_some_and(|(first, second)| first + 1 != second)
                    && !matches!(self.link(at + 1), Link::Glued | Link::Mark(b'-'))
            }
            _ => false,
        };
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
