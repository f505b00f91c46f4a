//! JSON Lines: each object is a row, and every key in the file is a column.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::ops::ControlFlow;

use serde::de::{self, Deserialize, Deserializer, MapAccess};
use serde_json::Value;

use super::text::TextFile;
use super::{MAX_COLUMNS, RawRow, Scanned, TableError, Visitor};
use crate::access::{Mentions, Role};
use crate::cell::{clean, shorten};

pub(super) struct JsonLines {
    file: TextFile,
    positions: HashMap<String, usize>,
    /// The keys, at any depth, that may say who sees a row.
    access_keys: HashSet<String>,
    pub label_around_rows: Option<String>,
}

impl JsonLines {
    pub(super) fn open(file: TextFile) -> Result<Self, TableError> {
        let mut lines = file.lines()?;
        let mut positions = HashMap::new();
        let mut access_keys = HashSet::new();
        let mut seen_keys = HashSet::new();
        let mut around = Mentions::default();
        while let Some((_, line)) = lines.next()? {
            let parsed = Entries::parse(&line);
            let is_torn_row = line.trim_start().starts_with('{') && !line.trim_end().ends_with('[');
            if parsed.is_err() && !is_torn_row {
                around.feed(&(line + "\n"));
            }
            let mut entries = parsed.unwrap_or_default();
            entries.lift(&mut |key| {
                if !seen_keys.contains(key) {
                    if seen_keys.len() < MAX_COLUMNS {
                        seen_keys.insert(key.to_owned());
                    }
                    access_keys.extend(Role::of(key).map(|_| key.to_owned()));
                }
                access_keys.contains(key)
            });
            for (key, _) in entries.0 {
                let next = positions.len();
                if next < MAX_COLUMNS {
                    positions.entry(key).or_insert(next);
                }
            }
        }
        if positions.is_empty() {
            return Err(TableError::Unsupported("JSON without one object on each line"));
        }
        Ok(Self { file, positions, access_keys, label_around_rows: around.finish() })
    }

    pub(super) fn header(&self) -> RawRow {
        let mut header = RawRow::at(0);
        self.positions.iter().for_each(|(key, position)| header.push(*position, key));
        header.cells.sort();
        header
    }

    pub(super) fn scan(&self, each: Visitor) -> Scanned {
        let mut lines = self.file.lines()?;
        while let Some((number, line)) = lines.next()? {
            if self.row(number, &line).offer(each).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn row(&self, number: u64, line: &str) -> RawRow {
        let mut row = RawRow::at(number);
        match Entries::parse(line) {
            Ok(mut entries) => {
                entries.lift(&mut |key| self.access_keys.contains(key));
                for (key, value) in &entries.0 {
                    let position = self.positions.get(key).copied().unwrap_or(MAX_COLUMNS);
                    if !self.access_keys.contains(key) {
                        row.push(position, &flatten(value));
                        continue;
                    }
                    let text = spell_access(value);
                    row.push(position, &text);
                    // A list that is emptied says something that a missing one does not.
                    if text.trim().is_empty() {
                        row.cells.push((position, String::new()));
                    }
                }
                row.cells.sort();
                row
            }
            Err(_) if clean(line).is_empty() => row,
            Err(error) => RawRow::faulty(
                number,
                format!("it is not a JSON object (column {})", error.column()),
            ),
        }
    }
}

fn flatten(value: &Value) -> String {
    let texts: Vec<String> = match value {
        Value::Null => return String::new(),
        Value::String(text) => return text.clone(),
        Value::Bool(_) | Value::Number(_) => return value.to_string(),
        Value::Array(items) => items.iter().map(flatten).collect(),
        Value::Object(entries) => entries.values().map(flatten).collect(),
    };
    texts.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join(", ")
}

/// Flattened, `[]` would be no limit, and `{"deny": […]}` a list of those who may see it.
fn spell_access(value: &Value) -> String {
    let is_filled = |item: &Value| item.as_str().is_some_and(|text| !clean(text).is_empty());
    match value {
        Value::Array(items) if !items.is_empty() && items.iter().all(is_filled) => flatten(value),
        Value::Array(_) | Value::Object(_) => value.to_string(),
        _ => flatten(value),
    }
}

/// Gathers the entries with chosen keys from any depth of `value`.
fn gather(
    value: &Value,
    is_chosen: &mut dyn FnMut(&str) -> bool,
    found: &mut Vec<(String, Value)>,
) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| gather(item, is_chosen, found)),
        Value::Object(entries) => {
            for (key, inner) in entries {
                if is_chosen(key) {
                    found.push((key.clone(), inner.clone()));
                }
                gather(inner, is_chosen, found);
            }
        }
        _ => {}
    }
}

/// An object's entries in the order written, which `serde_json::Map` forgets.
#[derive(Default)]
struct Entries(Vec<(String, Value)>);

impl Entries {
    /// Makes columns of the chosen keys that are nested. `is_chosen` is shown the others too.
    fn lift(&mut self, is_chosen: &mut dyn FnMut(&str) -> bool) {
        let mut nested = Vec::new();
        for (key, value) in &self.0 {
            is_chosen(key);
            gather(value, is_chosen, &mut nested);
        }
        // Only the row's own list may open it.
        self.0
            .extend(nested.into_iter().filter(|(_, value)| !spell_access(value).trim().is_empty()));
    }

    /// Lines copied out of an array keep their commas.
    fn parse(line: &str) -> serde_json::Result<Self> {
        serde_json::from_str(line.trim_end().trim_end_matches(','))
    }
}

impl<'de> Deserialize<'de> for Entries {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> de::Visitor<'de> for Entries {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<String, Value>()? {
            self.0.push((shorten(&key, 200), value));
        }
        Ok(self)
    }
}
