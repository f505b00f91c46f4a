//! Finds each run of words that could be a filter.

use std::ops::Range;

use jiff::civil::Date;
use omnisearch_core::{Assignee, Viewer};

use super::periods::{Calendar, Period};
use super::words::Words;

const LONGEST_NAME: usize = 5;

/// What else a query must have for the phrase to count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// `RFIs`, which lets the others count.
    List,
    /// `RFI`: only among nothing but filters.
    OneOfAList,
    /// `due this week` can hardly mean anything else.
    Anywhere,
    /// `overdue`: with a list, or among nothing but filters.
    Alone,
    /// `division 9`: with a list.
    InAList,
    /// `open`: close to a list.
    Beside,
}

pub(super) struct Phrase {
    pub words: Range<usize>,
    pub role: Role,
    pub filters: Filters,
}

type Filters = Vec<(&'static str, String)>;
type Read = Option<(usize, Role, Filters)>;

impl Phrase {
    /// The text search favours these by itself, without leaving anything out.
    pub(super) fn only_narrows_a_search(&self) -> bool {
        self.filters.iter().all(|(parameter, _)| ["format", "projectId"].contains(parameter))
    }
}

/// In order, and without overlap.
pub(super) fn find(words: &Words, today: Date, viewer: &Viewer) -> Vec<Phrase> {
    let (mut phrases, mut at) = (Vec::new(), 0);
    while at < words.len() {
        let read = keyword(words, today, at)
            .or_else(|| assigned(words, today, at))
            .or_else(|| project(words, today, viewer, at));
        match read {
            Some((end, role, filters)) => {
                phrases.push(Phrase { words: at..end, role, filters });
                at = end;
            }
            None => at += 1,
        }
    }
    phrases
}

/// The phrases whose end is certain.
fn keyword(words: &Words, today: Date, at: usize) -> Read {
    let listed = |(section, parameter, role): (&str, &'static str, Role)| {
        let (end, value) = words.phrase(section, at)?;
        Some((
            end,
            role,
            Vec::from_iter((!value.is_empty()).then(|| (parameter, value.to_owned()))),
        ))
    };
    let plain = [
        ("lists", "format", Role::List),
        ("one of a list", "format", Role::OneOfAList),
        ("overdue", "overdue", Role::Alone),
        ("overdue in a list", "overdue", Role::Beside),
        ("state", "state", Role::Beside),
        ("mine", "assignee", Role::Beside),
        ("sort", "sort", Role::Beside),
    ];
    dated(words, today, at)
        .or_else(|| plain.into_iter().find_map(listed))
        .or_else(|| priority(words, at))
        .or_else(|| section(words, at))
}

/// `due this week`, or in a list `from February 2023`, which is about when they were created.
fn dated(words: &Words, today: Date, at: usize) -> Read {
    let verb = words.phrase("date of", at);
    let (start, fact) = verb.unwrap_or((at, "created"));
    let Period { first, last, end } =
        Calendar { words, today, may_be_ahead: fact == "due" }.range(start)?;
    // Alone, `may` and `march` are other words.
    if verb.is_none() && end == at + 1 && !["today", "yesterday"].contains(&words.plain(at)) {
        return None;
    }
    let [from, to] = match fact {
        "due" => ["dueFrom", "dueTo"],
        "updated" => ["updatedFrom", "updatedTo"],
        _ => ["createdFrom", "createdTo"],
    };
    let filters = [(from, first), (to, last)]
        .into_iter()
        .filter_map(|(name, day)| Some((name, day?.to_string())));
    Some((end, if verb.is_some() { Role::Anywhere } else { Role::InAList }, filters.collect()))
}

/// `high priority`, `high-priority` or `priority high`.
fn priority(words: &Words, at: usize) -> Read {
    let level = |at| words.phrase("priority", at).map(|_| words.plain(at));
    let (level, end) = match words.plain(at).strip_suffix("-priority") {
        Some(level) => (level, at + 1),
        None if words.plain(at) == "priority" => (level(at + 1)?, at + 2),
        None => (level(at).filter(|_| words.plain(at + 1) == "priority")?, at + 2),
    };
    Some((end, Role::Alone, vec![("priority", level.to_owned())]))
}

/// `division 9` or `section 09 68 13`.
fn section(words: &Words, at: usize) -> Read {
    let (start, _) = words.phrase("section", at)?;
    let is_digits = |at: &usize| {
        let word = words.plain(*at);
        word.starts_with(|c: char| c.is_ascii_digit())
            && word.chars().all(|c| c.is_ascii_digit() || ".-".contains(c))
    };
    let is_pair = |at: &usize| *at == start || words.plain(*at).len() == 2;
    let most = if words.plain(at).starts_with("div") { 1 } else { 3 };
    let end = (start..start + most).take_while(|at| is_digits(at) && is_pair(at)).last()? + 1;
    let number = words.typed(start..end).trim_end_matches('.');
    let digits = number.chars().filter(char::is_ascii_digit).count();
    (digits <= 8).then(|| (end, Role::InAList, vec![("section", number.to_owned())]))
}

/// The words from `start` up to the next filter or joining word.
fn name_end(words: &Words, today: Date, start: usize) -> Option<usize> {
    let is_name = |at: &usize| {
        let is_joint = words[*at].is_around() && !["of", "and"].contains(&words.plain(*at));
        !words.plain(*at).is_empty() && !is_joint && keyword(words, today, *at).is_none()
    };
    let run = (start..words.len().min(start + LONGEST_NAME)).take_while(is_name);
    run.filter(|at| !words[*at].is_around()).last().map(|last| last + 1)
}

fn assigned(words: &Words, today: Date, at: usize) -> Read {
    let (start, _) = words.phrase("assigned", at)?;
    if let Some((end, _)) = words.phrase("me", start) {
        return Some((end, Role::Anywhere, vec![("assignee", "me".to_owned())]));
    }
    // `waiting on steel` is about steel.
    if words.plain(at) == "waiting" {
        return None;
    }
    let start = start + usize::from(words.plain(start) == "the");
    let end = name_end(words, today, start)?;
    Some((
        end,
        Role::Anywhere,
        vec![("assignee", words.typed(start..end).trim_end_matches('.').to_owned())],
    ))
}

/// `on Harbour Tower`, if those words are all in the name of exactly one of the viewer's projects.
fn project(words: &Words, today: Date, viewer: &Viewer, at: usize) -> Read {
    if !["on", "in", "at", "for"].contains(&words.plain(at)) {
        return None;
    }
    let start = at + 1 + usize::from(words.plain(at + 1) == "the");
    let end = name_end(words, today, start)?;
    let mut wanted = Assignee::words(words.typed(start..end));
    wanted.pop_if(|word| word == "project" || word == "job");
    // A project is called by the start of its name. `for steel` must not pick Main Street Steel.
    let is_called_so = |name: &str| {
        let own = Assignee::words(name);
        let named = own
            .iter()
            .position(|word| word != "the" && !word.starts_with(|c: char| c.is_ascii_digit()));
        !wanted.is_empty()
            && [Some(0), named].into_iter().flatten().any(|first| own[first..].starts_with(&wanted))
    };
    let mut named = viewer.projects.values().filter(|project| is_called_so(&project.name));
    let only = named.next().filter(|_| named.next().is_none())?;
    Some((end, Role::InAList, vec![("projectId", only.id.to_string())]))
}
