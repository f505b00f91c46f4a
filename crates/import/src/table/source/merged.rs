//! A merged cell holds its text once, at its top left. Here it reaches every row that it spans.

use std::collections::{BTreeMap, HashMap};

use super::RawRow;

/// The row and column of its first cell, and of its last, counted from 0.
pub(super) type Area = ((u32, u32), (u32, u32));

pub(super) struct Spans {
    /// The last line of each area, by its first line and its position.
    ends: HashMap<(u64, usize), u64>,
    /// By position: the last line and the text of each area that has begun.
    open: BTreeMap<usize, (u64, String)>,
}

impl Spans {
    pub(super) fn new(areas: &[Area]) -> Self {
        let line = |row: u32| u64::from(row) + 1;
        let end = |&((top, left), (bottom, _)): &Area| ((line(top), left as usize), line(bottom));
        Self { ends: areas.iter().map(end).collect(), open: BTreeMap::new() }
    }

    /// Rows must come in order. One that has nothing of its own stays blank.
    pub(super) fn fill(&mut self, row: &mut RawRow) {
        if self.ends.is_empty() || row.cells.is_empty() {
            return;
        }
        self.open.retain(|_, (last, _)| *last >= row.line);
        // What a covered cell still holds from before the merge is not shown.
        row.cells.retain(|(position, _)| !self.open.contains_key(position));
        if !row.cells.is_empty() {
            row.inherited.extend(self.open.keys());
        }
        for (position, text) in &row.cells {
            if let Some(last) = self.ends.get(&(row.line, *position)) {
                self.open.insert(*position, (*last, text.clone()));
            }
        }
        row.cells.extend(row.inherited.iter().map(|at| (*at, self.open[at].1.clone())));
        row.cells.sort_by_key(|(position, _)| *position);
    }
}
