//! Finds where a file limits who may see it, outside the columns that are read for that: above the
//! header, under a second header, on a sheet that is left out, or anywhere in a file kept whole.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::Path;

use super::head::header_score;
use super::layout::Layout;
use super::row::Values;
use super::source::{DELIMITERS, RawRow, Source};
use super::{TableError, TableOptions, TableReport, text_lines};
use crate::access::{Mentions, Role, has_address, mention_in};

/// A file that is kept whole may be a huge model. If it is a table, its header is among these.
const ROWS_WITH_HEADERS: u64 = 10_000;

/// The label that limits a file which is to be kept whole. What cannot be read has none.
pub(crate) fn in_whole_file(path: &Path, options: &TableOptions) -> Option<String> {
    let in_text = || {
        let (mut lines, _) = text_lines(path, options.encoding.as_deref()).ok()?;
        let mut mentions = Mentions::default();
        while let Ok(Some(chunk)) = lines.next_chunk() {
            mentions.feed(chunk);
        }
        mentions.finish()
    };
    let in_columns = || {
        let mut source = Source::open(path, options, None, &mut TableReport::default()).ok()?;
        DELIMITERS.into_iter().find_map(|delimiter| {
            let is_new_reading = source.split_at(delimiter) || delimiter == DELIMITERS[0];
            let sheets = if is_new_reading { source.sheet_count() } else { 0 };
            (0..sheets).find_map(|sheet| in_sheet(&mut source, sheet, None).ok()?)
        })
    };
    in_text().or_else(in_columns)
}

/// The label that limits rows of a table, and that their layouts do not cover.
pub(super) fn in_table(
    source: &mut Source,
    layouts: &[Layout],
) -> Result<Option<String>, TableError> {
    for sheet in 0..source.sheet_count() {
        let layout = layouts.iter().find(|layout| layout.sheet == sheet);
        if layout.is_none_or(|layout| layout.may_have_strays)
            && let Some(label) = in_sheet(source, sheet, layout)?
        {
            return Ok(Some(label));
        }
    }
    Ok(source.label_around_rows())
}

fn in_sheet(
    source: &mut Source,
    sheet: usize,
    layout: Option<&Layout>,
) -> Result<Option<String>, TableError> {
    let mut watch = Watch { layout, rows: 0, labels: HashMap::new() };
    let mut found = None;
    // The keys of JSON Lines are in no row.
    if let Some(header) = source.keys().filter(|_| layout.is_none()) {
        watch.see(&header);
    }
    let _ = source.scan(sheet, &mut |row| {
        found = watch.see(&row);
        let is_hopeless = !watch.seeks_labels() && watch.labels.is_empty();
        if found.is_some() || is_hopeless {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    Ok(found)
}

struct Watch<'a> {
    layout: Option<&'a Layout>,
    rows: u64,
    /// The latest in each position.
    labels: HashMap<usize, Label>,
}

struct Label {
    text: String,
    role: Role,
    /// Otherwise it may be a value, and only an address below it shows that it is not.
    is_header: bool,
}

impl Watch<'_> {
    fn seeks_labels(&self) -> bool {
        self.layout.is_some() || self.rows < ROWS_WITH_HEADERS
    }

    fn see(&mut self, row: &RawRow) -> Option<String> {
        self.rows += 1;
        let layout = self.layout;
        let is_item =
            layout.is_some_and(|it| row.line > it.header_line && Values::read(it, row).is_ok());
        if !is_item && let Some(label) = self.in_remark(row) {
            return Some(label);
        }
        for (position, text) in &row.cells {
            let column = layout.and_then(|layout| layout.columns.get(position));
            if let Some(label) = self.labels.get(position) {
                let limits = match label.is_header {
                    true => label.role.read(text).is_limited(),
                    false => has_address(text),
                };
                if limits {
                    return Some(label.text.clone());
                }
            }
            if column.is_some_and(|column| column.role.is_some()) || !self.seeks_labels() {
                continue;
            }
            let is_wide = row.cells.len() > 1;
            // Looking up every cell of a large log would double the time of its import.
            let is_value = is_item && text.contains(|c: char| c.is_ascii_digit());
            if is_value || !is_wide && layout.is_none() {
                continue;
            }
            let Some(role) = Role::of(text) else { continue };
            let is_header = match layout {
                Some(_) => {
                    let is_list_heading = role == Role::List && is_wide && !is_item;
                    column.is_none() || is_list_heading || header_score(row, &[]) >= 2
                }
                None => self.rows == 1 || header_score(row, &[]) >= 1,
            };
            if is_header || role == Role::List {
                self.labels.insert(*position, Label { text: text.clone(), role, is_header });
            }
        }
        None
    }

    /// A row that is no item may speak for all of them.
    fn in_remark(&self, row: &RawRow) -> Option<String> {
        let column_at = |position| self.layout.and_then(|layout| layout.columns.get(position));
        let mut remarks = Vec::new();
        for (position, text) in &row.cells {
            match column_at(position) {
                Some(column) if column.header == *text => continue,
                Some(column) if column.role == Some(Role::List) && has_address(text) => {
                    return Some(column.header.clone());
                }
                _ => remarks.push(text.as_str()),
            }
            // Prose has such labels for other things, so there only an address counts.
            if self.layout.is_some()
                && let Some((label, rest)) = text.split_once(':')
                && !rest.is_empty()
                && Role::of(label) == Some(Role::List)
            {
                return Some(label.to_owned());
            }
        }
        let may_mention = self.layout.is_some() || remarks.iter().any(|text| has_address(text));
        may_mention.then(|| mention_in(&remarks.join("\t"))).flatten()
    }
}
