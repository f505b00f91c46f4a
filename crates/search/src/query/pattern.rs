//! The ways in which one typed token can match one indexed term.

use std::borrow::Cow;
use std::sync::{LazyLock, OnceLock};

use levenshtein_automata::{DFA, Distance, LevenshteinAutomatonBuilder};

use crate::analysis::stem;

const ONE_TYPO_FROM: usize = 5;
const TWO_TYPOS_FROM: usize = 9;
const LONGEST_WITH_TYPOS: usize = 32;
/// No English ending is longer.
const LONGEST_ENDING: usize = 9;

pub(crate) enum Pattern {
    Exact(String),
    /// Other forms of a word, and the word itself if `inclusive`.
    Stem {
        word: String,
        stem: String,
        inclusive: bool,
    },
    /// Longer terms, and the text itself if `inclusive`.
    Prefix {
        text: String,
        inclusive: bool,
    },
    Typo {
        word: String,
        automaton: OnceLock<DFA>,
    },
}

impl Pattern {
    pub(crate) fn forms_of(word: &str, inclusive: bool) -> Self {
        Self::Stem { word: word.to_owned(), stem: stem(word).into_owned(), inclusive }
    }

    /// None for a word too short to forgive a typo in.
    pub(crate) fn typos_of(word: &str) -> Option<Self> {
        let fits = (ONE_TYPO_FROM..=LONGEST_WITH_TYPOS).contains(&word.chars().count());
        fits.then(|| Self::Typo { word: word.to_owned(), automaton: OnceLock::new() })
    }

    pub(crate) fn typos(&self) -> Option<&DFA> {
        static BUILDERS: LazyLock<[LevenshteinAutomatonBuilder; 2]> =
            LazyLock::new(|| [1, 2].map(|edits| LevenshteinAutomatonBuilder::new(edits, true)));
        let Self::Typo { word, automaton } = self else { return None };
        Some(automaton.get_or_init(|| {
            BUILDERS[usize::from(word.chars().count() >= TWO_TYPOS_FROM)].build_dfa(word)
        }))
    }

    /// What every matching key of the dictionary starts with.
    pub(crate) fn start(&self) -> Cow<'_, str> {
        match self {
            Self::Exact(term) => format!("{term}\0").into(),
            Self::Prefix { text, .. } => text.into(),
            Self::Stem { word, stem, .. } => stem_start(word, stem).into(),
            Self::Typo { .. } => "".into(),
        }
    }

    /// None if `term` does not match. Otherwise up to 1, for the closest.
    pub(crate) fn closeness(&self, term: &str) -> Option<f32> {
        match self {
            Self::Exact(exact) => (term == exact).then_some(1.0),
            Self::Prefix { text, inclusive } => {
                (term.starts_with(text) && (*inclusive || term != text)).then_some(1.0)
            }
            Self::Stem { word, inclusive, .. } if term == word => inclusive.then_some(1.0),
            Self::Stem { word, stem: wanted, .. } => {
                let ending = term
                    .strip_prefix(stem_start(word, wanted))
                    .filter(|ending| ending.len() <= LONGEST_ENDING)?;
                // The stemmer leaves the plurals of `RFI` and `AHU` alone.
                let is_plural = |one: &str, many: &str| {
                    one.len() >= 3 && many.strip_suffix('s') == Some(one) && !one.ends_with('s')
                };
                let is_form = is_plural(word, term)
                    || is_plural(term, word)
                    || ending.bytes().all(|byte| byte.is_ascii_lowercase())
                        && stem(term) == *wanted;
                is_form.then_some(1.0)
            }
            Self::Typo { word, .. } => match self.typos()?.eval(term) {
                Distance::Exact(edits @ 1..) if term.chars().all(char::is_alphabetic) => {
                    // People rarely get the first letter wrong.
                    let same_start = term.as_bytes().first() == word.as_bytes().first();
                    Some(if edits == 1 { 1.0 } else { 0.5 } * if same_start { 1.0 } else { 0.7 })
                }
                _ => None,
            },
        }
    }
}

/// Stemming can change a last letter: `study`, `studi`; `making`, `make`.
fn stem_start<'a>(word: &str, stem: &'a str) -> &'a str {
    let changes = stem.len() > 2 && stem.ends_with(['e', 'i', 'l', 'y'])
        || stem.len() > 3 && word == stem && stem.ends_with('s');
    if changes { &stem[..stem.len() - 1] } else { stem }
}
