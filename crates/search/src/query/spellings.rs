//! The other ways to write a word: its plural or singular, and its UK or US spelling.
//!
//! The rules are applied blindly. What they make of `floor` or `specimen` is no word, and finds
//! nothing.

use std::sync::LazyLock;

use crate::analysis::lists;

const FILE: &str = include_str!("../../data/spellings.txt");
/// With fewer letters before an ending, `four` would be a spelling of `for`.
const SHORTEST_ROOT: usize = 3;

type Pairs = LazyLock<Vec<(&'static str, &'static str)>>;

static SPELLINGS: Pairs = LazyLock::new(|| both_ways("spellings"));
static PLURALS: Pairs = LazyLock::new(|| both_ways("plurals"));

fn both_ways(section: &str) -> Vec<(&'static str, &'static str)> {
    let lines = lists::lines(FILE, section);
    lines.iter().flat_map(|line| [(line[0], line[1]), (line[1], line[0])]).collect()
}

pub(super) fn respelled(word: &str) -> Vec<String> {
    let respell = |&(from, to): &(&str, &str)| {
        let (is_ending, from) = (from.starts_with('-'), from.trim_start_matches('-'));
        let at = (word.len() >= from.len() && word.contains(from)).then(|| word.rfind(from))??;
        let (root, to) = (&word[..at], to.trim_start_matches('-'));
        (!is_ending || at >= SHORTEST_ROOT).then(|| [root, to, &word[at + from.len()..]].concat())
    };
    distinct(SPELLINGS.iter().filter_map(respell).collect())
}

/// What its plural or its singular may be.
pub(super) fn plurals(word: &str) -> Vec<String> {
    let takes_es =
        |one: &&str| ["s", "x", "z", "ch", "sh", "o"].iter().any(|end| one.ends_with(end));
    let replace = |&(from, to): &(&str, &str)| Some(format!("{}{to}", word.strip_suffix(from)?));
    let singulars = [
        word.strip_suffix('s').filter(|one| !one.ends_with('s')),
        word.strip_suffix("es").filter(takes_es),
    ];
    let mut forms: Vec<_> = singulars.into_iter().flatten().map(str::to_owned).collect();
    forms.extend((!word.ends_with('s')).then(|| format!("{word}s")));
    forms.extend(takes_es(&word).then(|| format!("{word}es")));
    forms.extend([("y", "ies"), ("ies", "y")].iter().chain(&*PLURALS).filter_map(replace));
    forms.retain(|form| form.len() >= SHORTEST_ROOT);
    distinct(forms)
}

/// Each way to swap two neighbouring letters.
pub(super) fn swapped(word: &str) -> Vec<String> {
    let letters: Vec<_> = word.chars().collect();
    let swap = |at: usize| {
        let mut letters = letters.clone();
        letters.swap(at - 1, at);
        String::from_iter(letters)
    };
    (1..letters.len()).map(swap).filter(|other| other != word).collect()
}

fn distinct(mut words: Vec<String>) -> Vec<String> {
    words.sort();
    words.dedup();
    words
}
