//! The vocabulary in `data/access.txt`.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use super::Role;
use crate::cell::{squash, words};

/// No name is longer. Every cell of a table may be asked about, so most must fail quickly.
const LONGEST_NAME: usize = 80;
const MOST_WORDS: usize = 8;

static SECTIONS: LazyLock<HashMap<&str, HashSet<String>>> = LazyLock::new(|| {
    let (mut sections, mut current) = (HashMap::<_, HashSet<_>>::new(), "");
    for line in include_str!("../../data/access.txt").lines() {
        if let Some(name) = line.strip_prefix('[') {
            current = name.trim_end_matches(']');
        } else if !line.is_empty() && !line.starts_with('#') {
            sections.entry(current).or_default().extend(line.split(',').map(squash));
        }
    }
    sections
});

pub(super) fn is_in(section: &str, text: &str) -> bool {
    SECTIONS[section].contains(&squash(text))
}

pub(super) fn has_word_in(section: &str, text: &str) -> bool {
    words(text).iter().any(|word| SECTIONS[section].contains(word))
}

/// What a header, key or label says about access, if anything.
pub(super) fn role(name: &str) -> Option<Role> {
    let without_hint = name.split(['(', '[']).find(|part| !part.is_empty())?;
    if !may_be_name(without_hint) {
        return None;
    }
    let last_of_path = without_hint.rsplit(['.', '/']).next().unwrap_or(name);
    let mut spellings = vec![name, without_hint, last_of_path];
    spellings.retain(|spelling| may_be_name(spelling));
    spellings.dedup();
    let mut of_marks = Vec::new();
    let mut of_lists = Vec::new();
    for spelling in spellings {
        let squashed = squash(spelling);
        let unnumbered = squashed.trim_end_matches(|c: char| c.is_ascii_digit());
        of_marks.extend(cores(unnumbered, &["filler"]));
        of_lists.extend(cores(unnumbered, &["filler", "people"]));
    }
    let classes = [
        (Role::List, "list", &of_lists),
        (Role::Deny, "deny", &of_lists),
        (Role::Private, "private", &of_marks),
        (Role::Public, "public", &of_marks),
        (Role::Doubtful, "doubtful", &of_lists),
    ];
    classes
        .into_iter()
        .find(|(_, section, cores)| cores.iter().any(|core| SECTIONS[section].contains(core)))
        .map(|(role, ..)| role)
        .or_else(|| has_word_in("telling", name).then_some(Role::Doubtful))
}

fn may_be_name(text: &str) -> bool {
    text.len() <= LONGEST_NAME
        && !text.contains('@')
        && text.contains(char::is_alphabetic)
        && text.split_whitespace().count() <= MOST_WORDS
}

/// The name, and all that is left of it as the words of `sections` come off its ends.
fn cores(name: &str, sections: &[&str]) -> Vec<String> {
    let mut found = vec![name];
    let mut next = 0;
    while let Some(core) = found.get(next).copied() {
        for filler in sections.iter().flat_map(|section| &SECTIONS[section]) {
            let shorter = [core.strip_prefix(filler.as_str()), core.strip_suffix(filler.as_str())];
            for rest in shorter.into_iter().flatten() {
                if !found.contains(&rest) {
                    found.push(rest);
                }
            }
        }
        next += 1;
    }
    found.into_iter().map(str::to_owned).collect()
}
