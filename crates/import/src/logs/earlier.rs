//! The rows that were stored before logs had names. Each keeps its id, and joins the log whose next
//! import has it.

use std::collections::{BTreeSet, HashMap};

use jiff::Timestamp;
use omnisearch_core::{Place, Record};
use omnisearch_store::LogRow;

use super::choice::{Vote, is_universal};
use crate::read::batch::Namer;
use crate::table::{Gist, Likeness, Sample};

/// Those of one kind that no row has claimed yet.
#[derive(Default)]
pub(super) struct Earlier {
    by_key: HashMap<String, (LogRow, Gist)>,
    keys_by_title: HashMap<String, Vec<String>>,
    /// Whether the table agrees with them as it would with a log.
    pub agrees: bool,
    headers: Vec<String>,
    /// Of the rows that have been claimed: the forms of their keys, and when the first was stored.
    shapes: BTreeSet<String>,
    since: Option<Timestamp>,
}

impl Earlier {
    pub(super) fn of(rows: Vec<LogRow>, namer: &Namer, sample: &Sample) -> Self {
        let mut earlier = Self { headers: sample.headers.clone(), ..Self::default() };
        let (project, kind) = (namer.source_id(""), format!("{}:", sample.kind));
        for row in rows {
            let key =
                row.record.source_id.strip_prefix(&project).filter(|key| key.starts_with(&kind));
            let Some(key) = key.map(str::to_owned) else { continue };
            let gist = Gist::of(&row.record);
            earlier.keys_by_title.entry(gist.title().to_owned()).or_default().push(key.clone());
            earlier.by_key.insert(key, (row, gist));
        }
        let mut vote = Vote::default();
        for (key, gist) in &sample.rows {
            let by_title = || earlier.same_as(gist, None).map(|_| Likeness::Same);
            earlier.likeness(key, gist).or_else(by_title).into_iter().for_each(|it| vote.add(it));
        }
        earlier.agrees = vote.agrees(true);
        earlier
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.by_key.contains_key(key)
    }

    /// The stored record that a row is. Its key may have been another, since more columns are
    /// understood now, and cells read as they are shown.
    pub(super) fn claim(&mut self, key: &str, record: &Record, is_named: bool) -> Option<Record> {
        if self.by_key.is_empty() {
            return None;
        }
        let gist = Gist::of(record);
        let least = match (self.agrees, is_named) {
            (true, true) => Likeness::Unrelated,
            (true, false) => Likeness::Doubtful,
            (false, _) => Likeness::Reworded,
        };
        let found = match self.likeness(key, &gist) {
            Some(Likeness::Same) => key.to_owned(),
            likeness => (self.same_as(&gist, record.number.as_deref()))
                .or(likeness.filter(|likeness| *likeness >= least).map(|_| key.to_owned()))?,
        };
        let (row, _) = self.by_key.remove(&found)?;
        self.shapes.insert(shape(&found));
        self.since = Some(self.since.map_or(row.stored_at, |since| since.min(row.stored_at)));
        Some(row.record)
    }

    /// The unclaimed rows, with their keys, that must have come in the same log as the claimed ones:
    /// no older, numbered alike, and with no column that this table lacks.
    pub(super) fn left_over(self) -> Vec<(String, LogRow)> {
        let Some(since) = self.since.filter(|_| self.agrees) else { return Vec::new() };
        let is_of_the_log = |key: &str, row: &LogRow| {
            let fields = row.record.parts.iter().filter(|part| part.place == Place::Field);
            let mut labels = fields.filter_map(|part| part.label.as_ref());
            row.stored_at >= since
                && self.shapes.contains(&shape(key))
                && labels.all(|label| self.headers.contains(label))
        };
        let rows = self.by_key.iter().map(|(key, (row, _))| (key.clone(), row.clone()));
        rows.filter(|(key, row)| is_of_the_log(key, row)).collect()
    }

    fn likeness(&self, key: &str, gist: &Gist) -> Option<Likeness> {
        let (_, stored) = self.by_key.get(key)?;
        Some(if is_universal(key) { Likeness::Same } else { gist.likeness(stored) })
    }

    fn same_as(&self, gist: &Gist, number: Option<&str>) -> Option<String> {
        /// Many rows may share a title.
        const MOST_RIVALS: usize = 500;
        let keys = self.keys_by_title.get(gist.title()).filter(|_| !gist.title().is_empty())?;
        let is_it = |key: &&String| {
            self.by_key.get(*key).is_some_and(|(row, stored)| {
                let numbers = row.record.number.as_deref().zip(number);
                gist.likeness(stored) == Likeness::Same
                    && numbers.is_none_or(|(then, now)| was_shown_as(then, now))
            })
        };
        keys.iter().take(MOST_RIVALS).find(is_it).cloned()
    }
}

/// Whether a cell that holds `value` can show `shown`, as 1.1 can `1.10` and 7 `RFI-007`.
fn was_shown_as(value: &str, shown: &str) -> bool {
    let number = |text: &str| {
        let digits = text.trim_matches(|c: char| !c.is_ascii_digit()).replace([',', ' '], "");
        digits.parse::<f64>().ok()
    };
    value == shown || value.parse().ok().is_some_and(|value: f64| number(shown) == Some(value))
}

/// `issue:P-#` for `issue:P-12`, with or without what tells repeats apart.
fn shape(key: &str) -> String {
    let plain = key.split(['~', '@']).next().unwrap_or(key);
    Vec::from_iter(plain.split(|c: char| c.is_ascii_digit()).filter(|run| !run.is_empty()))
        .join("#")
        + if plain.ends_with(|c: char| c.is_ascii_digit()) { "#" } else { "" }
}
