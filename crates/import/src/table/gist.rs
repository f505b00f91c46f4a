//! What a row is about, by which a later version of it is told from another row with its number.

use std::collections::BTreeSet;

use omnisearch_core::{Place, Record, html_to_text};

use super::vocabulary::without_accents;
use crate::cell::words;

/// A word is compared by its start, so that "cracks" is "cracked".
const STEM_CHARS: usize = 5;
/// Of the words of two texts together, the share that both have.
const SIMILAR: f32 = 0.5;

/// Weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    /// The titles differ, and so does the place, the day of creation or the description.
    Unrelated,
    /// Either the title or the rest differs, and the other does not.
    Doubtful,
    Reworded,
    Same,
}

#[derive(Clone, Debug)]
pub(crate) struct Gist {
    /// Squashed. Empty if the row has only its number for a title.
    title: String,
    title_words: BTreeSet<String>,
    prose: BTreeSet<String>,
    location: BTreeSet<String>,
    created: Option<String>,
}

impl Gist {
    pub(crate) fn of(record: &Record) -> Self {
        let plain = |text: &str| words(&without_accents(&html_to_text(text)));
        let is_titled = record.number.as_ref() != Some(&record.title) && record.title != "Untitled";
        let title = if is_titled { plain(&record.title) } else { Vec::new() };
        let in_places = |places: &[Place]| {
            let parts = record.parts.iter().filter(|part| places.contains(&part.place));
            Vec::from_iter(parts.take(4).flat_map(|part| plain(&part.text)))
        };
        Self {
            title: title.concat(),
            title_words: stems(title),
            prose: stems(in_places(&[Place::Description, Place::Question])),
            location: in_places(&[Place::Location]).into_iter().collect(),
            created: record.meta.get("createdAt").and_then(|at| Some(at.get(..10)?.to_owned())),
        }
    }

    pub(crate) fn title(&self) -> &str {
        &self.title
    }

    pub(crate) fn likeness(&self, other: &Self) -> Likeness {
        let has_moved =
            !self.location.is_subset(&other.location) && !other.location.is_subset(&self.location);
        let is_redated =
            self.created.as_ref().zip(other.created.as_ref()).is_some_and(|(a, b)| a != b);
        let prose_agrees = overlap(&self.prose, &other.prose).map(|share| share >= SIMILAR);
        let is_same = self.title == other.title || self.title.is_empty() || other.title.is_empty();
        let is_similar = overlap(&self.title_words, &other.title_words)
            .is_some_and(|share| share >= SIMILAR)
            || self.title.contains(&other.title)
            || other.title.contains(&self.title);
        let is_contradicted = has_moved || is_redated;
        match (is_same, is_similar || prose_agrees == Some(true), is_contradicted) {
            (true, _, false) if prose_agrees != Some(false) => Likeness::Same,
            (_, true, false) => Likeness::Reworded,
            (_, true, true) => Likeness::Doubtful,
            (_, false, false) if prose_agrees.is_none() => Likeness::Doubtful,
            (_, false, _) => Likeness::Unrelated,
        }
    }
}

fn stems(words: Vec<String>) -> BTreeSet<String> {
    let is_content = |word: &&String| word.len() > 2 || word.contains(|c: char| c.is_numeric());
    words.iter().filter(is_content).map(|word| word.chars().take(STEM_CHARS).collect()).collect()
}

/// None if either has no words.
fn overlap(one: &BTreeSet<String>, other: &BTreeSet<String>) -> Option<f32> {
    let shared = one.intersection(other).count();
    (!one.is_empty() && !other.is_empty())
        .then(|| 2.0 * shared as f32 / (one.len() + other.len()) as f32)
}

/// What is known of one kind of row in a file, before the first of them comes.
pub(crate) struct Sample {
    pub kind: String,
    /// Some of its rows, from the start, the end and between, each with its key.
    pub rows: Vec<(String, Gist)>,
    pub count: usize,
    pub headers: Vec<String>,
}

impl Sample {
    /// A log that has grown has its older rows at one end.
    pub(crate) fn wants(index: usize, count: usize) -> bool {
        const EACH: usize = 200;
        index < EACH || index + EACH >= count || index.is_multiple_of(count / EACH)
    }

    pub(crate) fn of_kind<'a>(samples: &'a mut Vec<Self>, kind: &str) -> &'a mut Self {
        let at = samples.iter().position(|sample| sample.kind == kind).unwrap_or_else(|| {
            samples.push(Self {
                kind: kind.to_owned(),
                rows: Vec::new(),
                count: 0,
                headers: Vec::new(),
            });
            samples.len() - 1
        });
        &mut samples[at]
    }
}
