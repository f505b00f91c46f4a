//! A workbook's sheets, with each cell as its spreadsheet shows it.

use std::io::Cursor;

use calamine::{
    Data, Dimensions, NumberFormat, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions,
    Xlsb, Xlsx,
};
use office_oxide::xls::XlsDocument;
use office_oxide::xlsx::numfmt::apply_format;
use serde::{Deserialize, Serialize};

use super::archive::{Archive, Budget};
use super::{COMPOUND_FILE, office, open_document};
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
        if self.bytes > MAX_OUTPUT_BYTES { Err(Fault::too_much_text()) } else { Ok(()) }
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
    // calamine tells a date from a number, but keeps no number's format.
    let formatted = XlsDocument::from_reader(Cursor::new(bytes)).ok();
    for sheet in worksheets(book.sheets_metadata()) {
        grids.begin(&sheet, book.merge_cells_by_sheet_name(&sheet.name).map_err(Fault::damaged)?);
        let shown = formatted.iter().flat_map(|book| &book.sheets).find(|it| it.name == sheet.name);
        let range = book.worksheet_range(&sheet.name).map_err(Fault::damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let (row, column) = (row + top as usize, column + left as usize);
            let text = shown
                .filter(|_| matches!(value, Data::Int(_) | Data::Float(_)))
                .and_then(|shown| shown.display_text(row, column))
                .filter(|text| has_digit(text))
                .map_or_else(|| cell_text(value.clone(), None), String::from);
            grids.add((row as u32, column as u32), text)?;
        }
    }
    Ok(())
}

/// A number as its format shows it, and a date in ISO 8601.
pub fn cell_text(value: Data, format: Option<&NumberFormat>) -> String {
    match value {
        Data::Int(number) => number_text(number as f64, format),
        Data::Float(number) => number_text(number, format),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text,
        Data::Bool(flag) => flag.to_string(),
        Data::DateTime(at) if at.is_datetime() && (1.0..100_000.0).contains(&at.as_f64()) => {
            match at.to_ymd_hms_milli() {
                (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
                (year, month, day, hour, minute, second, _) => {
                    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                }
            }
        }
        Data::DateTime(at) => at.as_f64().to_string(),
        // Read as empty, a broken list of who may see a row would open it.
        Data::Error(_) => "#N/A".to_owned(),
        Data::Empty => String::new(),
    }
}

fn number_text(number: f64, format: Option<&NumberFormat>) -> String {
    const FIRST_CUSTOM_ID: u32 = 164;
    let has_places = |format: &&NumberFormat| {
        format.format_code.len() <= 255 && format.format_code.contains(['0', '#'])
    };
    let shown = format.filter(has_places).map(|format| {
        let id = format.format_id.unwrap_or(FIRST_CUSTOM_ID);
        apply_format(number, id, (id >= FIRST_CUSTOM_ID).then_some(&format.format_code))
    });
    // Excel shows 15 digits, which hides the error of a sum such as 0.1 + 0.2.
    let plain = || format!("{number:.14e}").parse().unwrap_or(number).to_string();
    // A format may hide a value that still counts, such as a 1 under "Private".
    shown.filter(|text| has_digit(text)).unwrap_or_else(plain)
}

fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}
