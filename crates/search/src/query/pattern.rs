//! The ways in which one typed token can match one indexed term.

use std::sync::{LazyLock, OnceLock};

use levenshtein_automata::{DFA, Distance, LevenshteinAutomatonBuilder};

use super::spellings::plurals;
use crate::analysis::{codes, stem};

const ONE_TYPO_FROM: usize = 5;
const TWO_TYPOS_FROM: usize = 9;
const LONGEST_WITH_TYPOS: usize = 32;
/// No English ending is longer.
const LONGEST_ENDING: usize = 9;
/// With fewer digits, separators always count: `R-7.5` is not `R-75`, though `A7.16` is `A-716`.
const DIGITS_FOR_UNCUT: usize = 3;
/// A code that is cut otherwise than typed, where the two can still be the same.
const CUT_OTHERWISE: f32 = 0.8;

pub(crate) enum Pattern {
    Exact(String),
    /// Any of these words.
    AnyOf(Vec<String>),
    /// Words with the same stem.
    Stem {
        word: String,
        stem: String,
        /// The word itself and its plurals. They match only if `inclusive`.
        own_forms: Vec<String>,
        inclusive: bool,
    },
    /// Longer terms, and the text itself if `inclusive`.
    Prefix {
        text: String,
        inclusive: bool,
    },
    /// Longer words that begin with this. Unlike a prefix, it finds no codes.
    WordStart(String),
    /// Compounds that end in any of these words.
    WordEnd(Vec<String>),
    /// Terms with this start and this end.
    Around(String, String),
    /// A code whose separators do not contradict those that were typed.
    Code {
        code: String,
        cuts: String,
        may_be_uncut: bool,
        /// It matches longer codes instead.
        is_begun: bool,
    },
    Typo {
        word: String,
        edits: u8,
        automaton: OnceLock<DFA>,
    },
}

impl Pattern {
    /// The word, its plurals, and the other words with its stem.
    pub(crate) fn forms_of(word: &str) -> Self {
        Self::with_stem(word, true)
    }

    /// Only the other words with its stem.
    pub(super) fn derived_from(word: &str) -> Self {
        Self::with_stem(word, false)
    }

    fn with_stem(word: &str, inclusive: bool) -> Self {
        let (own_forms, stem) = (with_plurals(word), stem(word).into_owned());
        Self::Stem { word: word.to_owned(), stem, own_forms, inclusive }
    }

    pub(super) fn one_or_many(word: &str) -> Self {
        Self::AnyOf(with_plurals(word))
    }

    pub(super) fn compounds_of(word: &str) -> Self {
        let mut ends = with_plurals(word);
        ends.extend(["ing", "ed"].map(|ending| format!("{word}{ending}")));
        Self::WordEnd(ends)
    }

    /// `term` is one of the spellings of the code that was `typed`.
    pub(super) fn code(term: &str, typed: &str) -> Self {
        let (code, cuts) = codes::split(term);
        let may_be_uncut = typed.bytes().filter(u8::is_ascii_digit).count() >= DIGITS_FOR_UNCUT;
        Self::Code { code: code.to_owned(), cuts: cuts.to_owned(), may_be_uncut, is_begun: false }
    }

    pub(super) fn longer_code(term: &str) -> Self {
        let (code, cuts) = codes::split(term);
        Self::Code {
            code: code.to_owned(),
            cuts: cuts.to_owned(),
            may_be_uncut: true,
            is_begun: true,
        }
    }

    /// None for a word too short to forgive a typo in. One that is known to be spelled right gets
    /// one at most, since two make `elevation` into `elevator`.
    pub(super) fn typos_of(word: &str, is_known: bool) -> Option<Self> {
        let letters = word.chars().count();
        let edits = if letters >= TWO_TYPOS_FROM && !is_known { 2 } else { 1 };
        let fits = (ONE_TYPO_FROM..=LONGEST_WITH_TYPOS).contains(&letters);
        fits.then(|| Self::Typo { word: word.to_owned(), edits, automaton: OnceLock::new() })
    }

    pub(crate) fn typos(&self) -> Option<&DFA> {
        static BUILDERS: LazyLock<[LevenshteinAutomatonBuilder; 2]> =
            LazyLock::new(|| [1, 2].map(|edits| LevenshteinAutomatonBuilder::new(edits, true)));
        let Self::Typo { word, edits, automaton } = self else { return None };
        Some(automaton.get_or_init(|| BUILDERS[usize::from(*edits) - 1].build_dfa(word)))
    }

    /// What every matching key of the dictionary starts with, and the greatest byte after that.
    pub(crate) fn keys(&self) -> (&str, u8) {
        match self {
            Self::Exact(term) => (term, 0),
            Self::Code { code, is_begun: false, .. } => (code, codes::CUTS as u8),
            Self::Code { code: start, .. }
            | Self::Prefix { text: start, .. }
            | Self::WordStart(start)
            | Self::Around(start, _) => (start, u8::MAX),
            Self::Stem { word, stem, .. } => (stem_start(word, stem), u8::MAX),
            Self::AnyOf(_) | Self::WordEnd(_) | Self::Typo { .. } => ("", u8::MAX),
        }
    }

    /// A notation's term starts with `:`, unless it is a size.
    pub(crate) fn may_match_notation(&self) -> bool {
        let (start, greatest_next) = self.keys();
        let may_be_size = greatest_next == u8::MAX || start.ends_with(['"', '\'']);
        start.starts_with(':') || may_be_size && start.starts_with(|c: char| c.is_ascii_digit())
    }

    /// None if `term` does not match. Otherwise up to 1, for the closest.
    pub(crate) fn closeness(&self, term: &str) -> Option<f32> {
        let fully = |matches: bool| matches.then_some(1.0);
        match self {
            Self::Exact(exact) => fully(term == exact),
            Self::AnyOf(words) => fully(words.iter().any(|word| word == term)),
            Self::Prefix { text, inclusive } => {
                fully(term.starts_with(text) && (*inclusive || term != text))
            }
            Self::WordStart(start) => fully(term.starts_with(start) && term != start),
            Self::WordEnd(words) => fully(words.iter().any(|word| {
                term.strip_suffix(word).is_some_and(|first| is_first_part(first, word))
            })),
            Self::Around(start, end) => fully(term.starts_with(start) && term.ends_with(end)),
            Self::Code { code, cuts, may_be_uncut, is_begun } => {
                let (own_code, own_cuts) = term.starts_with(code).then(|| codes::split(term))?;
                let within = |few: &str, many: &str| few.chars().all(|cut| many.contains(cut));
                let agrees = within(cuts, own_cuts)
                    || *may_be_uncut && own_cuts.is_empty()
                    || !is_begun && !own_cuts.is_empty() && within(own_cuts, cuts);
                let closeness = if *is_begun || cuts == own_cuts { 1.0 } else { CUT_OTHERWISE };
                (agrees && (own_code != code) == *is_begun).then_some(closeness)
            }
            Self::Stem { word, .. } if term.as_bytes().first() != word.as_bytes().first() => None,
            Self::Stem { own_forms, inclusive, .. }
                if own_forms.iter().any(|word| word == term) =>
            {
                fully(*inclusive)
            }
            Self::Stem { word, stem: wanted, .. } => {
                let ending = term
                    .strip_prefix(stem_start(word, wanted))
                    .filter(|ending| ending.len() <= LONGEST_ENDING)?;
                fully(ending.bytes().all(|byte| byte.is_ascii_lowercase()) && stem(term) == *wanted)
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

/// `recaulking` is caulking, but `trail` is no rail and `repair` no pair.
fn is_first_part(first: &str, rest: &str) -> bool {
    first.len() > 2 || first.len() == 2 && rest.len() > 5
}

fn with_plurals(word: &str) -> Vec<String> {
    let mut words = if word.len() > 2 { plurals(word) } else { Vec::new() };
    words.push(word.to_owned());
    words
}

/// Stemming can change a last letter: `study`, `studi`; `making`, `make`.
fn stem_start<'a>(word: &str, stem: &'a str) -> &'a str {
    let changes = stem.len() > 2 && stem.ends_with(['e', 'i', 'l', 'y'])
        || stem.len() > 3 && word == stem && stem.ends_with('s');
    if changes { &stem[..stem.len() - 1] } else { stem }
}
