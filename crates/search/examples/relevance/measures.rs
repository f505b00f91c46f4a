//! The cases of each measure. Those on numbers, references and title words are generated.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use fastrand::Rng;
use omnisearch_core::{Format, Record};

use crate::Result;
use crate::data::Judged;
use crate::engines::{Engine, whole_text};

pub(crate) struct Measure {
    pub name: &'static str,
    pub floor: Floor,
    /// How many results are looked at.
    depth: usize,
    pub cases: Vec<Case>,
}

/// The least that our two columns may show.
#[derive(Clone, Copy)]
pub(crate) enum Floor {
    Both(f64),
    /// By words, and with meaning.
    Each(f64, f64),
    Fts5,
}

impl Measure {
    pub(crate) fn mean(&self, engine: &mut dyn Engine) -> Result<f64> {
        let mut sum = 0.0;
        for case in &self.cases {
            let mut worst = 1.0_f64;
            for query in &case.queries {
                if worst > 0.0 {
                    worst = worst.min(case.score(&engine.search(query, self.depth)?));
                }
            }
            sum += worst;
        }
        Ok(sum / self.cases.len() as f64)
    }

    pub(crate) fn shown(&self, mean: f64) -> String {
        match self.cases[0].rule {
            Rule::Ndcg => format!("{mean:.3}"),
            Rule::Any | Rule::All => format!("{:.1}%", mean * 100.0),
        }
    }

    /// These measures have cases enough, and are slow.
    fn on_every_second_case(self) -> Self {
        Self { cases: self.cases.into_iter().skip(1).step_by(2).collect(), ..self }
    }
}

/// Scores as its worst query does.
pub(crate) struct Case {
    queries: Vec<String>,
    right: Vec<usize>,
    rule: Rule,
}

#[derive(Clone, Copy)]
enum Rule {
    Any,
    All,
    Ndcg,
}

impl Case {
    fn score(&self, found: &[usize]) -> f64 {
        let gain = |rank: usize| 1.0 / (rank as f64 + 2.0).log2();
        match self.rule {
            Rule::Any => f64::from(self.right.iter().any(|id| found.contains(id))),
            Rule::All => f64::from(self.right.iter().all(|id| found.contains(id))),
            Rule::Ndcg => {
                let gained: f64 = (0..found.len())
                    .filter(|rank| self.right.contains(&found[*rank]))
                    .map(gain)
                    .sum();
                gained / (0..self.right.len().min(10)).map(gain).sum::<f64>()
            }
        }
    }
}

fn cases(judged: Judged, rule: Rule) -> Vec<Case> {
    judged.into_iter().map(|(query, right)| Case { queries: vec![query], right, rule }).collect()
}

pub(crate) fn judgments(judged: Judged) -> Measure {
    let (name, floor) = ("Cranfield, nDCG@10 by human judgments", Floor::Each(0.40, 0.43));
    Measure { name, floor, depth: 10, cases: cases(judged, Rule::Ndcg) }
}

pub(crate) fn paraphrases(judged: Judged) -> Measure {
    let (name, floor) = ("An item described in other words, top 5", Floor::Each(0.0, 0.30));
    Measure { name, floor, depth: 5, cases: cases(judged, Rule::Any) }
}

pub(crate) fn known_item(name: &'static str, judged: Judged) -> Measure {
    Measure { name, floor: Floor::Fts5, depth: 10, cases: cases(judged, Rule::Ndcg) }
}

pub(crate) fn misspellings(judged: Judged) -> Measure {
    let (name, floor) = ("A misspelling finds its word, top 5", Floor::Both(0.875));
    Measure { name, floor, depth: 5, cases: cases(judged, Rule::Any) }.on_every_second_case()
}

pub(crate) fn own_numbers(records: &[Record]) -> Measure {
    let case = |record: &Record| {
        let number = record.number.as_deref()?;
        let queries = match (record.format?, number.split_once('-')) {
            (Format::Rfi, _) => vec![
                format!("RFI-{number:0>3}"),
                format!("rfi {number}"),
                format!("RFI #{number}"),
                format!("rfi{number}"),
                number.to_owned(),
            ],
            (Format::Submittal, Some((section, count))) => {
                let spaced =
                    format!("{} {} {}", section.get(..2)?, section.get(2..4)?, section.get(4..)?);
                vec![
                    number.to_owned(),
                    format!("{section}-{count:0>2}"),
                    format!("{spaced}-{count}"),
                    format!("{section}.{count}"),
                    format!("submittal {section} {count}"),
                ]
            }
            _ => return None,
        };
        Some(Case {
            queries,
            right: such_that(records, |other| {
                (other.format, &other.number) == (record.format, &record.number)
            }),
            rule: Rule::Any,
        })
    };
    Measure {
        name: "Own number, typed five ways, ranks first",
        floor: Floor::Both(1.0),
        depth: 1,
        cases: records.iter().filter_map(case).collect(),
    }
    .on_every_second_case()
}

/// Every token of an RFI that looks like `AE103`, `S100A` or `230713`.
pub(crate) fn references(records: &[Record]) -> Measure {
    let mut mentions = BTreeMap::<String, BTreeSet<usize>>::new();
    for id in such_that(records, |record| record.format == Some(Format::Rfi)) {
        for token in whole_text(&records[id]).split(|c: char| !c.is_alphanumeric()) {
            mentions.entry(token.to_owned()).or_default().insert(id);
        }
    }
    let case = |(token, ids): (String, BTreeSet<usize>)| {
        let (letters, rest) = token.split_at(token.find(|c: char| !c.is_ascii_uppercase())?);
        let queries = match (
            letters.len(),
            rest.bytes().take_while(u8::is_ascii_digit).count(),
            rest.len(),
        ) {
            (1..=2, 3, 3..=4) => vec![
                format!("{letters}-{rest}"),
                format!("{letters} {rest}").to_lowercase(),
                format!("{letters}{}.{}", &rest[..1], &rest[1..]),
            ],
            (0, 6, 6) => vec![
                format!("{} {} {}", &rest[..2], &rest[2..4], &rest[4..]),
                format!("{}-{}-{}", &rest[..2], &rest[2..4], &rest[4..]),
                format!("{} {}", &rest[..2], &rest[2..]),
            ],
            _ => return None,
        };
        Some(Case { queries, right: ids.into_iter().collect(), rule: Rule::All })
    };
    Measure {
        name: "Sheet or spec reference, retyped, finds all its RFIs",
        floor: Floor::Both(1.0),
        depth: records.len(),
        cases: mentions.into_iter().filter_map(case).collect(),
    }
    .on_every_second_case()
}

pub(crate) fn rare_words(records: &[Record]) -> Measure {
    let mut rng = Rng::with_seed(1);
    let case = |(_, mut words, right): Title| {
        words.truncate(3);
        let long: Vec<_> = (0..words.len()).filter(|at| words[*at].len() >= 6).collect();
        let word = &mut words[rng.choice(long)?];
        let (at, letter) = (rng.usize(..word.len() - 1), rng.lowercase());
        let old = word.remove(at);
        match rng.u8(..4) {
            0 => word.insert(at + 1, old),
            1 => word.insert(at, letter),
            2 => word.insert_str(at, &format!("{letter}{old}")),
            _ => {}
        }
        (words.len() == 3).then(|| Case { queries: vec![words.join(" ")], right, rule: Rule::Any })
    };
    Measure {
        name: "Three rarest title words, one with a typo, top 5",
        floor: Floor::Both(0.99),
        depth: 5,
        cases: titles(records).into_iter().filter_map(case).collect(),
    }
    .on_every_second_case()
}

/// Every fourth title, up to its 80th character: each keystroke is a query.
pub(crate) fn keystrokes(records: &[Record]) -> Measure {
    let case = |(title, words, right): Title| {
        let rarest = words.first()?;
        let lower = title.to_ascii_lowercase();
        let is_word = |at: usize| {
            ![lower[..at].chars().next_back(), lower[at + rarest.len()..].chars().next()]
                .into_iter()
                .flatten()
                .any(char::is_alphanumeric)
        };
        let complete =
            lower.match_indices(rarest).map(|(at, _)| at).find(|at| is_word(*at))? + rarest.len();
        let ends = (complete..=title.len().min(80))
            .filter(|end| title.is_char_boundary(*end) && !title[..*end].ends_with(' '));
        let queries: Vec<_> = ends.map(|end| title[..end].to_owned()).collect();
        (!queries.is_empty()).then_some(Case { queries, right, rule: Rule::Any })
    };
    let cases = titles(records).into_iter().step_by(4).filter_map(case).collect();
    Measure {
        name: "Title typed a letter at a time, never out of the top 20",
        floor: Floor::Both(0.99),
        depth: 20,
        cases,
    }
    .on_every_second_case()
}

/// A distinct title, its words from the rarest, and the records that have it.
type Title = (String, Vec<String>, Vec<usize>);

fn titles(records: &[Record]) -> Vec<Title> {
    let words = |text: &str| -> BTreeSet<String> {
        let words = text
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| word.len() > 2 && word.bytes().all(|byte| byte.is_ascii_alphabetic()));
        words.map(str::to_lowercase).collect()
    };
    let mut frequency = HashMap::<String, usize>::new();
    let mut distinct = BTreeMap::<String, Vec<usize>>::new();
    for (id, record) in records.iter().enumerate() {
        words(&whole_text(record))
            .into_iter()
            .for_each(|word| *frequency.entry(word).or_default() += 1);
        distinct.entry(record.title.trim().to_lowercase()).or_default().push(id);
    }
    let title = |ids: Vec<usize>| {
        let title = records[ids[0]].title.trim().to_owned();
        let mut words = Vec::from_iter(words(&title));
        words.sort_by_key(|word| frequency[word]);
        (title, words, ids)
    };
    distinct.into_values().map(title).collect()
}

fn such_that(records: &[Record], test: impl Fn(&Record) -> bool) -> Vec<usize> {
    (0..records.len()).filter(|id| test(&records[*id])).collect()
}
