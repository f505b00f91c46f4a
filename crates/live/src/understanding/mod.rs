//! Reads filters out of a query in plain words, such as `my open issues about doors`.
//!
//! `words` splits the query and holds the vocabulary, `periods` reads dates, and `phrases` finds
//! each run of words that could be a filter. This file decides which of them are: when in doubt it
//! is text, because `open junction box` is a defect and not a state.

mod periods;
mod phrases;
mod words;

use jiff::civil::Date;
use omnisearch_core::Viewer;
use schemars::JsonSchema;
use serde::Serialize;
use utoipa::ToSchema;

use phrases::{Phrase, Role};
use words::{Word, Words};

/// In `open fire alarm issues`, this many words may stand between the filter and its list.
const MOST_WORDS_BEFORE_LIST: usize = 3;

/// A filter that was read out of the query.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema, ToSchema)]
#[non_exhaustive]
// The importer has a schema of this name.
#[schema(as = UnderstoodFilter)]
pub struct Understood {
    /// The words, as they were typed.
    pub text: String,
    /// The parameter and the value that ask for the same.
    pub parameter: &'static str,
    pub value: String,
}

#[derive(Debug, Default)]
pub(crate) struct Understanding {
    pub filters: Vec<Understood>,
    /// What is left to search documents for.
    pub rest: Option<String>,
    /// Whether the query names a kind of list, such as `RFIs`, and so stands even if no one has
    /// the assignee's name. False if that name is only a guess.
    pub names_a_list: bool,
}

/// The parameters in `as_text` are not read, so their words stay in the rest.
pub(crate) fn understand(
    query: &str,
    today: Date,
    viewer: &Viewer,
    as_text: &[String],
) -> Understanding {
    let words = Words::of(query);
    let mut phrases = phrases::find(&words, today, viewer);
    let list =
        phrases.iter().find(|phrase| phrase.role == Role::List).map(|phrase| phrase.words.clone());
    let is_text = |at: &usize| {
        !words[*at].is_around() && !phrases.iter().any(|phrase| phrase.words.contains(at))
    };
    let text_places: Vec<_> = (0..words.len()).filter(is_text).collect();
    let text_between = |from, to| text_places.iter().filter(|at| (from..to).contains(*at)).count();

    let has_anchor = phrases
        .iter()
        .any(|phrase| matches!(phrase.role, Role::OneOfAList | Role::Alone | Role::Anywhere));
    let is_all_filters = text_places.is_empty()
        && has_anchor
        && (phrases.len() > 1 || phrases[0].role != Role::OneOfAList);
    let counts = |phrase: &Phrase| match (phrase.role, &list) {
        (Role::Anywhere, _) => true,
        _ if is_all_filters => true,
        (Role::OneOfAList | Role::Text, _) | (_, None) => false,
        (Role::List, Some(list)) => phrase.words == *list,
        (Role::Beside, Some(list)) if phrase.words.end <= list.start => {
            text_between(0, phrase.words.start) == 0
                && text_between(phrase.words.end, list.start) <= MOST_WORDS_BEFORE_LIST
        }
        // In `issues about open trenches` the word belongs to what follows it.
        (Role::Beside, Some(_)) => text_between(phrase.words.end, words.len()) == 0,
        (Role::Alone | Role::InAList | Role::IfSomeone, Some(_)) => true,
    };
    phrases.retain(counts);
    // `drainage issues` asks about drainage, in RFIs too.
    let is_only_a_list = phrases.iter().all(|phrase| {
        matches!(phrase.role, Role::List | Role::InAList) && phrase.only_narrows_a_search()
    });
    if is_only_a_list && !text_places.is_empty() {
        phrases.clear();
    }
    let mut taken = Vec::new();
    phrases.retain(|phrase| {
        let mut parameters = phrase.filters.iter().map(|(parameter, _)| *parameter);
        let is_free =
            parameters.all(|name| !taken.contains(&name) && !as_text.iter().any(|own| own == name));
        taken.extend(phrase.filters.iter().map(|(parameter, _)| *parameter).filter(|_| is_free));
        is_free
    });

    let understood = |phrase: &Phrase| {
        let text = words.typed(phrase.words.clone());
        let filter = |(parameter, value): &(&'static str, String)| Understood {
            text: text.to_owned(),
            parameter,
            value: value.clone(),
        };
        Vec::from_iter(phrase.filters.iter().map(filter))
    };
    let filters: Vec<_> = phrases.iter().flat_map(understood).collect();
    if filters.is_empty() {
        return Understanding::default();
    }
    let is_a_guess = phrases.iter().any(|phrase| phrase.role == Role::IfSomeone);
    Understanding {
        filters,
        rest: rest(&words, &phrases),
        names_a_list: list.is_some() && !is_a_guess,
    }
}

/// Each run of words between the filters, without the words that only led up to a filter.
fn rest(words: &Words, phrases: &[Phrase]) -> Option<String> {
    let is_read = |at: &usize| phrases.iter().any(|phrase| phrase.words.contains(at));
    let places: Vec<_> = (0..words.len()).collect();
    let trimmed = |run: &[usize]| {
        let has_meaning = |at: &&usize| !Word::is_around(&words[**at]);
        Some(words.typed(*run.iter().find(has_meaning)?..run.iter().rfind(has_meaning)? + 1))
    };
    let runs: Vec<_> = places.split(is_read).filter_map(trimmed).collect();
    (!runs.is_empty()).then(|| runs.join(" "))
}

#[cfg(test)]
mod tests;
