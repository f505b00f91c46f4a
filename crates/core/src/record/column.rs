//! Which fact a log's column, or a custom field, holds. The names are in `data/columns.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::Format;

/// A fact that a column's name promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    Assignee,
    Priority,
    Section,
    Status,
    Created,
    Due,
    /// The day on which it was closed, or a mark that it is.
    Closed,
}

/// Each section's names, squashed, with the number of the line that has each.
static SECTIONS: LazyLock<HashMap<&str, Vec<(String, usize)>>> = LazyLock::new(|| {
    let (mut sections, mut section) = (HashMap::<_, Vec<_>>::new(), "");
    let lines = include_str!("../../data/columns.txt").lines().zip(1..);
    for (line, rank) in lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#')) {
        match line.strip_prefix('[') {
            Some(heading) => section = heading.trim_end_matches(']'),
            None => {
                let names = line.split(',').map(|name| (squash(name), rank));
                sections.entry(section).or_default().extend(names);
            }
        }
    }
    sections
});

/// Every spelling, with its column, its rank and whether it counts only in an issue.
static NAMES: LazyLock<HashMap<String, (Column, usize, bool)>> = LazyLock::new(|| {
    let with_none = |section| Vec::from_iter([""].into_iter().chain(names_in(section)));
    let mut spellings = HashMap::new();
    for item in with_none("items") {
        for (section, column) in [
            ("assignee", Column::Assignee),
            ("assignee of an issue", Column::Assignee),
            ("priority", Column::Priority),
            ("section", Column::Section),
            ("status", Column::Status),
            ("created", Column::Created),
            ("due", Column::Due),
            ("closed", Column::Closed),
        ] {
            let endings =
                if column == Column::Assignee { with_none("of an assignee") } else { vec![""] };
            for (name, rank) in &SECTIONS[section] {
                for ending in &endings {
                    let meaning = (column, *rank, section == "assignee of an issue");
                    spellings.entry(format!("{item}{name}{ending}")).or_insert(meaning);
                }
            }
        }
    }
    spellings
});

impl Column {
    /// With its rank among the columns that hold the same fact: the lowest is to be believed.
    pub fn named(header: &str, format: Option<Format>) -> Option<(Self, usize)> {
        let bare = header.split_once('(').map_or(header, |(bare, _)| bare);
        let &(column, rank, needs_an_issue) = NAMES.get(&squash(bare))?;
        (!needs_an_issue || format == Some(Format::Issue)).then_some((column, rank))
    }
}

pub(super) fn means_nobody(text: &str) -> bool {
    is_listed("nobody", text)
}

pub(super) fn ends_a_name(text: &str) -> bool {
    is_listed("company endings", text)
}

fn is_listed(section: &'static str, text: &str) -> bool {
    let text = squash(text);
    names_in(section).any(|name| name == text)
}

fn names_in(section: &'static str) -> impl Iterator<Item = &'static str> {
    SECTIONS[section].iter().map(|(name, _)| name.as_str())
}

fn squash(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
