//! Finds the indexed terms that a pattern stands for: once per search, for every type of result.
//!
//! There is no cap on expansions, so a hidden record cannot crowd a visible one's words out.

use std::sync::OnceLock;

use tantivy::postings::TermInfo;

use crate::error::{Error, Result};
use crate::query::Pattern;
use crate::schema::FIRST_TAG;
use crate::segment::Segment;
use crate::vocabulary::is_word;

/// One term of one segment.
pub(crate) struct Entry {
    pub tag: u8,
    pub info: TermInfo,
    /// From 0 to 1: how close it is, among the terms of its pattern.
    pub closeness: f32,
}

/// A pattern's terms, by segment and then by tag.
#[derive(Default)]
pub(crate) struct Expansion(OnceLock<Result<Vec<Vec<Entry>>>>);

impl Expansion {
    pub(crate) fn get(&self, pattern: &Pattern, segments: &[Segment]) -> Result<&[Vec<Entry>]> {
        let all = || segments.iter().map(|segment| expand(pattern, segment)).collect();
        self.0.get_or_init(all).as_deref().map_err(Error::clone)
    }
}

pub(crate) fn tagged(entries: &[Entry], tag: u8) -> &[Entry] {
    &entries[entries.partition_point(|entry| entry.tag < tag)
        ..entries.partition_point(|entry| entry.tag <= tag)]
}

fn expand(pattern: &Pattern, segment: &Segment) -> Result<Vec<Entry>> {
    let mut entries = match pattern {
        Pattern::Typo { .. } => among_words(pattern, segment),
        Pattern::Exact(word) | Pattern::Stem { word, .. } if is_word(word.as_bytes()) => {
            among_words(pattern, segment)
        }
        _ => among_terms(pattern, segment),
    }?;
    entries.sort_by_key(|entry| entry.tag);
    Ok(entries)
}

fn among_words(pattern: &Pattern, segment: &Segment) -> Result<Vec<Entry>> {
    let mut found = Vec::new();
    let mut take = |word: &[u8], tags: u16| {
        let closeness = std::str::from_utf8(word).ok().and_then(|word| pattern.closeness(word));
        found.extend(closeness.map(|closeness| ([word, &[0, 0]].concat(), tags, closeness)));
    };
    let vocabulary = segment.vocabulary()?;
    match (pattern, pattern.typos()) {
        (_, Some(dfa)) => vocabulary.accepted_by(dfa, &mut take),
        (Pattern::Stem { word, stem, .. }, _) => vocabulary.forms_of(pattern.start().as_bytes(), word, stem, &mut take),
        _ => vocabulary.exactly(pattern.start().trim_end_matches('\0').as_bytes(), &mut take),
    }
    let mut entries = Vec::new();
    for (mut key, tags, closeness) in found {
        for bit in (0..u16::BITS as u8).filter(|bit| tags >> bit & 1 == 1) {
            let tag = FIRST_TAG + bit;
            key.pop();
            key.push(tag);
            let info = segment.postings.terms().get(&key)?;
            let info = info.ok_or_else(|| Error::Index("the dictionary lost a word".to_owned()))?;
            entries.push(Entry { tag, info, closeness });
        }
    }
    Ok(entries)
}

fn among_terms(pattern: &Pattern, segment: &Segment) -> Result<Vec<Entry>> {
    let start = pattern.start();
    let end = [start.as_bytes(), &[0xff]].concat();
    let mut stream = segment.postings.terms().range().ge(start.as_bytes()).lt(end).into_stream()?;
    let (mut entries, mut word, mut closeness) = (Vec::new(), Vec::new(), None);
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
    Ok(entries)
}
