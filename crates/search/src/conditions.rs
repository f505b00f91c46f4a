//! What a search may ask beyond its [`Request`](crate::Request): filters on facts, an order, counts.

use std::ops::Range;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use omnisearch_core::{Assignee, ProjectKey, State};

use crate::index::facts::midnight;

/// All of the filters must hold. They narrow documents only, apart from `updated`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Conditions {
    pub states: Vec<State>,
    pub assignee: Option<Assigned>,
    pub due: Vec<Days>,
    pub created: Option<Days>,
    pub updated: Option<Days>,
    pub priority: Option<String>,
    /// The first digits of a spec section.
    pub section: Option<String>,
    /// Leaves out the records that have only some of the words, or only their meaning.
    pub needs_every_word: bool,
    pub sort: Sort,
    pub counts: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// Without words, newest first.
    #[default]
    Relevance,
    /// Newest first.
    Updated,
    /// Soonest first.
    Due,
    Number,
}

/// A run of whole days, in one time zone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Days {
    /// In seconds, for dates that have no time of day and are kept as midnight in UTC.
    as_dates: Range<i64>,
    as_instants: Range<i64>,
}

impl Days {
    /// Both ends are included, and either may be open.
    pub fn new(first: Option<Date>, last: Option<Date>, zone: &TimeZone) -> Self {
        let after_last = last.and_then(|last| last.tomorrow().ok());
        let seconds = |zone| {
            first.map_or(i64::MIN, |day| midnight(day, zone))
                ..after_last.map_or(i64::MAX, |day| midnight(day, zone))
        };
        Self { as_dates: seconds(&TimeZone::UTC), as_instants: seconds(zone) }
    }

    #[inline]
    pub(crate) fn contains(&self, (second, is_date): (i64, bool)) -> bool {
        if is_date { &self.as_dates } else { &self.as_instants }.contains(&second)
    }
}

/// Which assignees count.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assigned {
    /// Those with one of these values, and in each of these projects the company of that name.
    To { values: Vec<String>, companies: Vec<(ProjectKey, String)> },
    /// Those whose name, address or id has every word of this.
    Named(String),
}

impl Assigned {
    /// Whether the assignee counts in every project.
    pub(crate) fn is_met_by(&self, assignee: &Assignee) -> bool {
        match self {
            Self::To { values, .. } => values.contains(&assignee.value),
            Self::Named(name) => {
                let identity = assignee.value.split_once(':').map_or("", |(_, identity)| identity);
                let own = [Assignee::words(&assignee.label), Assignee::words(identity)].concat();
                let wanted = Assignee::words(name);
                !wanted.is_empty() && wanted.iter().all(|word| own.contains(word))
            }
        }
    }

    pub(crate) fn companies(&self) -> &[(ProjectKey, String)] {
        match self {
            Self::To { companies, .. } => companies,
            Self::Named(_) => &[],
        }
    }
}
