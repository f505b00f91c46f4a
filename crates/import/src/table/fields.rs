//! What a column can mean, and the headers that say so.

use std::collections::HashMap;
use std::sync::LazyLock;

use omnisearch_core::{Column as Fact, Format};

use super::Target;
use super::vocabulary::{self, canonical};
use crate::cell::{squash, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Field {
    Number,
    Id,
    Revision,
    Title,
    Description,
    Question,
    Suggestion,
    Answer,
    Comment,
    Status,
    Type,
    Spec,
    Location,
    Assignee,
    Priority,
    Attachment,
    Url,
    Created,
    Updated,
    Due,
    Planned,
    Deleted,
    Allow,
    Email,
    Phone,
    Company,
    JobTitle,
    FirstName,
    LastName,
    Amount,
    Text,
    Ignore,
}

use Field::*;

/// Each field's name in `--map`, which is also that of its headers' section in `data/headers.txt`.
/// Those of `allow` are in `data/access.txt`.
#[rustfmt::skip]
const FIELDS: &[(Field, &str)] = &[
    (Number, "number"), (Id, "id"), (Revision, "revision"), (Title, "title"),
    (Description, "description"), (Question, "question"), (Suggestion, "suggestion"),
    (Answer, "answer"), (Comment, "comment"), (Status, "status"), (Type, "type"), (Spec, "spec"),
    (Location, "location"), (Assignee, "assignee"), (Priority, "priority"),
    (Attachment, "attachment"), (Url, "url"), (Created, "created"), (Updated, "updated"),
    (Due, "due"), (Planned, "planned"), (Deleted, "deleted"), (Allow, "allow"), (Email, "email"),
    (Phone, "phone"), (Company, "company"), (JobTitle, "job-title"), (FirstName, "first-name"),
    (LastName, "last-name"), (Amount, "amount"), (Text, "text"), (Ignore, "ignore"),
];

/// Each known header's field, its rank there, and whether it is English.
static HEADERS: LazyLock<HashMap<&str, (Field, usize, bool)>> = LazyLock::new(|| {
    let mut headers = HashMap::new();
    for is_english in [true, false] {
        for (field, section) in FIELDS.iter().filter(|(field, _)| *field != Ignore) {
            let ranked = vocabulary::entries(section).iter().enumerate();
            for (rank, entry) in ranked.filter(|(_, entry)| entry.is_english == is_english) {
                headers.entry(entry.name.as_str()).or_insert((*field, rank, is_english));
            }
        }
    }
    headers
});

impl Field {
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = squash(name);
        FIELDS.iter().find(|entry| squash(entry.1) == name).map(|entry| entry.0)
    }

    pub(super) fn name(self) -> &'static str {
        FIELDS.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    pub(crate) fn names() -> Vec<&'static str> {
        FIELDS.iter().map(|entry| entry.1).collect()
    }

    /// Whether one column at most can be this.
    pub(super) fn is_single(self) -> bool {
        matches!(self, Number | Id | Revision | Title | Status | Type | Url | Due | Created)
    }

    /// Whether its dates reach the record.
    pub(super) fn is_date(self) -> bool {
        matches!(self, Created | Updated | Due)
    }

    /// What a column becomes when another has the better claim to its field.
    pub(super) fn runner_up(self) -> Self {
        match self {
            Created => Updated,
            Due => Planned,
            _ => Text,
        }
    }
}

/// The words by which headers, titles and file names speak of a target.
pub(super) fn nouns(target: Target) -> impl Iterator<Item = &'static str> + Clone {
    vocabulary::names(&format!("nouns of {target}"))
}

/// Whether more of these headers are known only in another language than are known in English.
pub(super) fn are_foreign<'a>(headers: impl Iterator<Item = &'a str>) -> bool {
    let known = headers.filter_map(|header| HEADERS.get(canonical(header).as_str()));
    let (english, foreign): (Vec<&(_, _, bool)>, _) =
        known.partition(|(.., is_english)| *is_english);
    foreign.len() >= english.len().max(1)
}

/// Whether a header is a known one in any kind of table.
pub(super) fn is_known(header: &str) -> bool {
    let name = canonical(header);
    listed(&name).is_some()
        || Target::all().any(|target| without_noun(&name, target).and_then(listed).is_some())
}

/// A header's field, and its rank among rivals for that field: the lowest wins.
pub(super) fn recognise(header: &str, target: Target) -> (Field, usize) {
    let name = canonical(header);
    let qualified = match without_noun(&name, target) {
        Some("") if target == Target::Contact || target == Target::File => Some((Title, 50)),
        // Elsewhere the bare noun heads what the row is about, as "Mangel" or "Réserve" does.
        Some("") if is_foreign_noun(&name, target) => Some((Description, 50)),
        Some("") => Some((Number, 50)),
        Some("date") => Some((Updated, 0)),
        Some("ref") if target == Target::Drawing => Some((Number, 50)),
        Some("number") if target == Target::Contact => Some((Phone, 0)),
        Some(rest) => listed(rest).map(|(field, _)| (field, 0)),
        None => None,
    };
    let plain = listed(&name).map(|(field, rank)| (field, rank + 1));
    let (field, rank) = qualified.or(plain).unwrap_or_else(|| (by_wording(header), 99));
    // Keys depend on the fields above, so a further name must not make a column one of those.
    let field = match (field, fact_in(header, target)) {
        (Text | Planned | Updated, Some((Fact::Due, _))) => Due,
        (Text | Planned, Some((Fact::Created | Fact::Closed, _))) => Updated,
        (Text, Some((Fact::Priority, _))) => Priority,
        _ => field,
    };
    match (target, field, name.as_str()) {
        (Target::Contact, _, "title") => (JobTitle, rank),
        (Target::Contact, _, "fullname" | "displayname" | "person") => (Title, rank),
        (Target::Contact, Status, "state") | (Target::Contact, Number, _) => (Text, rank),
        (Target::Contact, ..) => (field, rank),
        (_, Email | Phone | Company | JobTitle | FirstName | LastName, _) => (Text, rank),
        (Target::Spec, Spec, _) | (Target::Spec, _, "code") => (Number, 0),
        _ => (field, rank),
    }
}

/// Only documents have facts.
pub(super) fn fact_in(header: &str, target: Target) -> Option<(Fact, usize)> {
    let Target::Document(format) = target else { return None };
    Fact::named(header, Some(format))
}

fn is_foreign_noun(name: &str, target: Target) -> bool {
    let nouns = vocabulary::entries(&format!("nouns of {target}"));
    target == Target::Document(Format::Issue)
        && nouns.iter().any(|it| it.name == name && !it.is_english)
}

/// English puts the noun first, and `N° RFI` or `Título del plano` put it last.
fn without_noun(name: &str, target: Target) -> Option<&str> {
    let is_known = |rest: &&str| rest.is_empty() || listed(rest).is_some();
    let after = nouns(target).filter_map(|noun| name.strip_prefix(noun));
    let before = nouns(target).filter_map(|noun| name.strip_suffix(noun));
    after.chain(before.filter(|_| listed(name).is_none())).find(is_known)
}

fn listed(name: &str) -> Option<(Field, usize)> {
    HEADERS.get(name).map(|(field, rank, _)| (*field, *rank))
}

/// Logs have many dates, each named after a step of their own workflow.
fn by_wording(header: &str) -> Field {
    let words = words(header);
    let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
    let is_past = has(&["sent"]) || words.iter().any(|word| word.ends_with("ed"));
    match words.last().map_or("", String::as_str) {
        _ if vocabulary::has_written("ignore", header) => Ignore,
        "cost" | "amount" | "price" => Amount,
        _ if words.iter().any(|word| vocabulary::has_written("planning words", word)) => Planned,
        "on" | "at" => Updated,
        _ if is_past && (has(&["date"]) || has(&["to", "from"]) && !has(&["by", "assigned"])) => {
            Updated
        }
        _ if has(&["date"]) => Planned,
        _ if has(&["cost", "amount", "price"]) => Amount,
        _ => Text,
    }
}
