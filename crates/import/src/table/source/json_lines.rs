//! JSON Lines: each object is a row, and every key in the file is a column.

use std::collections::HashMap;
use std::fmt;
use std::ops::ControlFlow;

use serde::de::{self, Deserialize, Deserializer, MapAccess};
use serde_json::Value;

use super::text::TextFile;
use super::{MAX_COLUMNS, RawRow, Scanned, TableError, Visitor};
use crate::table::cell::{clean, shorten};

pub(super) struct JsonLines {
    file: TextFile,
    positions: HashMap<String, usize>,
}

impl JsonLines {
    pub(super) fn open(file: TextFile) -> Result<Self, TableError> {
        let (mut lines, mut positions) = (file.lines()?, HashMap::new());
        while let Some((_, line)) = lines.next()? {
            for (key, _) in Entries::parse(&line).unwrap_or_default().0 {
                let next = positions.len();
                if next < MAX_COLUMNS {
                    positions.entry(key).or_insert(next);
                }
            }
        }
        if positions.is_empty() {
            return Err(TableError::Unsupported("JSON without one object on each line"));
        }
        Ok(Self { file, positions })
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
            Ok(entries) => {
                for (key, value) in &entries.0 {
                    row.push(
                        self.positions.get(key).copied().unwrap_or(MAX_COLUMNS),
                        &flatten(value),
                    );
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

/// An object's entries in the order written, which `serde_json::Map` forgets.
#[derive(Default)]
struct Entries(Vec<(String, Value)>);

impl Entries {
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
