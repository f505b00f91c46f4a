//! XLSX, cell by cell, so that no sheet is ever held as a rectangle.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::ops::{ControlFlow, RangeInclusive};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::{MAX_ROW_BYTES, RawRow, Scanned, TableError, TableReport, Visitor};

const MAX_UNPACKED_BYTES: u64 = 512 << 20;

pub(super) struct Workbook {
    xlsx: Xlsx<BufReader<File>>,
    /// The visible ones come first.
    pub sheets: Vec<String>,
    pub visible: usize,
    /// The text seen in each sheet, since one shared string can fill any number of cells.
    text_bytes: Vec<u64>,
}

impl Workbook {
    pub(super) fn open(path: &Path, report: &mut TableReport) -> Result<Self, TableError> {
        check_archive(path)?;
        let file = BufReader::new(File::open(path)?);
        let xlsx = guarded(|| Xlsx::new(file))?;
        let mut sheets = Vec::new();
        let mut hidden = Vec::new();
        for sheet in xlsx.sheets_metadata().iter().filter(|s| s.typ == SheetType::WorkSheet) {
            match sheet.visible {
                SheetVisible::Visible => sheets.push(sheet.name.clone()),
                _ => {
                    report.warn(format!("sheet \"{}\" was left out: it is hidden", sheet.name));
                    hidden.push(sheet.name.clone());
                }
            }
        }
        let visible = sheets.len();
        sheets.extend(hidden);
        Ok(Self { xlsx, visible, text_bytes: vec![0; sheets.len()], sheets })
    }

    pub(super) fn merged(
        &mut self,
        sheet: usize,
        positions: &[usize],
    ) -> Result<Vec<(usize, RangeInclusive<u64>)>, TableError> {
        let areas = guarded(|| self.xlsx.merge_cells_by_sheet_name(&self.sheets[sheet]))?;
        let mut runs = Vec::new();
        for area in areas.iter().filter(|area| area.start.0 < area.end.0) {
            let ((top, left), (bottom, right)) = (area.start, area.end);
            let covered =
                positions.iter().filter(|at| (left as usize..=right as usize).contains(at));
            runs.extend(covered.map(|at| (*at, u64::from(top) + 1..=u64::from(bottom) + 1)));
        }
        Ok(runs)
    }

    pub(super) fn scan(&mut self, sheet: usize, each: Visitor) -> Scanned {
        let (xlsx, name) = (&mut self.xlsx, &self.sheets[sheet]);
        let mut cells = guarded(move || xlsx.worksheet_cells_reader(name))?;
        self.text_bytes[sheet] = 0;
        let in_other_sheets: u64 = self.text_bytes.iter().sum();
        let mut row = RawRow::default();
        let mut row_bytes = 0;
        while let Some(cell) = guarded(|| cells.next_cell())? {
            let (index, position) = cell.get_position();
            let line = u64::from(index) + 1;
            if line < row.line {
                return Err(TableError::Damaged(format!("row {line} is out of order")));
            }
            if line > row.line {
                row_bytes = 0;
                if std::mem::replace(&mut row, RawRow::at(line)).offer(each).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            let text = text_of(cell.get_value());
            row_bytes += text.len();
            self.text_bytes[sheet] += text.len() as u64;
            if row_bytes > MAX_ROW_BYTES {
                return Err(TableError::RowTooLarge(line));
            }
            if in_other_sheets + self.text_bytes[sheet] > MAX_UNPACKED_BYTES {
                return Err(TableError::WorkbookTooLarge);
            }
            row.push(position as usize, &text);
        }
        Ok(row.offer(each))
    }
}

fn check_archive(path: &Path) -> Result<(), TableError> {
    let file = BufReader::new(File::open(path)?);
    let mut archive = guarded(|| ZipArchive::new(file))?;
    if archive.index_for_name("content.xml").or(archive.index_for_name("xl/workbook.bin")).is_some()
    {
        return Err(TableError::Unsupported("an OpenDocument or XLSB file"));
    }
    let declared =
        (0..archive.len()).filter_map(|index| Some(archive.by_index_raw(index).ok()?.size()));
    if declared.fold(0, u64::saturating_add) > MAX_UNPACKED_BYTES {
        return Err(TableError::WorkbookTooLarge);
    }
    // The sizes that an archive declares may be false.
    let mut room = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let size =
            guarded(|| io::copy(&mut archive.by_index(index)?.take(room + 1), &mut io::sink()))?;
        room = room.checked_sub(size).ok_or(TableError::WorkbookTooLarge)?;
    }
    Ok(())
}

/// One damaged workbook must fail alone, even where it makes a library panic.
fn guarded<T, E: Display>(read: impl FnOnce() -> Result<T, E>) -> Result<T, TableError> {
    match catch_unwind(AssertUnwindSafe(read)) {
        Ok(result) => result.map_err(|error| TableError::Damaged(error.to_string())),
        Err(_) => Err(TableError::Damaged("its structure is not valid".into())),
    }
}

/// A cell as a CSV would hold it.
fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        // Excel shows 15 digits, which hides the error of a sum such as 0.1 + 0.2.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::DateTime(at) if at.is_datetime() && (1.0..100_000.0).contains(&at.as_f64()) => {
            match at.to_ymd_hms_milli() {
                (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
                (year, month, day, hour, minute, second, _) => {
                    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                }
            }
        }
        DataRef::DateTime(at) => at.as_f64().to_string(),
        // Read as empty, a broken list of who may see a row would open it.
        DataRef::Error(_) => "#N/A".to_owned(),
        DataRef::Empty => String::new(),
    }
}
