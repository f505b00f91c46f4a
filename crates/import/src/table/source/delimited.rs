//! CSV, and text with other delimiters.
//!
//! The `csv` crate lets an unclosed quote swallow the rows after it without a word. This reader
//! rejects that one line and goes on with the next.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::text::{Lines, TextFile};
use super::{MAX_ROW_BYTES, RawRow, Scanned, TableError, Visitor, head_of};
use crate::table::Mapping;
use crate::table::head::header_score;

/// The last of equals wins.
pub(in crate::table) const DELIMITERS: [char; 4] = ['|', ';', '\t', ','];

pub(super) struct Delimited {
    file: TextFile,
    pub delimiter: char,
    /// Whether the first line is Excel's `sep=;`.
    is_declared: bool,
}

impl Delimited {
    pub(super) fn open(file: TextFile, map: &[Mapping]) -> Result<Self, TableError> {
        let first = file.lines()?.next()?.map(|(_, line)| line).unwrap_or_default();
        let first = first.trim_start_matches('"');
        let declared = first.strip_prefix("sep=").or_else(|| first.strip_prefix("SEP="));
        if let Some(delimiter) = declared.and_then(|rest| rest.chars().next()) {
            return Ok(Self { file, delimiter, is_declared: true });
        }
        let with = |delimiter| Self { file: file.clone(), delimiter, is_declared: false };
        let best = DELIMITERS.into_iter().max_by_key(|delimiter| with(*delimiter).fit(map));
        Ok(with(best.unwrap_or(',')))
    }

    /// The right delimiter shows the most known headers or, failing that, splits the most rows.
    fn fit(&self, map: &[Mapping]) -> (usize, usize) {
        let rows = head_of(|each| self.scan(each)).unwrap_or_default();
        let known = rows.iter().map(|row| header_score(row, map)).max().unwrap_or(0);
        (known, rows.iter().filter(|row| row.cells.len() > 1).count())
    }

    pub(super) fn scan(&self, each: Visitor) -> Scanned {
        let mut lines = self.file.lines()?;
        if self.is_declared {
            lines.next()?;
        }
        let mut rows =
            Rows { lines, delimiter: self.delimiter, ahead: VecDeque::new(), unclosed_until: 0 };
        while let Some(row) = rows.next()? {
            if row.offer(each).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

struct Rows {
    lines: Lines,
    delimiter: char,
    /// Lines read in search of a closing quote, to be read again if there is none.
    ahead: VecDeque<(u64, String)>,
    /// A quote still open at the end of an earlier line meets the same fate as the last one did.
    /// Knowing so keeps time linear.
    unclosed_until: u64,
}

impl Rows {
    fn next(&mut self) -> Result<Option<RawRow>, TableError> {
        let queued = self.ahead.pop_front();
        let first = if queued.is_some() { queued } else { self.lines.next()? };
        let Some((number, line)) = first else { return Ok(None) };
        let mut splitter = Splitter { row: RawRow::at(number), position: 0, open_cell: None };
        let mut outcome = splitter.feed(&line, self.delimiter);
        let mut used = 0;
        let mut bytes = line.len();
        while outcome == Outcome::Open && number >= self.unclosed_until {
            if used == self.ahead.len() {
                self.ahead.extend(self.lines.next()?);
            }
            let Some((_, line)) = self.ahead.get(used) else { break };
            used += 1;
            bytes += line.len() + 1;
            if bytes > MAX_ROW_BYTES {
                return Err(TableError::RowTooLarge(number));
            }
            outcome = splitter.feed(line, self.delimiter);
        }
        if outcome == Outcome::Complete {
            self.ahead.drain(..used);
            return Ok(Some(splitter.row));
        }
        self.unclosed_until = self.unclosed_until.max(number + used as u64);
        Ok(Some(RawRow::faulty(number, "a quote opens here and is never closed")))
    }
}

#[derive(PartialEq)]
enum Outcome {
    Complete,
    Open,
    /// What closed the quote of an earlier line was the opening quote of another cell.
    Mismatched,
}

struct Splitter {
    row: RawRow,
    position: usize,
    open_cell: Option<String>,
}

impl Splitter {
    fn feed(&mut self, mut rest: &str, delimiter: char) -> Outcome {
        loop {
            let is_continued = self.open_cell.is_some();
            let quoted = if is_continued {
                Some(rest)
            } else {
                rest.trim_start_matches(' ').strip_prefix('"')
            };
            let mut cell = self.open_cell.take().unwrap_or_default();
            let cell_start = rest;
            if let Some(quoted) = quoted {
                let Some(after) = unquote(quoted, &mut cell) else {
                    self.open_cell = Some(cell + "\n");
                    return Outcome::Open;
                };
                rest = after;
            }
            let end = rest.find(delimiter);
            let tail = &rest[..end.unwrap_or(rest.len())];
            if quoted.is_some() && tail.trim().is_empty() {
                self.row.push(self.position, &cell);
            } else if is_continued {
                return Outcome::Mismatched;
            } else {
                // Quotes within a cell, as in `6" pipe` or `"A" wing`, are part of its text.
                self.row
                    .push(self.position, &cell_start[..cell_start.len() - rest.len() + tail.len()]);
            }
            self.position += 1;
            match end {
                Some(end) => rest = &rest[end + delimiter.len_utf8()..],
                None => return Outcome::Complete,
            }
        }
    }
}

/// Copies quoted text into `cell`, and gives what follows the closing quote if the line has one.
fn unquote<'a>(mut text: &'a str, cell: &mut String) -> Option<&'a str> {
    while let Some((before, after)) = text.split_once('"') {
        cell.push_str(before);
        let Some(after_pair) = after.strip_prefix('"') else { return Some(after) };
        cell.push('"');
        text = after_pair;
    }
    cell.push_str(text);
    None
}
