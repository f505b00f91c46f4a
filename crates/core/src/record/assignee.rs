//! Who a record is waiting for.

use super::column::{ends_a_name, means_nobody};
use crate::email::Email;

/// A person or a company that has the ball.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Assignee {
    /// Tells it from all others: `user:`, `company:` or `role:` and ACC's id, or for a native
    /// record `email:` or `name:` and that in one spelling.
    pub value: String,
    /// What people call it.
    pub label: String,
}

const SCHEMES: [&str; 5] = ["user:", "company:", "role:", "email:", "name:"];

impl Assignee {
    /// `kind` is `user`, `company` or `role`. ACC may not have told us the name.
    pub fn in_acc(kind: &str, id: &str, name: Option<&str>) -> Self {
        let label = name.map_or_else(|| format!("Unnamed {kind}"), one_line);
        Self { value: format!("{kind}:{}", one_line(id)), label }
    }

    /// From an address, a name, or both as in `Kim Lee <kim@example.com>`.
    pub fn written_as(text: &str) -> Option<Self> {
        let (name, rest) = text.split_once(['<', '(']).unwrap_or(("", text));
        if let Some(email) = Email::new(rest.trim().trim_end_matches(['>', ')'])) {
            let label = Some(one_line(name)).filter(|name| !name.is_empty());
            return Some(Self {
                value: format!("email:{email}"),
                label: label.unwrap_or_else(|| email.to_string()),
            });
        }
        // `Kim Lee (Alder)` and `Lee, Kim` are both Kim Lee.
        let name = if Self::words(name).len() > 1 { name } else { text };
        let mut words = Self::words(name);
        if name.contains(',') && words.len() == 2 && !ends_a_name(&words[1]) {
            words.reverse();
        }
        (!words.is_empty())
            .then(|| Self { value: format!("name:{}", words.join(" ")), label: one_line(text) })
    }

    /// Everyone in a cell or a field, which may list several.
    pub(super) fn all_in(text: &str) -> Vec<Self> {
        let names = text.split([';', '\n', '|']).flat_map(between_commas);
        names.filter(|name| !means_nobody(name)).filter_map(Self::written_as).collect()
    }

    /// Whether `text` is such a `value`, and so not a name to look for.
    pub fn is_value(text: &str) -> bool {
        SCHEMES.iter().any(|scheme| text.starts_with(scheme))
    }

    /// A name as it is compared.
    pub fn words(name: &str) -> Vec<String> {
        name.split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(str::to_lowercase)
            .collect()
    }

    /// One line of text, which [`Self::from_line`] reads back.
    pub fn to_line(&self) -> String {
        format!("{}\t{}", self.value, self.label)
    }

    pub fn from_line(line: &str) -> Option<Self> {
        line.split_once('\t')
            .map(|(value, label)| Self { value: value.to_owned(), label: label.to_owned() })
    }
}

/// Commas separate addresses and full names, but are part of `Lee, Kim` and `Alder, Inc.`.
fn between_commas(text: &str) -> Vec<&str> {
    let mut is_in_brackets = false;
    let pieces = Vec::from_iter(text.split(|c| {
        is_in_brackets = c == '(' || is_in_brackets && c != ')';
        c == ',' && !is_in_brackets
    }));
    let is_whole = |piece: &&str| {
        let name = piece.split('(').next().unwrap_or_default();
        piece.contains('@') || name.split_whitespace().count() > 1 && !ends_a_name(name)
    };
    if pieces.iter().all(is_whole) { pieces } else { vec![text] }
}

fn one_line(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}
