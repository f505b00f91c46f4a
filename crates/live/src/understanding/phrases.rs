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
    /// `waiting on Kim`: with a list, and if someone has that name.
    IfSomeone,
    /// `open`: close to a list.
    Beside,
    /// `not assigned to me`, for which there is no filter.
    Text,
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
        let read = |at| {
            keyword(words, today, at)
                .or_else(|| assigned(words, today, at))
                .or_else(|| project(words, today, viewer, at))
        };
        let negated = after_negation(words, at).and_then(read);
        match negated.map(opposite).or_else(|| read(at)) {
            Some((end, Role::Text, _)) => at = end,
            Some((end, role, filters)) => {
                phrases.push(Phrase { words: at..end, role, filters });
                at = end;
            }
            None => at += 1,
        }
    }
    phrases
}

/// The place after `not` or `haven't been`.
fn after_negation(words: &Words, at: usize) -> Option<usize> {
    let (end, _) = words.phrase("negation", at)?;
    Some(words.phrase("after a negation", end).map_or(end, |(end, _)| end))
}

fn opposite((end, role, filters): (usize, Role, Filters)) -> (usize, Role, Filters) {
    let [("state", state)] = &filters[..] else { return (end, Role::Text, Vec::new()) };
    (end, role, vec![("state", if state == "open" { "closed" } else { "open" }.to_owned())])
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
        ("one of a list", "format", Role::OneOfAList),
        ("overdue", "overdue", Role::Alone),
        ("overdue in a list", "overdue", Role::Beside),
        ("state", "state", Role::Beside),
        ("mine anywhere", "assignee", Role::Anywhere),
        ("mine", "assignee", Role::Beside),
        ("sort", "sort", Role::Beside),
    ];
    dated(words, today, at)
        .or_else(|| closed_on(words, today, at))
        .or_else(|| long_overdue(words, today, at))
        .or_else(|| lists(words, at))
        .or_else(|| {
            listed(("sort, just before a list", "sort", Role::Beside))
                .filter(|(end, ..)| lists(words, *end).is_some())
        })
        .or_else(|| plain.into_iter().find_map(listed))
        .or_else(|| priority(words, at))
        .or_else(|| section(words, at))
}

/// `RFIs`, or `RFIs and submittals`, which no one format covers.
fn lists(words: &Words, at: usize) -> Read {
    let (end, format) = words.phrase("lists", at)?;
    let next = end + usize::from(["and", "or", "&"].contains(&words.plain(end)));
    Some(match lists(words, next) {
        Some((last, ..)) if next > end => (last, Role::List, Vec::new()),
        _ if format.is_empty() => (end, Role::List, Vec::new()),
        _ => (end, Role::List, vec![("format", format.to_owned())]),
    })
}

/// `closed last week`. No source tells the day, but closing is as a rule the last change.
fn closed_on(words: &Words, today: Date, at: usize) -> Read {
    let (start, _) = words.phrase("state", at).filter(|(_, state)| *state == "closed")?;
    let period = Calendar { words, today, may_be_ahead: false }.range(start)?;
    let filters = [vec![("state", "closed".to_owned())], bounds("updated", period)].concat();
    Some((period.end, Role::InAList, filters))
}

/// `overdue by more than a week` or `over 30 days late`.
fn long_overdue(words: &Words, today: Date, at: usize) -> Read {
    let calendar = Calendar { words, today, may_be_ahead: false };
    let overdue = |at| words.phrase("overdue", at).or(words.phrase("overdue in a list", at));
    let period = match overdue(at) {
        Some((end, _)) => calendar.longer_ago(end + usize::from(words.plain(end) == "by"))?,
        None => {
            let period = calendar.longer_ago(at)?;
            Period { end: overdue(period.end)?.0, ..period }
        }
    };
    let filters = [vec![("overdue", "true".to_owned())], bounds("due", period)].concat();
    Some((period.end, Role::Alone, filters))
}

/// `due this week`, or in a list `from February 2023`, which is about when they were created.
fn dated(words: &Words, today: Date, at: usize) -> Read {
    let verb = words.phrase("date of", at);
    let (start, fact) = verb.or(words.phrase("date of, in a list", at)).unwrap_or((at, "created"));
    let period = Calendar { words, today, may_be_ahead: fact == "due" }.range(start)?;
    // Alone, `may` and `march` are other words.
    let is_a_day = ["today", "yesterday"].contains(&words.plain(at).trim_end_matches("'s"));
    if period.end == at + 1 && !is_a_day {
        return None;
    }
    let role = if verb.is_some() { Role::Anywhere } else { Role::InAList };
    Some((period.end, role, bounds(fact, period)))
}

fn bounds(fact: &str, Period { first, last, .. }: Period) -> Filters {
    let [from, to] = match fact {
        "due" => ["dueFrom", "dueTo"],
        "updated" => ["updatedFrom", "updatedTo"],
        _ => ["createdFrom", "createdTo"],
    };
    let ends = [(from, first), (to, last)].into_iter();
    ends.filter_map(|(name, day)| Some((name, day?.to_string()))).collect()
}

/// `high priority`, `high-priority` or `priority of high`.
fn priority(words: &Words, at: usize) -> Read {
    let level = |at| words.phrase("priority", at).map(|_| words.plain(at));
    let (level, end) = match words.phrase("called priority", at) {
        Some((start, _)) => (level(start)?, start + 1),
        None => match words.plain(at).strip_suffix("-priority") {
            Some(level) => (Words::of(level).phrase("priority", 0).map(|_| level)?, at + 1),
            None => (level(at)?, words.phrase("called priority", at + 1).map(|_| at + 2)?),
        },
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
    let most = if words.plain(start - 1).starts_with("div") { 1 } else { 3 };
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

/// `assigned to Kim`, `waiting on the architect` or `Kim's`.
fn assigned(words: &Words, today: Date, at: usize) -> Read {
    let surely = words.phrase("assigned", at).map(|(start, _)| (start, Role::Anywhere));
    let perhaps =
        || words.phrase("perhaps assigned", at).map(|(start, _)| (start, Role::IfSomeone));
    let Some((start, role)) = surely.or_else(perhaps) else { return possessive(words, today, at) };
    if let Some((end, _)) = words.phrase("me", start) {
        return Some((end, Role::Anywhere, vec![("assignee", "me".to_owned())]));
    }
    let start = start + usize::from(words.plain(start) == "the");
    let end = name_end(words, today, start)?;
    Some((end, role, vec![("assignee", words.typed(start..end).trim_end_matches('.').to_owned())]))
}

/// Only straight before a filter, as in `Kim's open RFIs`, and not in `men's room issues`.
fn possessive(words: &Words, today: Date, at: usize) -> Read {
    let name = words.plain(at).strip_suffix("'s").filter(|_| !words[at].is_around())?;
    keyword(words, today, at + 1)?;
    Some((at + 1, Role::IfSomeone, vec![("assignee", name.to_owned())]))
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
