//! Cuts a record's prose into the passages that the model reads, one vector for each.
//!
//! Status, assignee, dates and other short fields are left out, so a change to them embeds nothing.

use std::ops::Range;

use omnisearch_core::{Kind, Part, Place};

/// Raise this when the same record would give other passages. It is then embedded again.
pub(crate) const VERSION: u32 = 1;
/// About as much English as the model's 128 tokens hold.
const PASSAGE_BYTES: usize = 600;
/// A long title leaves at least this much room for the text that follows it.
const LEAST_OPENING: usize = 200;
/// Shorter texts, such as `See attached`, are close to too many queries.
const SHORTEST: usize = 40;
/// A shorter field is a value from a list, and no prose.
const SHORTEST_FIELD: usize = 80;
const MOST_BROAD: usize = 64;
/// Narrow parts have a limit of their own, so that they never take the place of others.
const MOST_NARROW: usize = 16;

/// What passages need of a part, whether it is in a record or in the index.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub place: Place,
    pub text: &'a str,
    pub narrow: bool,
}

pub(crate) struct Passage {
    /// The first passage begins with the title.
    pub has_title: bool,
    /// The part, and the bytes of it.
    pub within: Option<(usize, Range<usize>)>,
}

impl<'a> From<&'a Part> for Text<'a> {
    fn from(part: &'a Part) -> Self {
        Self { place: part.place, text: &part.text, narrow: part.narrow }
    }
}

impl Text<'_> {
    fn is_opening(self) -> bool {
        matches!(self.place, Place::Description | Place::Question | Place::Page)
    }

    fn is_prose(self) -> bool {
        match self.place {
            Place::SuggestedAnswer | Place::Answer | Place::Response | Place::Comment => true,
            Place::Field => self.text.len() >= SHORTEST_FIELD,
            _ => self.is_opening(),
        }
    }
}

impl Passage {
    pub(crate) fn text(&self, title: &str, parts: &[Text]) -> String {
        let title = if self.has_title { start_of(title, PASSAGE_BYTES) } else { "" };
        let body = self.within.as_ref().map_or("", |(at, bytes)| &parts[*at].text[bytes.clone()]);
        Vec::from_iter(title.split_whitespace().chain(body.split_whitespace())).join(" ")
    }
}

/// A name has no other words for it.
pub(crate) fn has_meaning(kind: Kind) -> bool {
    !matches!(kind, Kind::Project | Kind::Contact)
}

/// The passages that anyone who sees the record may search, and then those of its narrow parts.
pub(crate) fn cut(title: &str, parts: &[Text]) -> (Vec<Passage>, Vec<Passage>) {
    let prose = |narrow: bool| {
        let all = parts.iter().enumerate();
        all.filter(move |(_, part)| part.narrow == narrow && part.is_prose())
    };
    let opening = prose(false).find(|(_, part)| part.is_opening() && !part.text.trim().is_empty());
    let room = PASSAGE_BYTES.saturating_sub(title.len()).max(LEAST_OPENING);
    let opening = opening.map(|(at, part)| (at, 0..start_of(part.text, room).len()));
    let rest = |narrow: bool| {
        let opening = opening.clone();
        prose(narrow).flat_map(move |(at, part)| {
            let done =
                opening.as_ref().filter(|(own, _)| *own == at).map_or(0, |(_, read)| read.end);
            let passage = move |bytes| Passage { has_title: false, within: Some((at, bytes)) };
            windows(part.text, done).map(passage)
        })
    };
    let first = Passage { has_title: true, within: opening.clone() };
    let broad = [first].into_iter().chain(rest(false)).take(MOST_BROAD);
    // All the text of a file in ACC's folders is narrow, and it deserves as many as any other file's.
    let is_narrow_file = prose(true).any(|(_, part)| part.is_opening());
    let most_narrow = if is_narrow_file { MOST_BROAD } else { MOST_NARROW };
    (broad.collect(), rest(true).take(most_narrow).collect())
}

/// Differs whenever the passages could. The index keeps it for each edition of a record.
pub(crate) fn stamp<'a>(title: &str, parts: impl IntoIterator<Item = &'a Part>) -> u32 {
    let mut hash = crc32fast::Hasher::new_with_initial(VERSION);
    hash.update(title.as_bytes());
    for part in parts.into_iter().map(Text::from).filter(|part| part.is_prose()) {
        hash.update(&[0xff, part.place as u8, part.narrow.into()]);
        hash.update(part.text.as_bytes());
    }
    hash.finalize()
}

fn windows(text: &str, mut start: usize) -> impl Iterator<Item = Range<usize>> {
    let all = std::iter::from_fn(move || {
        let rest = text[start..].trim_start();
        let from = text.len() - rest.len();
        start = from + start_of(rest, PASSAGE_BYTES).len();
        (from < start).then_some(from..start)
    });
    all.filter(|bytes| bytes.len() >= SHORTEST)
}

/// At most `most` bytes, ending with a sentence if one ends in their second half, or else a word.
fn start_of(text: &str, most: usize) -> &str {
    if text.len() <= most {
        return text;
    }
    let (half, end) = (text.floor_char_boundary(most / 2), text.floor_char_boundary(most));
    let tail = &text[half..end];
    let sentence =
        [". ", "? ", ".\n", "\n\n"].into_iter().filter_map(|mark| tail.rfind(mark)).max();
    let length = sentence.map(|at| at + 1).or_else(|| tail.rfind(char::is_whitespace));
    &text[..length.map_or(end, |length| half + length)]
}
