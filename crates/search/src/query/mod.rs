//! What a query means. Any text has a meaning, so nothing here can fail.
//!
//! A query is a row of [`Slot`]s, one for each thing that was typed. A slot is filled by any of its
//! [`Alternative`]s: the word, its other forms, a shorthand, a typo and so on.
//!
//! `units` cuts the text up, `intent` decides which slots must match and which are boosts, and
//! `alternatives` gives each slot its [`Pattern`]s. `names` adds the boosts for a letter or a small
//! word that is a name. `lexicon` finds the indexed terms that a pattern stands for, when ranking
//! first asks for them.

mod alternatives;
mod form;
mod intent;
pub(crate) mod lexicon;
mod names;
mod pattern;
mod quotes;
mod spellings;
mod units;
mod words;

use std::sync::Arc;

use omnisearch_core::{Format, ProjectKey, Viewer};

pub(crate) use form::Form;
use lexicon::Expansion;
pub(crate) use pattern::Pattern;
pub(crate) use words::is_filler;

use crate::analysis::Shorthand;

/// Each boost by text costs a pass over the matches, and a long query has words enough without.
const MOST_TEXT_BOOSTS: usize = 4;
const MOST_UNITS_WITH_TEXT_BOOSTS: usize = 16;

pub(crate) struct Query {
    pub slots: Vec<Slot>,
    /// If the query names a record by its number.
    pub numbers: Vec<OwnNumber>,
}

pub(crate) struct Slot {
    pub need: Need,
    pub boost: Option<Boost>,
    pub alternatives: Vec<Alternative>,
    /// The position of its first atom in the query.
    pub position: u32,
    /// As it stands in the query.
    pub typed: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// Adds to the score only.
    Optional,
    /// A full match has it, in its text or by being in a project that it names.
    Wanted,
    /// Every match has it.
    Quoted,
}

/// Lifts the records that a word describes, whether or not it is in their text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Boost {
    Format(Format),
    Projects(Vec<ProjectKey>),
    Status(u32),
    /// Met by any record that fills the slot.
    Text,
}

/// Consecutive terms. Slots that one alternative fills together share its steps.
#[derive(Clone)]
pub(crate) struct Alternative {
    pub form: Form,
    pub steps: Arc<[Step]>,
}

pub(crate) struct Step {
    pub pattern: Pattern,
    pub expansion: Expansion,
}

pub(crate) struct OwnNumber {
    pub format: Option<Format>,
    /// Closest first.
    pub spellings: Vec<Step>,
    /// Numbers that begin this way, while it is still being typed.
    pub beginning: Option<Step>,
}

impl Query {
    pub(crate) fn read(text: &str, shorthand: &Shorthand, viewer: &Viewer) -> Self {
        let units::Reading { units, numbers, notations } = units::read(text, shorthand);
        let mut slots = intent::slots(&units, viewer);
        alternatives::fill(&mut slots, &units, shorthand);
        let mut boosts = alternatives::add_notations(&mut slots, &units, &notations);
        if units.len() <= MOST_UNITS_WITH_TEXT_BOOSTS {
            boosts.extend(names::boosts(&units));
            // They go first, so that the last slot is still the last thing typed.
            slots.splice(0..0, boosts.into_iter().take(MOST_TEXT_BOOSTS));
        }
        slots.retain(|slot| !slot.alternatives.is_empty());
        Self { slots, numbers }
    }

    pub(crate) fn wanted(&self) -> impl Iterator<Item = &Slot> {
        self.slots.iter().filter(|slot| slot.need != Need::Optional)
    }
}

impl Slot {
    /// Any form of `word`, which no one typed.
    pub(crate) fn for_word(word: &str) -> Self {
        let alternatives = vec![Alternative::new(Form::Exact, [Pattern::forms_of(word)])];
        Self { need: Need::Optional, boost: None, alternatives, position: 0, typed: String::new() }
    }

    /// Lifts the records that have any of `alternatives`.
    fn lifting(alternatives: Vec<Alternative>, position: u32) -> Self {
        let boost = Some(Boost::Text);
        Self { need: Need::Optional, boost, alternatives, position, typed: String::new() }
    }

    pub(crate) fn names_project(&self) -> bool {
        matches!(self.boost, Some(Boost::Projects(_)))
    }

    /// Whether a full match must have it in its text.
    pub(crate) fn is_text(&self) -> bool {
        self.need != Need::Optional && !self.names_project()
    }
}

impl Alternative {
    fn new(form: Form, patterns: impl IntoIterator<Item = Pattern>) -> Self {
        Self { form, steps: patterns.into_iter().map(Step::new).collect() }
    }
}

impl Step {
    pub(crate) fn new(pattern: Pattern) -> Self {
        Self { pattern, expansion: Expansion::default() }
    }
}
