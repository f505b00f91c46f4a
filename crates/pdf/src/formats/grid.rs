//! A workbook's sheets, with each cell as its spreadsheet shows it.

use std::io::Cursor;

use calamine::{
    Dimensions, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsb, Xlsx,
};
use serde::{Deserialize, Serialize};

use super::archive::{Archive, Budget};
use super::cell::{XlsFormats, cell_text};
use super::{COMPOUND_FILE, markup_table, office, open_document, xml};
use crate::document::{Passage, Prose};
use crate::error::{Fault, MAX_OUTPUT_BYTES};

/// All that an XLS sheet can hold. calamine keeps the empty ones too.
const MAX_XLS_CELLS: usize = 65_536 * 256;
/// About what a cell takes in the child's answer, besides its text.
const CELL_BYTES: u64 = 12;

/// One sheet. Rows and columns are counted from 0.
#[derive(Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Grid {
    pub name: String,
    pub is_hidden: bool,
    /// The row, column and text of each filled cell, in reading order.
    pub cells: Vec<(u32, u32, String)>,
    /// The row and column of the first cell, and of the last, of each merged area.
    pub merged: Vec<((u32, u32), (u32, u32))>,
}

/// The sheets so far. One shared string, or one repeated row, can fill any number of cells.
#[derive(Default)]
pub(super) struct Grids {
    pub all: Vec<Grid>,
    bytes: u64,
}

impl Grids {
    /// To the last sheet.
    pub(super) fn add(&mut self, (row, column): (u32, u32), text: String) -> Result<(), Fault> {
        let Some(grid) = self.all.last_mut().filter(|_| !text.trim().is_empty()) else {
            return Ok(());
        };
        self.bytes += CELL_BYTES + text.len() as u64;
        grid.cells.push((row, column, text));
        self.check_room(0)
    }

    /// Refuses at once what would only be refused after it had all been added.
    pub(super) fn check_room(&self, cells: u64) -> Result<(), Fault> {
        let is_over =
            self.bytes.saturating_add(cells.saturating_mul(CELL_BYTES)) > MAX_OUTPUT_BYTES;
        if is_over { Err(Fault::too_much_text()) } else { Ok(()) }
    }

    fn begin(&mut self, sheet: &calamine::Sheet, merged: Vec<Dimensions>) {
        self.all.push(Grid {
            name: sheet.name.clone(),
            is_hidden: sheet.visible != SheetVisible::Visible,
            cells: Vec::new(),
            merged: merged.iter().map(|area| (area.start, area.end)).collect(),
        });
    }
}

pub(crate) fn read(bytes: &[u8], budget: &mut Budget) -> Result<Vec<Grid>, Fault> {
    let mut grids = Grids::default();
    if bytes.starts_with(COMPOUND_FILE) {
        office::refuse_encrypted(bytes)?;
        read_xls(bytes, &mut grids)?;
    } else if !bytes.starts_with(b"PK") {
        markup_table::read(&xml::decode(bytes), &mut grids)?;
    } else {
        let mut archive = Archive::open(bytes)?;
        if archive.has("content.xml") {
            open_document::read_sheets(&mut archive, budget, &mut grids)?;
        } else {
            archive.charge_all(budget)?;
            let read = if archive.has("xl/workbook.bin") { read_xlsb } else { read_xlsx };
            read(bytes, &mut grids)?;
        }
    }
    grids
        .all
        .iter_mut()
        .for_each(|grid| grid.cells.sort_by_key(|(row, column, _)| (*row, *column)));
    Ok(grids.all)
}

/// A passage for each visible sheet, with a line for each row and a tab before each column.
pub(super) fn prose(grids: &[Grid]) -> Prose {
    let passage = |grid: &Grid| {
        let (mut text, mut at) = (String::new(), (0, 0));
        for (row, column, cell) in &grid.cells {
            if *row != at.0 {
                text.push('\n');
                at = (*row, 0);
            }
            // A stray cell far to the right is not worth thousands of tabs.
            text.extend(std::iter::repeat_n('\t', (column - at.1).min(100) as usize));
            text += &crate::words::one_line(cell);
            at.1 = *column;
        }
        Passage::new(&text, Some(grid.name.clone()), None)
    };
    let passages = grids.iter().filter(|grid| !grid.is_hidden).map(passage).collect();
    Prose { passages, warnings: Vec::new() }
}

fn worksheets(all: &[calamine::Sheet]) -> Vec<calamine::Sheet> {
    all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned().collect()
}

fn read_xlsx(bytes: &[u8], grids: &mut Grids) -> Result<(), Fault> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(Fault::damaged)?;
    for sheet in worksheets(book.sheets_metadata()) {
        grids.begin(&sheet, book.merge_cells_by_sheet_name(&sheet.name).map_err(Fault::damaged)?);
        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(Fault::damaged)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(Fault::damaged)? {
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let format = format.map(|format| format.format_code.as_str());
            grids.add(cell.get_position(), cell_text(cell.get_value().clone().into(), format))?;
        }
    }
    Ok(())
}

fn read_xlsb(bytes: &[u8], grids: &mut Grids) -> Result<(), Fault> {
    let mut book = Xlsb::new(Cursor::new(bytes)).map_err(Fault::damaged)?;
    for sheet in worksheets(book.sheets_metadata()) {
        grids.begin(&sheet, book.merge_cells_by_sheet_name(&sheet.name).map_err(Fault::damaged)?);
        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(Fault::damaged)?;
        while let Some(cell) = cells.next_cell().map_err(Fault::damaged)? {
            grids.add(cell.get_position(), cell_text(cell.get_value().clone().into(), None))?;
        }
    }
    Ok(())
}

fn read_xls(bytes: &[u8], grids: &mut Grids) -> Result<(), Fault> {
    let mut options = XlsOptions::default();
    options.max_cells = MAX_XLS_CELLS;
    let mut book =
        Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
            XlsError::Password => Fault::Encrypted,
            other => Fault::damaged(other),
        })?;
    let formats = XlsFormats::read(bytes);
    for sheet in worksheets(book.sheets_metadata()) {
        grids.begin(&sheet, book.merge_cells_by_sheet_name(&sheet.name).map_err(Fault::damaged)?);
        let range = book.worksheet_range(&sheet.name).map_err(Fault::damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let (row, column) = (row + top as usize, column + left as usize);
            let format = formats.as_ref().and_then(|formats| formats.of(&sheet.name, row, column));
            grids.add((row as u32, column as u32), cell_text(value.clone(), format))?;
        }
    }
    Ok(())
}
