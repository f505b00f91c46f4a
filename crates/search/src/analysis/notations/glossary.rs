//! What the words of `data/notations.txt` can mean.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::counts::Style;
use crate::analysis::{Atoms, lists};

const FILE: &str = include_str!("../../../data/notations.txt");
/// So many more than there are words that most are empty.
const BUCKETS: usize = 1 << 13;

/// All that one word can mean.
#[derive(Default)]
pub(crate) struct Senses {
    pub(crate) number: Option<(u32, Style)>,
    pub(super) multiple: Option<f64>,
    /// The first spelling of the label that it is.
    pub(crate) label: Option<&'static str>,
    pub(super) month: Option<u32>,
    /// The units that it begins, longest first: their other atoms, and their first spelling.
    pub(super) units: Vec<(Vec<String>, &'static str)>,
    pub(super) ends_ordinal: bool,
    pub(super) is_grid: bool,
    pub(super) may_precede_gridline: bool,
    pub(super) joins_list: bool,
    pub(super) joins_range: bool,
    pub(super) may_be_acronym: bool,
}

#[derive(Default)]
struct Glossary {
    /// Every word of every record is looked up, so the hash reads only three of its bytes.
    buckets: Vec<Vec<(String, Senses)>>,
    unknown: Senses,
    /// Units that are no word, such as `%`, each with its first spelling.
    symbols: Vec<(&'static str, &'static str)>,
    numbers: HashMap<(u32, Style), &'static str>,
}

static GLOSSARY: LazyLock<Glossary> = LazyLock::new(Glossary::read);

pub(crate) fn senses(word: &str) -> &'static Senses {
    let glossary = &*GLOSSARY;
    let entry = glossary.buckets[bucket(word)].iter().find(|(own, _)| own == word);
    entry.map_or(&glossary.unknown, |(_, senses)| senses)
}

pub(super) fn symbols() -> &'static [(&'static str, &'static str)] {
    &GLOSSARY.symbols
}

/// The one word for a number, if it has one.
pub(super) fn word_for(number: u32, style: Style) -> Option<&'static str> {
    GLOSSARY.numbers.get(&(number, style)).copied()
}

fn bucket(word: &str) -> usize {
    let bytes = word.as_bytes();
    let Some(last) = bytes.len().checked_sub(1) else { return 0 };
    let [first, middle, last] = [bytes[0], bytes[bytes.len() / 2], bytes[last]];
    let sample = (usize::from(first) * 29 + usize::from(middle)) * 29 + usize::from(last);
    (sample * 13 + bytes.len()) % BUCKETS
}

impl Glossary {
    fn read() -> Self {
        let mut glossary = Self::default();
        glossary.buckets.resize_with(BUCKETS, Vec::new);
        for line in lists::lines(FILE, "numbers") {
            let number = line[0].parse().expect("a line of numbers starts with digits");
            for (word, style) in line[1..].iter().zip([Style::Word, Style::Ordinal, Style::Roman]) {
                glossary.entry(word).number = Some((number, style));
                glossary.numbers.insert((number, style), word);
            }
        }
        for line in lists::lines(FILE, "multiples") {
            line[1..].iter().for_each(|word| glossary.entry(word).multiple = line[0].parse().ok());
        }
        for line in lists::lines(FILE, "labels") {
            for word in line.iter().flat_map(|word| with_plural(word)) {
                glossary.entry(&word).label = Some(line[0]);
            }
        }
        for (month, line) in (1..).zip(lists::lines(FILE, "months")) {
            line.iter().for_each(|word| glossary.entry(word).month = Some(month));
        }
        for line in lists::lines(FILE, "units") {
            line.iter().for_each(|spelling| glossary.add_unit(spelling, line[0]));
        }
        glossary.mark("ordinal endings", |senses| senses.ends_ordinal = true);
        glossary.mark("grids", |senses| senses.is_grid = true);
        glossary.mark("before gridlines", |senses| senses.may_precede_gridline = true);
        glossary.mark("list joints", |senses| senses.joins_list = true);
        glossary.mark("range joints", |senses| senses.joins_range = true);
        glossary.mark("acronyms", |senses| senses.may_be_acronym = true);
        glossary
    }

    fn entry(&mut self, word: &str) -> &mut Senses {
        let bucket = &mut self.buckets[bucket(word)];
        let at = bucket.iter().position(|(own, _)| own == word).unwrap_or_else(|| {
            bucket.push((word.to_owned(), Senses::default()));
            bucket.len() - 1
        });
        &mut bucket[at].1
    }

    fn mark(&mut self, section: &str, mark: impl Fn(&mut Senses)) {
        lists::entries(FILE, section).into_iter().for_each(|word| mark(self.entry(word)));
    }

    fn add_unit(&mut self, spelling: &'static str, unit: &'static str) {
        if !spelling.starts_with(char::is_alphabetic) {
            return self.symbols.push((spelling, unit));
        }
        for spelling in with_plural(spelling) {
            let atoms = Atoms::new(&spelling);
            let rest = (1..atoms.len()).map(|at| atoms.text(at).to_owned()).collect();
            let units = &mut self.entry(atoms.text(0)).units;
            units.push((rest, unit));
            units.sort_by_key(|(rest, _)| std::cmp::Reverse(rest.len()));
        }
    }
}

fn with_plural(word: &str) -> impl Iterator<Item = String> {
    [word.to_owned()].into_iter().chain((word.len() > 2).then(|| format!("{word}s")))
}
