//! The other ways to write a word: its plural or singular, and its UK or US spelling.
//!
//! The rules are applied blindly. What they make of `floor` or `specimen` is no word, and finds
//! nothing.

use std::sync::LazyLock;

use crate::analysis::lists;

const FILE: &str = include_str!("../../data/spellings.txt");
/// With fewer letters before an ending, `four` would be a spelling of `for`.
const SHORTEST_ROOT: usize = 3;

static SPELLINGS: LazyLock<Swaps> = LazyLock::new(|| Swaps::read("spellings"));
static PLURALS: LazyLock<Swaps> = LazyLock::new(|| Swaps::read("plurals"));

/// What may be replaced by what, filed under the last byte of what is replaced.
struct Swaps(Vec<Vec<(&'static str, &'static str)>>);

impl Swaps {
    fn read(section: &str) -> Self {
        let mut swaps = vec![Vec::new(); 256];
        for line in lists::lines(FILE, section) {
            for (from, to) in [(line[0], line[1]), (line[1], line[0])] {
                swaps[usize::from(from.as_bytes()[from.len() - 1])].push((from, to));
            }
        }
        Self(swaps)
    }

    /// Each word that replacing the end of `start` makes of it.
    fn at_end_of(&self, start: &str) -> impl Iterator<Item = String> {
        let swaps = start.bytes().last().map_or(&[][..], |last| &self.0[usize::from(last)]);
        swaps.iter().filter_map(move |(from, to)| {
            let root = start.strip_suffix(from.trim_start_matches('-'))?;
            let fits = !from.starts_with('-') || root.len() >= SHORTEST_ROOT;
            fits.then(|| [root, to.trim_start_matches('-')].concat())
        })
    }
}

pub(super) fn respelled(word: &str) -> Vec<String> {
    let splits = (1..=word.len()).filter_map(|at| word.split_at_checked(at));
    let respelled =
        splits.flat_map(|(start, rest)| SPELLINGS.at_end_of(start).map(move |new| new + rest));
    distinct(respelled.collect())
}

/// What its plural or its singular may be.
pub(super) fn plurals(word: &str) -> Vec<String> {
    let takes_es =
        |one: &&str| ["s", "x", "z", "ch", "sh", "o"].iter().any(|end| one.ends_with(end));
    let singulars = [
        word.strip_suffix('s').filter(|one| !one.ends_with('s')),
        word.strip_suffix("es").filter(takes_es),
    ];
    let mut forms: Vec<_> = singulars.into_iter().flatten().map(str::to_owned).collect();
    forms.extend((!word.ends_with('s')).then(|| format!("{word}s")));
    forms.extend(takes_es(&word).then(|| format!("{word}es")));
    forms.extend(PLURALS.at_end_of(word));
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
