//! Finds the indexed terms that a pattern stands for: once per search, for every type of result.
//!
//! There is no cap on expansions, so a hidden record cannot crowd a visible one's words out.

use std::sync::OnceLock;

use levenshtein_automata::{DFA, Distance, SINK_STATE};
use tantivy::postings::TermInfo;
use tantivy_fst::Automaton;

use crate::query::Pattern;
use crate::segment::Segment;

/// One term of one segment.
pub(crate) struct Entry {
    pub tag: u8,
    pub info: TermInfo,
    /// From 0 to 1: how close it is, among the terms of its pattern.
    pub closeness: f32,
}

/// A pattern's terms, by segment and then by tag.
#[derive(Default)]
pub(crate) struct Expansion(OnceLock<Vec<Vec<Entry>>>);

impl Expansion {
    pub(crate) fn get(&self, pattern: &Pattern, segments: &[Segment]) -> &[Vec<Entry>] {
        self.0.get_or_init(|| segments.iter().map(|segment| expand(pattern, segment)).collect())
    }
}

pub(crate) fn tagged(entries: &[Entry], tag: u8) -> &[Entry] {
    &entries[entries.partition_point(|entry| entry.tag < tag)
        ..entries.partition_point(|entry| entry.tag <= tag)]
}

fn expand(pattern: &Pattern, segment: &Segment) -> Vec<Entry> {
    let dictionary = segment.postings.terms();
    let mut entries = Vec::new();
    let (mut word, mut closeness) = (Vec::new(), None);
    let mut take = |key: &[u8], info: &TermInfo| {
        let [text @ .., 0, tag] = key else { return };
        if text != word {
            text.clone_into(&mut word);
            closeness = std::str::from_utf8(text).ok().and_then(|text| pattern.closeness(text));
        }
        entries.extend(closeness.map(|closeness| Entry {
            tag: *tag,
            info: info.clone(),
            closeness,
        }));
    };
    if let Some(dfa) = pattern.typos() {
        if let Ok(mut stream) = dictionary.search(Tagged(dfa)).into_stream() {
            while let Some((key, info)) = stream.next() {
                take(key, info);
            }
        }
    } else {
        let start = pattern.start();
        let end = [start.as_bytes(), &[0xff]].concat();
        if let Ok(mut stream) = dictionary.range().ge(start.as_bytes()).lt(end).into_stream() {
            while let Some((key, info)) = stream.next() {
                take(key, info);
            }
        }
    }
    entries.sort_by_key(|entry| entry.tag);
    entries
}

/// Accepts what a typo automaton accepts, followed by any tag.
struct Tagged<'a>(&'a DFA);

const IN_TAG: u32 = u32::MAX;

impl Automaton for Tagged<'_> {
    type State = u32;

    fn start(&self) -> u32 {
        self.0.initial_state()
    }

    fn is_match(&self, state: &u32) -> bool {
        *state == IN_TAG
    }

    fn can_match(&self, state: &u32) -> bool {
        *state != SINK_STATE
    }

    fn accept(&self, state: &u32, byte: u8) -> u32 {
        match byte {
            _ if *state == IN_TAG => IN_TAG,
            0 if matches!(self.0.distance(*state), Distance::Exact(_)) => IN_TAG,
            b'a'.. => self.0.transition(*state, byte),
            _ => SINK_STATE,
        }
    }
}
