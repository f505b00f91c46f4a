//! A file as rows of text, whatever its format.
//!
//! A [`Source`] tells the format from the content, and can be scanned once for each pass. `text`
//! decodes the lines that `delimited` and `json_lines` cut into cells; `workbook` reads
//! spreadsheets.

mod delimited;
mod json_lines;
mod text;
mod workbook;

use std::fs::File;
use std::io::Read;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::Path;

use super::{TableError, TableOptions, TableReport};
use crate::cell;
pub(super) use delimited::DELIMITERS;
use delimited::Delimited;
use json_lines::JsonLines;
use text::TextFile;
pub(crate) use text::{Lines, text_lines};
use workbook::Workbook;

const MAX_ROW_BYTES: usize = 8 << 20;
/// As in Excel.
const MAX_COLUMNS: usize = 16_384;
/// How many filled rows are searched for the header.
const HEAD_ROWS: usize = 50;

pub(super) type Visitor<'a> = &'a mut dyn FnMut(RawRow) -> ControlFlow<()>;
pub(super) type Scanned = Result<ControlFlow<()>, TableError>;

#[derive(Default)]
pub(super) struct RawRow {
    pub line: u64,
    /// The filled cells only, by position, so that a far-away one costs nothing.
    pub cells: Vec<(usize, String)>,
    /// Why the row could not be read.
    pub fault: Option<String>,
}

impl RawRow {
    fn at(line: u64) -> Self {
        Self { line, ..Self::default() }
    }

    fn faulty(line: u64, fault: impl Into<String>) -> Self {
        Self { fault: Some(fault.into()), ..Self::at(line) }
    }

    fn push(&mut self, position: usize, raw: &str) {
        let text = cell::clean(raw);
        if text.is_empty() {
            return;
        }
        if position < MAX_COLUMNS {
            self.cells.push((position, text));
        } else {
            self.fault
                .get_or_insert_with(|| format!("it is over the limit of {MAX_COLUMNS} columns"));
        }
    }

    /// Blank rows are never shown to a visitor.
    fn offer(self, each: Visitor) -> ControlFlow<()> {
        if self.cells.is_empty() && self.fault.is_none() {
            ControlFlow::Continue(())
        } else {
            each(self)
        }
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|(_, text)| text.as_str())
    }
}

pub(super) struct Source(Reader);

enum Reader {
    Delimited(Delimited),
    JsonLines(JsonLines),
    Workbook(Box<Workbook>),
}

impl Source {
    pub(super) fn open(
        path: &Path,
        options: &TableOptions,
        report: &mut TableReport,
    ) -> Result<Self, TableError> {
        let mut start = Vec::new();
        File::open(path)?.take(4096).read_to_end(&mut start)?;
        match start.as_slice() {
            [b'P', b'K', 3, 4, ..] => {
                return Ok(Self(Reader::Workbook(Box::new(Workbook::open(path, report)?))));
            }
            [0xD0, 0xCF, 0x11, 0xE0, ..] => {
                return Err(TableError::Unsupported("an old XLS workbook, or one with a password"));
            }
            [b'%', b'P', b'D', b'F', ..] => return Err(TableError::Unsupported("a PDF")),
            _ => {}
        }
        let file = TextFile::open(path, &start, options.encoding.as_deref(), report)?;
        let opening = file.opening(&start).to_lowercase();
        let is_remark = |line: &&str| ["# ", "//", "```"].iter().any(|mark| line.starts_with(mark));
        let opening: String =
            opening.lines().skip_while(is_remark).flat_map(str::split_whitespace).collect();
        let opens_with = |marks: &[&str]| marks.iter().any(|mark| opening.starts_with(mark));
        if opens_with(&["{\"", "{}"]) {
            Ok(Self(Reader::JsonLines(JsonLines::open(file)?)))
        } else if opens_with(&["[{"]) {
            Err(TableError::Unsupported("a JSON array, not JSON Lines"))
        } else if opens_with(&["<?xml", "<html", "<!doctype", "<table"]) {
            Err(TableError::Unsupported("HTML or XML"))
        } else {
            Ok(Self(Reader::Delimited(Delimited::open(file, &options.map)?)))
        }
    }

    /// A text file is one sheet without a name.
    pub(super) fn sheets(&self) -> Vec<Option<String>> {
        match &self.0 {
            Reader::Workbook(workbook) => {
                workbook.sheets[..workbook.visible].iter().cloned().map(Some).collect()
            }
            _ => vec![None],
        }
    }

    /// With the hidden ones, which are numbered after the others.
    pub(super) fn sheet_count(&self) -> usize {
        match &self.0 {
            Reader::Workbook(workbook) => workbook.sheets.len(),
            _ => 1,
        }
    }

    /// The header of JSON Lines. Other formats have theirs among the rows.
    pub(super) fn keys(&self) -> Option<RawRow> {
        match &self.0 {
            Reader::JsonLines(file) => Some(file.header()),
            _ => None,
        }
    }

    /// What limits who may see JSON Lines, in a remark or in an object that encloses them.
    pub(super) fn label_around_rows(&self) -> Option<String> {
        match &self.0 {
            Reader::JsonLines(file) => file.label_around_rows.clone(),
            _ => None,
        }
    }

    /// Each run of lines that share one cell, in the columns at `positions`.
    pub(super) fn merged(
        &mut self,
        sheet: usize,
        positions: &[usize],
    ) -> Result<Vec<(usize, RangeInclusive<u64>)>, TableError> {
        match &mut self.0 {
            Reader::Workbook(workbook) if !positions.is_empty() => {
                workbook.merged(sheet, positions)
            }
            _ => Ok(Vec::new()),
        }
    }

    /// Gives whether the format has a delimiter to change.
    pub(super) fn split_at(&mut self, delimiter: char) -> bool {
        let Reader::Delimited(file) = &mut self.0 else { return false };
        file.delimiter = delimiter;
        true
    }

    pub(super) fn scan(&mut self, sheet: usize, each: Visitor) -> Scanned {
        match &mut self.0 {
            Reader::Delimited(file) => file.scan(each),
            Reader::JsonLines(file) => file.scan(each),
            Reader::Workbook(workbook) => workbook.scan(sheet, each),
        }
    }

    /// The rows among which the header is.
    pub(super) fn head(&mut self, sheet: usize) -> Result<Vec<RawRow>, TableError> {
        match self.keys() {
            Some(header) => Ok(vec![header]),
            None => head_of(|each| self.scan(sheet, each)),
        }
    }
}

fn head_of(scan: impl FnOnce(Visitor) -> Scanned) -> Result<Vec<RawRow>, TableError> {
    let mut rows = Vec::new();
    let mut bytes = 0;
    let _ = scan(&mut |row| {
        bytes += row.texts().map(str::len).sum::<usize>();
        rows.push(row);
        let has_room = rows.len() < HEAD_ROWS && bytes < MAX_ROW_BYTES;
        if has_room { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    Ok(rows)
}
