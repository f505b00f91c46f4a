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
        Self::built_in(BUILT_IN)
    }
}

impl Shorthand {
    pub(crate) fn built_in(list: &str) -> Self {
        let mut shorthand = Self { groups: Vec::new(), members: HashMap::new() };
        shorthand.extend(list).expect("a test reads the built-in lists");
        shorthand
    }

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
            if words[0] == "and" || words[length - 1] == "and" {
                continue;
            }
            let typed = key(&words[..length]);
            let singular = typed.strip_suffix('s').filter(|singular| singular.len() > 2);
            let places = self.members.get(&typed).or_else(|| self.members.get(singular?));
            for &(group, own) in places.into_iter().flatten() {
                for (at, other) in self.groups[group].iter().enumerate() {
                    let equivalent = (length, other.as_slice());
                    if at != own && other[..] != words[..length] && !found.contains(&equivalent) {
                        found.push(equivalent);
                    }
                }
            }
        }
        found
    }
}

/// Spacing, `and` and endings do not matter. Short words are mostly abbreviations, so no longer
/// word is stemmed down to one: `elevation` would become `elev`, and so reach `elevator`.
fn key(words: &[impl AsRef<str>]) -> String {
    const SHORT: usize = 4;
    let form = |word: &str| {
        if word.len() <= SHORT {
            return word.to_owned();
        }
        let stem = stem(word);
        let singular = word.strip_suffix('s').filter(|rest| !rest.ends_with('s')).unwrap_or(word);
        let is_plural_in_es =
            singular.strip_suffix('e') == Some(&*stem) && stem.ends_with(['x', 'h']);
        if stem.len() > SHORT || is_plural_in_es { stem.into_owned() } else { singular.to_owned() }
    };
    words.iter().map(AsRef::as_ref).filter(|word| *word != "and").map(form).collect()
}
