//! The trade's words, from `data/citations.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

const LONGEST_WORD: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Sheet,
    Pointer,
    Section,
    Other,
    Series(&'static str),
    Filler,
    And,
    Through,
    Auxiliary,
    Measure,
}

#[derive(Clone, Copy)]
pub(super) struct Word {
    pub role: Role,
    pub is_abbreviation: bool,
    /// In small letters it is an everyday word, as `sub` is.
    pub needs_capitals: bool,
}

fn lines() -> impl Iterator<Item = (&'static str, std::str::SplitWhitespace<'static>)> {
    let lines = include_str!("../../../data/citations.txt").lines();
    let lists = lines.filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(':'));
    lists.map(|(name, words)| (name, words.split_whitespace()))
}

static WORDS: LazyLock<HashMap<Vec<u8>, Word>> = LazyLock::new(|| {
    let mut known = HashMap::new();
    for (name, words) in lines().filter(|(name, _)| *name != "common") {
        let role = match name {
            "sheet" => Role::Sheet,
            "pointer" => Role::Pointer,
            "section" => Role::Section,
            "other" => Role::Other,
            "filler" => Role::Filler,
            "and" => Role::And,
            "through" => Role::Through,
            "auxiliary" => Role::Auxiliary,
            "measure" => Role::Measure,
            _ => Role::Series(name.strip_prefix("series ").expect("a list has a known name")),
        };
        for word in words {
            let is_abbreviation = word.ends_with('.');
            let needs_capitals = word.starts_with(char::is_uppercase);
            let key = word.trim_end_matches('.').to_lowercase().into_bytes();
            known.insert(key, Word { role, is_abbreviation, needs_capitals });
        }
    }
    known
});

static COMMON: LazyLock<Vec<&str>> = LazyLock::new(|| {
    lines().filter(|(name, _)| *name == "common").flat_map(|(_, words)| words).collect()
});

/// Whether a word in small letters says nothing about a record's subject.
pub(crate) fn is_common(word: &str) -> bool {
    COMMON.contains(&word)
}

pub(super) fn word(text: &str) -> Option<Word> {
    let mut buffer = [0; LONGEST_WORD];
    let key = buffer.get_mut(..text.len())?;
    key.copy_from_slice(text.as_bytes());
    key.make_ascii_lowercase();
    WORDS.get(&*key).copied()
}

pub(super) fn role(text: &str) -> Option<Role> {
    word(text).map(|word| word.role)
}

/// What a field such as `Drawing Ref`, `relatedRfi` or `Room No.` holds. Its last telling word decides,
/// so `Issue Date` holds no issue.
pub(super) fn role_of_label(label: &str) -> Option<Role> {
    let mut spaced = String::with_capacity(label.len() + 4);
    for c in label.replace("(s)", "").chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    let words = spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let mut telling = words
        .filter(|word| !is_common(word))
        .map(role)
        .filter(|role| !matches!(role, Some(Role::Filler | Role::Pointer)));
    telling.next_back()?.filter(|role| role.leads())
}

impl Role {
    /// Whether it says what the number after it is.
    pub(super) fn leads(self) -> bool {
        matches!(self, Self::Sheet | Self::Pointer | Self::Section | Self::Other | Self::Series(_))
    }
}
