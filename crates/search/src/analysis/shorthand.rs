//! The trade's synonyms and abbreviations.

use std::collections::HashMap;

use super::{Atoms, stem};

const BUILT_IN: &str = include_str!("../../data/shorthand.txt");

/// Groups of words and phrases that mean the same. It is applied to queries, so changing it
/// needs no rebuild.
#[derive(Clone, Debug)]
pub struct Shorthand {
    groups: Vec<Vec<Vec<String>>>,
    /// Each member's key, to its places in `groups`.
    members: HashMap<String, Vec<(usize, usize)>>,
}

impl Default for Shorthand {
    fn default() -> Self {
        let mut shorthand = Self { groups: Vec::new(), members: HashMap::new() };
        shorthand.extend(BUILT_IN).expect("a test reads the built-in list");
        shorthand
    }
}

impl Shorthand {
    /// Adds groups: one a line, with commas between members and `#` before a comment. Gives the
    /// number of the first line that is no group, and then adds nothing.
    pub fn extend(&mut self, list: &str) -> Result<(), usize> {
        let mut groups = Vec::new();
        for (number, line) in (1..).zip(list.lines()) {
            let line = line
                .split(" # ")
                .next()
                .filter(|line| !line.trim_start().starts_with('#'))
                .unwrap_or_default();
            let member = |text| {
                let atoms = Atoms::new(text);
                (0..atoms.len()).map(|at| atoms.term(at).into_owned()).collect::<Vec<_>>()
            };
            let group: Vec<_> = line
                .split([',', ';', '\t', '='])
                .map(member)
                .filter(|atoms| !atoms.is_empty())
                .collect();
            match group.len() {
                0 => {}
                1 => return Err(number),
                _ => groups.push(group),
            }
        }
        for group in groups {
            for (at, member) in group.iter().enumerate() {
                self.members.entry(key(member)).or_default().push((self.groups.len(), at));
            }
            self.groups.push(group);
        }
        Ok(())
    }

    pub(crate) fn knows(&self, word: &str) -> bool {
        self.members.contains_key(&key(&[word]))
    }

    /// The equivalents of each run of `words` from the first, with the run's length.
    pub(crate) fn equivalents(&self, words: &[&str]) -> Vec<(usize, &[String])> {
        let mut found = Vec::new();
        for length in 1..=words.len() {
            let typed = key(&words[..length]);
            let singular = typed.strip_suffix('s').filter(|singular| singular.len() > 2);
            let places = self.members.get(&typed).or_else(|| self.members.get(singular?));
            for &(group, own) in places.into_iter().flatten() {
                let others = self.groups[group].iter().enumerate().filter(|(at, _)| *at != own);
                found.extend(others.map(|(_, other)| (length, other.as_slice())));
            }
        }
        found
    }
}

/// Spacing and endings do not matter, except in short words, which are mostly abbreviations.
fn key(words: &[impl AsRef<str>]) -> String {
    let form = |word: &str| if word.len() > 4 { stem(word).into_owned() } else { word.to_owned() };
    words.iter().map(|word| form(word.as_ref())).collect()
}
