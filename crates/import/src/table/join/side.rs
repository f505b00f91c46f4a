//! A table of an extract, held in memory to be looked up.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::Path;

use super::rules::Step;
use crate::cell::boolean;
use crate::table::source::{RawRow, Source};
use crate::table::{Refusal, TableOptions, TableReport};

/// The positions of a table's columns.
#[derive(Default)]
pub(super) struct Columns(pub HashMap<String, usize>);

impl Columns {
    pub(super) fn of(header: &RawRow) -> Self {
        Self(header.cells.iter().map(|(at, name)| (name.to_lowercase(), *at)).collect())
    }

    pub(super) fn cell<'a>(&self, row: &'a RawRow, column: &str) -> Option<&'a str> {
        let position = self.0.get(column)?;
        row.cells.iter().find(|(at, _)| at == position).map(|(_, text)| text.as_str())
    }

    /// ACC shows no one what was deleted, and a draft only to its author.
    fn is_withheld(&self, row: &RawRow) -> bool {
        let is = |column, value: &str| {
            self.cell(row, column).is_some_and(|it| it.eq_ignore_ascii_case(value))
        };
        self.cell(row, "deleted_at").is_some()
            || self.cell(row, "is_deleted").and_then(boolean) == Some(true)
            || is("state", "draft")
            || is("status", "hidden")
    }
}

pub(super) struct Side {
    pub columns: Columns,
    /// The oldest first, where they say when they were made.
    pub rows: Vec<RawRow>,
    /// The places of the rows, by a key column and its value.
    index: HashMap<&'static str, HashMap<String, Vec<usize>>>,
}

impl Side {
    pub(super) fn read(
        path: &Path,
        keys: impl Iterator<Item = &'static str>,
        options: &TableOptions,
    ) -> Result<(Self, u64), Refusal> {
        let mut source = Source::open(path, options, None, &mut TableReport::default())?;
        let (mut columns, mut rows, mut faulty) = (None::<Columns>, Vec::new(), 0);
        let _ = source.scan(0, &mut |row| {
            match &columns {
                None => columns = Some(Columns::of(&row)),
                Some(_) if row.fault.is_some() => faulty += 1,
                Some(columns) => rows.extend((!columns.is_withheld(&row)).then_some(row)),
            }
            ControlFlow::Continue(())
        })?;
        let columns = columns.unwrap_or_default();
        rows.sort_by_cached_key(|row| columns.cell(row, "created_at").map(str::to_owned));
        let by = |key| {
            let mut places = HashMap::<_, Vec<_>>::new();
            for (place, row) in rows.iter().enumerate() {
                if let Some(value) = columns.cell(row, key) {
                    places.entry(value.to_owned()).or_default().push(place);
                }
            }
            (key, places)
        };
        let index = keys.map(by).collect();
        Ok((Self { columns, rows, index }, faulty))
    }

    /// `values` may be a list, as `{a,b}` or `["a","b"]`.
    pub(super) fn matching(&self, step: &Step, values: &str) -> Vec<&RawRow> {
        let each = values.split([',', '{', '}', '[', ']', '"']).map(str::trim);
        let places = each.filter_map(|value| self.index.get(step.key)?.get(value));
        places.flatten().map(|place| &self.rows[*place]).collect()
    }
}
