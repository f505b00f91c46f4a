//! What input says about who may see it.
//!
//! A list of addresses is honoured. Whatever else limits a record is refused, since storing it as
//! text would show the record to the whole project.
//!
//! `words` gives a column or key its [`Role`], and the role reads a value as an [`Audience`].
//! `mentions` finds such labels in free text, where no column announces them.

mod mentions;
mod words;

use omnisearch_core::{Email, Kind};

pub(crate) use mentions::{Mentions, mention_in};

use crate::cell::{boolean, is_placeholder, shorten, whole};

/// How a column, key or label bears on access.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    List,
    Deny,
    Private,
    Public,
    /// Only its values can tell.
    Doubtful,
}

/// Who may see a record, as far as its input says.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Audience {
    Unstated,
    /// It is marked as not private, which says nothing against a list.
    NotPrivate,
    /// Its list was left empty.
    Members,
    Only(Vec<Email>),
    /// It is marked as private, which a list on the same record may spell out.
    Private,
    Unreadable,
}

impl Role {
    pub(crate) fn of(name: &str) -> Option<Self> {
        words::role(name)
    }

    /// In a directory, say, "Permissions" are the person's own.
    pub(crate) fn in_kind(kind: Kind, name: &str) -> Option<Self> {
        match kind {
            Kind::Contact if words::is_in("of a contact", name) => Some(Self::Doubtful),
            Kind::Report if words::is_in("of a report", name) => Some(Self::Doubtful),
            _ => Self::of(name),
        }
    }

    pub(crate) fn read(self, value: &str) -> Audience {
        let value = value.trim();
        if value.is_empty() {
            return if self == Self::List { Audience::Members } else { Audience::Unstated };
        }
        let answer = boolean(value).or(match whole(value) {
            "0" => Some(false),
            "1" => Some(true),
            _ => None,
        });
        // A spreadsheet's error hides what the cell would have said.
        let is_nothing = value == "[]" || is_placeholder(value) && !value.starts_with('#');
        match (self, addresses(value)) {
            (Self::List, Some(list)) => Audience::Only(list),
            (Self::List, None) => Audience::Unreadable,
            _ if is_nothing => Audience::Unstated,
            (Self::Deny, _) if answer == Some(false) => Audience::Unstated,
            (Self::Deny, _) => Audience::Unreadable,
            (Self::Public, _) if answer == Some(true) => Audience::NotPrivate,
            (Self::Public, _) if answer == Some(false) || is_closed(value) => Audience::Private,
            (Self::Public, _) => Audience::Unstated,
            (_, Some(list)) => Audience::Only(list),
            _ if has_address(value) => Audience::Unreadable,
            (Self::Private, _) if answer == Some(false) || words::is_in("open", value) => {
                Audience::NotPrivate
            }
            (Self::Private, _) => Audience::Private,
            (Self::Doubtful, _) if is_closed(value) => Audience::Private,
            (Self::Doubtful, _) => Audience::Unstated,
        }
    }
}

impl Audience {
    pub(crate) fn is_limited(&self) -> bool {
        matches!(self, Self::Only(_) | Self::Private | Self::Unreadable)
    }

    /// What several named values say together. An error is why that cannot be honoured.
    pub(crate) fn of_all<'a>(
        values: impl IntoIterator<Item = (Role, &'a str, &'a str)>,
    ) -> Result<Self, String> {
        let mut audience = Self::Unstated;
        let mut mark = None;
        for (role, name, value) in values {
            let quoted = || format!("\"{}\" under \"{name}\"", shorten(value, 60));
            match (role.read(value), &audience) {
                (Self::Unreadable, _) if role == Role::Deny => {
                    return Err(format!(
                        "{} says who may not see it; list those who may under \"Allow\" instead",
                        quoted()
                    ));
                }
                (Self::Unreadable, _) => {
                    return Err(format!(
                        "{} is not a list of e-mail addresses; give those who may see it, or \
                         nothing for all of the project's members",
                        quoted()
                    ));
                }
                (Self::Only(one), Self::Only(other)) if one != *other => {
                    return Err(format!(
                        "{} differs from another list of who may see it; keep one",
                        quoted()
                    ));
                }
                (Self::Private, _) => mark = Some(quoted()),
                (said @ Self::Only(_), _)
                | (said @ Self::Members, Self::Unstated | Self::NotPrivate)
                | (said, Self::Unstated) => audience = said,
                _ => {}
            }
        }
        match mark {
            Some(mark) if !matches!(audience, Self::Only(_)) => Err(format!(
                "{mark} limits who may see it without naming them; list their addresses under \
                 \"Allow\""
            )),
            _ => Ok(audience),
        }
    }
}

fn is_closed(value: &str) -> bool {
    words::has_word_in("closed", value) || words::is_in("closed alone", value)
}

/// One address, without what lists and sentences put around it.
fn address(word: &str) -> Option<Email> {
    let word = word.trim_matches(|c: char| "\"'“”‘’[]()<>.".contains(c));
    let word = word.strip_prefix("mailto:").unwrap_or(word);
    let is_plain = !word.contains(['"', ':', '{', '}', '[', ']', '(', ')', '*', '/', '\\']);
    Email::new(word).filter(|_| is_plain && !word.starts_with(['!', '-']))
}

fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || ",;|".contains(c)).filter(|word| !word.is_empty())
}

pub(crate) fn has_address(text: &str) -> bool {
    text.contains('@')
        && text.split([':', '"', '<']).flat_map(words_of).any(|word| address(word).is_some())
}

/// None unless all of `text` is addresses, bare or as `Kim Lee <kim@example.com>`. `[]` is no one.
fn addresses(text: &str) -> Option<Vec<Email>> {
    if text == "[]" {
        return Some(Vec::new());
    }
    let mut list = Vec::new();
    for entry in text.split([',', ';', '|', '\n']) {
        let named = entry.trim().strip_suffix('>').and_then(|entry| entry.split_once('<'));
        let entry = named.filter(|(name, _)| !name.contains('@')).map_or(entry, |(_, rest)| rest);
        for word in words_of(entry) {
            list.push(address(word)?);
        }
    }
    list.sort();
    list.dedup();
    (!list.is_empty()).then_some(list)
}
