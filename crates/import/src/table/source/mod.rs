//! A file as rows of text, whatever its format.
//!
//! A [`Source`] tells the format from the content, and can be scanned once for each pass. `text`
//! decodes the lines that `delimited` and `json_lines` cut into cells; `workbook` reads
//! XLSX, and the other spreadsheets come whole from the child process. `merged` spreads a cell over
//! the rows that it spans.

mod delimited;
mod json_lines;
mod merged;
mod text;
mod workbook;

use std::fs::File;
use std::io::Read;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::Path;

use omnisearch_pdf::Grid;

use super::join::Join;
use super::{Refusal, TableError, TableOptions, TableReport};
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
const MARKUP: &str = "HTML or XML";

pub(super) type Visitor<'a> = &'a mut dyn FnMut(RawRow) -> ControlFlow<()>;
pub(super) type Scanned = Result<ControlFlow<()>, TableError>;

#[derive(Clone, Default)]
pub(super) struct RawRow {
    pub line: u64,
    /// The filled cells only, by position, so that a far-away one costs nothing.
    pub cells: Vec<(usize, String)>,
    /// The positions of the cells that it has only by being merged with a row above.
    pub inherited: Vec<usize>,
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

    pub(super) fn push(&mut self, position: usize, raw: &str) {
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

    /// Takes the cells that a row of the same item has of its own.
    pub(super) fn absorb(&mut self, more: Self) {
        let own = more.cells.into_iter().filter(|(position, _)| !more.inherited.contains(position));
        self.cells.extend(own);
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|(_, text)| text.as_str())
    }
}

pub(super) struct Source {
    reader: Reader,
    /// Adds the columns of other tables.
    pub join: Option<Join>,
}

enum Reader {
    Delimited(Delimited),
    JsonLines(JsonLines),
    Workbook(Box<Workbook>),
}

impl Source {
    /// Without a `child`, the only workbook that can be read is XLSX.
    pub(super) fn open(
        path: &Path,
        options: &TableOptions,
        child: Option<&omnisearch_pdf::Reader>,
        report: &mut TableReport,
    ) -> Result<Self, Refusal> {
        let reader = match (Self::open_here(path, options, report), child) {
            (
                Err(TableError::Unsupported(workbook::OLDER | workbook::OTHER | MARKUP)),
                Some(child),
            ) => {
                let grids: Vec<Grid> = child.grids(path)?;
                Reader::Workbook(Box::new(Workbook::of_grids(grids, report)))
            }
            (opened, _) => opened?,
        };
        Ok(Self { reader, join: None })
    }

    fn open_here(
        path: &Path,
        options: &TableOptions,
        report: &mut TableReport,
    ) -> Result<Reader, TableError> {
        let mut start = Vec::new();
        File::open(path)?.take(4096).read_to_end(&mut start)?;
        match start.as_slice() {
            [b'P', b'K', 3, 4, ..] => {
                return Ok(Reader::Workbook(Box::new(Workbook::open(path, report)?)));
            }
            [0xD0, 0xCF, 0x11, 0xE0, ..] => {
                return Err(TableError::Unsupported(workbook::OLDER));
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
            Ok(Reader::JsonLines(JsonLines::open(file)?))
        } else if opens_with(&["[{"]) {
            Err(TableError::Unsupported("a JSON array, not JSON Lines"))
        } else if opens_with(&["<?xml", "<html", "<!doctype", "<table"]) {
            Err(TableError::Unsupported(MARKUP))
        } else {
            Ok(Reader::Delimited(Delimited::open(file, &options.map)?))
        }
    }

    /// A text file is one sheet without a name.
    pub(super) fn sheets(&self) -> Vec<Option<String>> {
        match &self.reader {
            Reader::Workbook(workbook) => {
                workbook.sheets[..workbook.visible].iter().cloned().map(Some).collect()
            }
            _ => vec![None],
        }
    }

    /// With the hidden ones, which are numbered after the others.
    pub(super) fn sheet_count(&self) -> usize {
        match &self.reader {
            Reader::Workbook(workbook) => workbook.sheets.len(),
            _ => 1,
        }
    }

    /// The header of JSON Lines. Other formats have theirs among the rows.
    pub(super) fn keys(&self) -> Option<RawRow> {
        match &self.reader {
            Reader::JsonLines(file) => Some(file.header()),
            _ => None,
        }
    }

    /// What limits who may see JSON Lines, in a remark or in an object that encloses them.
    pub(super) fn label_around_rows(&self) -> Option<String> {
        match &self.reader {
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
        match &mut self.reader {
            Reader::Workbook(workbook) if !positions.is_empty() => {
                workbook.merged(sheet, positions)
            }
            _ => Ok(Vec::new()),
        }
    }

    /// Gives whether the format has a delimiter to change.
    pub(super) fn split_at(&mut self, delimiter: char) -> bool {
        let Reader::Delimited(file) = &mut self.reader else { return false };
        file.delimiter = delimiter;
        true
    }

    pub(super) fn scan(&mut self, sheet: usize, each: Visitor) -> Scanned {
        let join = self.join.as_ref();
        let each: Visitor = &mut |mut row| {
            join.inspect(|join| join.extend(&mut row));
            row.offer(each)
        };
        match &mut self.reader {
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
