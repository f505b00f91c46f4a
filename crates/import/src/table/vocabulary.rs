//! The words in `data/headers.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::cell::words;

pub(super) struct Entry {
    pub written: &'static str,
    /// As [`canonical`] spells it.
    pub name: String,
    pub is_english: bool,
}

/// Each section's entries as they are written, and whether they are English.
static WRITTEN: LazyLock<HashMap<&str, Vec<(&str, bool)>>> = LazyLock::new(|| {
    let (mut sections, mut current) = (HashMap::<_, Vec<_>>::new(), "");
    for line in include_str!("../../data/headers.txt").lines() {
        if let Some(name) = line.strip_prefix('[') {
            current = name.trim_end_matches(']');
        } else if !line.is_empty() && !line.starts_with('#') {
            let (is_english, list) =
                line.split_once(": ").map_or((true, line), |(_, list)| (false, list));
            let entries = list.split(',').map(|entry| (entry.trim(), is_english));
            sections.entry(current).or_default().extend(entries);
        }
    }
    sections
});

static SECTIONS: LazyLock<HashMap<&str, Vec<Entry>>> = LazyLock::new(|| {
    let entry = |&(written, is_english)| Entry { written, name: canonical(written), is_english };
    WRITTEN.iter().map(|(section, list)| (*section, list.iter().map(entry).collect())).collect()
});

pub(super) fn entries(section: &str) -> &'static [Entry] {
    SECTIONS.get(section).map_or(&[], Vec::as_slice)
}

pub(super) fn names(section: &str) -> impl Iterator<Item = &'static str> + Clone + use<> {
    entries(section).iter().map(|entry| entry.name.as_str())
}

/// For a name that is already [`canonical`].
pub(super) fn has(section: &str, name: &str) -> bool {
    names(section).any(|listed| listed == name)
}

/// Whether it stands there letter for letter.
pub(super) fn has_written(section: &str, text: &str) -> bool {
    WRITTEN[section].iter().any(|(written, _)| *written == text)
}

/// A header squashed, without accents or a hint in brackets, and with one spelling of "number".
pub(super) fn canonical(header: &str) -> String {
    plain_words(header.split_once('(').map_or(header, |(bare, _)| bare)).concat()
}

pub(super) fn plain_words(text: &str) -> Vec<String> {
    let mut words = words(&without_accents(text));
    words.retain(|word| !has_written("joiners", word));
    for word in words.iter_mut().filter(|word| has_written("number words", word)) {
        "number".clone_into(word);
    }
    words
}

pub(super) fn without_accents(text: &str) -> String {
    // `N.º` is one word.
    let letters = text.replace(".º", "").replace('ß', "ss");
    letters.nfkd().filter(|c| !is_combining_mark(*c)).take(400).collect()
}
