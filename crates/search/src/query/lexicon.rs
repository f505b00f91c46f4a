//! Finds the indexed terms that a pattern stands for. Its words are found once per search, for
//! every type of result.
//!
//! There is no cap on expansions, so a hidden record cannot crowd a visible one's words out.

use std::sync::OnceLock;

use omnisearch_core::Kind;
use tantivy::postings::TermInfo;

use super::Pattern;
use crate::error::{Error, Result};
use crate::index::schema::{FIRST_TAG, Zone, tag};
use crate::index::segment::Segment;
use crate::index::vocabulary::is_word;

/// One term of one segment.
pub(crate) struct Entry {
    tag: u8,
    pub info: TermInfo,
    /// From 0 to 1: how close it is, among the terms of its pattern.
    pub closeness: f32,
}

struct Word {
    text: Vec<u8>,
    /// A bit for each tag under which it is indexed.
    tags: u16,
    closeness: f32,
}

/// What a pattern matches in one segment. Entries are in order of tag.
enum Found {
    Entries(Vec<Entry>),
    /// Each is looked up in the dictionary only for the kinds that ask.
    Words(Vec<Word>, Box<[OnceLock<Result<Vec<Entry>>>; Kind::ALL.len()]>),
}

#[derive(Default)]
pub(crate) struct Expansion(OnceLock<Result<Vec<Found>>>);

impl Expansion {
    pub(crate) fn entries(
        &self,
        pattern: &Pattern,
        segments: &[Segment],
        segment: usize,
        (kind, zone): (Kind, Zone),
    ) -> Result<&[Entry]> {
        let all =
            self.0.get_or_init(|| segments.iter().map(|each| expand(pattern, each)).collect());
        let entries = match &all.as_ref().map_err(Error::clone)?[segment] {
            Found::Entries(entries) => entries,
            Found::Words(words, by_kind) => by_kind[kind as usize]
                .get_or_init(|| look_up(words, kind, &segments[segment]))
                .as_ref()
                .map_err(Error::clone)?,
        };
        let tag = tag(kind, zone);
        Ok(&entries[entries.partition_point(|entry| entry.tag < tag)
            ..entries.partition_point(|entry| entry.tag <= tag)])
    }
}

fn expand(pattern: &Pattern, segment: &Segment) -> Result<Found> {
    let mut words = Vec::new();
    let mut take = |text: &[u8], tags: u16| {
        let closeness = std::str::from_utf8(text).ok().and_then(|text| pattern.closeness(text));
        words.extend(closeness.map(|closeness| Word { text: text.to_vec(), tags, closeness }));
    };
    match (pattern, pattern.typos()) {
        (_, Some(dfa)) => segment.vocabulary()?.accepted_by(dfa, &mut take),
        (Pattern::Exact(word), _) if is_word(word.as_bytes()) => {
            segment.vocabulary()?.exactly(word.as_bytes(), &mut take)
        }
        (Pattern::Stem { word, stem, own_forms, .. }, _) if is_word(word.as_bytes()) => {
            let vocabulary = segment.vocabulary()?;
            vocabulary.forms_of(pattern.keys().0.as_bytes(), stem, &mut take);
            own_forms.iter().for_each(|form| vocabulary.exactly(form.as_bytes(), &mut take));
        }
        (Pattern::AnyOf(all), _) => {
            let vocabulary = segment.vocabulary()?;
            all.iter().for_each(|word| vocabulary.exactly(word.as_bytes(), &mut take));
        }
        (Pattern::WordStart(start), _) => {
            segment.vocabulary()?.beginning_with(start.as_bytes(), &mut take)
        }
        (Pattern::WordEnd(ends), _) => {
            let vocabulary = segment.vocabulary()?;
            ends.iter().for_each(|end| vocabulary.ending_with(end.as_bytes(), &mut take));
        }
        _ => return among_terms(pattern, segment).map(Found::Entries),
    }
    // A word that was reached twice would be counted twice.
    words.sort_by(|a, b| a.text.cmp(&b.text));
    words.dedup_by(|a, b| a.text == b.text);
    Ok(if words.is_empty() {
        Found::Entries(Vec::new())
    } else {
        Found::Words(words, Box::default())
    })
}

fn look_up(words: &[Word], kind: Kind, segment: &Segment) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for tag in [Zone::Body, Zone::Head].map(|zone| tag(kind, zone)) {
        for word in words.iter().filter(|word| word.tags >> (tag - FIRST_TAG) & 1 == 1) {
            let info = segment.postings.terms().get([&word.text[..], &[0, tag]].concat())?;
            let info = info.ok_or_else(|| Error::Index("the dictionary lost a word".to_owned()))?;
            entries.push(Entry { tag, info, closeness: word.closeness });
        }
    }
    Ok(entries)
}

fn among_terms(pattern: &Pattern, segment: &Segment) -> Result<Vec<Entry>> {
    let (start, greatest) = pattern.keys();
    let end = [start.as_bytes(), &[greatest, u8::MAX]].concat();
    let mut stream = segment.postings.terms().range().ge(start.as_bytes()).lt(end).into_stream()?;
    let mut entries = Vec::new();
    let mut word = Vec::new();
    let mut closeness = None;
    while let Some((key, info)) = stream.next() {
        let [text @ .., 0, tag] = key else { continue };
        if text != word {
            text.clone_into(&mut word);
            closeness = std::str::from_utf8(text).ok().and_then(|text| pattern.closeness(text));
        }
        entries.extend(closeness.map(|closeness| Entry {
            tag: *tag,
            info: info.clone(),
            closeness,
        }));
    }
    entries.sort_by_key(|entry| entry.tag);
    Ok(entries)
}
