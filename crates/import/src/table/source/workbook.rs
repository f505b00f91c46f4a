//! A workbook, cell by cell, so that no sheet is ever held as a rectangle.

use std::collections::HashMap;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::ops::{ControlFlow, RangeInclusive};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use calamine::{Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use omnisearch_pdf::{Grid, cell_text};
use zip::ZipArchive;

use super::merged::{Area, Spans};
use super::{MAX_ROW_BYTES, RawRow, Scanned, TableError, TableReport, Visitor};

const MAX_UNPACKED_BYTES: u64 = 512 << 20;

pub(super) const OLDER: &str = "an old XLS workbook, or one with a password";
pub(super) const OTHER: &str = "an OpenDocument or XLSB file";

pub(super) struct Workbook {
    cells: Cells,
    /// The visible ones come first.
    pub sheets: Vec<String>,
    pub visible: usize,
    /// Of each sheet that has been asked about, since finding them takes a pass of its own.
    merged: HashMap<usize, Vec<Area>>,
    /// The text seen in each sheet, since one shared string can fill any number of cells.
    text_bytes: Vec<u64>,
}

enum Cells {
    Xlsx(Box<Xlsx<BufReader<File>>>),
    /// In the order of the sheets.
    Held(Vec<Grid>),
}

impl Workbook {
    pub(super) fn open(path: &Path, report: &mut TableReport) -> Result<Self, TableError> {
        check_archive(path)?;
        let file = BufReader::new(File::open(path)?);
        let xlsx = guarded(|| Xlsx::new(file))?;
        let sheets = xlsx.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet);
        let sheets =
            sheets.map(|it| (it.name.clone(), it.visible != SheetVisible::Visible)).collect();
        Ok(Self::new(Cells::Xlsx(Box::new(xlsx)), sheets, report))
    }

    pub(super) fn of_grids(mut grids: Vec<Grid>, report: &mut TableReport) -> Self {
        grids.sort_by_key(|grid| grid.is_hidden);
        let sheets = grids.iter().map(|grid| (grid.name.clone(), grid.is_hidden)).collect();
        Self::new(Cells::Held(grids), sheets, report)
    }

    /// Each sheet comes with whether it is hidden.
    fn new(cells: Cells, mut sheets: Vec<(String, bool)>, report: &mut TableReport) -> Self {
        sheets.sort_by_key(|(_, is_hidden)| *is_hidden);
        let visible = sheets.partition_point(|(_, is_hidden)| !is_hidden);
        for (name, _) in &sheets[visible..] {
            report.warn(format!("sheet \"{name}\" was left out: it is hidden"));
        }
        let sheets = Vec::from_iter(sheets.into_iter().map(|(name, _)| name));
        Self { cells, visible, merged: HashMap::new(), text_bytes: vec![0; sheets.len()], sheets }
    }

    /// Those that span rows.
    fn areas(&mut self, sheet: usize) -> Result<&[Area], TableError> {
        if !self.merged.contains_key(&sheet) {
            let mut areas = match &mut self.cells {
                Cells::Held(grids) => grids[sheet].merged.clone(),
                Cells::Xlsx(xlsx) => {
                    let areas = guarded(|| xlsx.merge_cells_by_sheet_name(&self.sheets[sheet]))?;
                    areas.iter().map(|area| (area.start, area.end)).collect()
                }
            };
            areas.retain(|((top, _), (bottom, _))| top < bottom);
            self.merged.insert(sheet, areas);
        }
        Ok(&self.merged[&sheet])
    }

    pub(super) fn merged(
        &mut self,
        sheet: usize,
        positions: &[usize],
    ) -> Result<Vec<(usize, RangeInclusive<u64>)>, TableError> {
        let mut runs = Vec::new();
        for &((top, left), (bottom, right)) in self.areas(sheet)? {
            let covered =
                positions.iter().filter(|at| (left as usize..=right as usize).contains(at));
            runs.extend(covered.map(|at| (*at, u64::from(top) + 1..=u64::from(bottom) + 1)));
        }
        Ok(runs)
    }

    pub(super) fn scan(&mut self, sheet: usize, each: Visitor) -> Scanned {
        let mut spans = Spans::new(self.areas(sheet)?);
        self.text_bytes[sheet] = 0;
        let in_other_sheets: u64 = self.text_bytes.iter().sum();
        let in_this = &mut self.text_bytes[sheet];
        let mut finish = |mut row: RawRow| {
            spans.fill(&mut row);
            *in_this += row.texts().map(|text| text.len() as u64).sum::<u64>();
            match in_other_sheets + *in_this <= MAX_UNPACKED_BYTES {
                true => Ok(row.offer(each)),
                false => Err(TableError::WorkbookTooLarge),
            }
        };
        match &mut self.cells {
            Cells::Held(grids) => {
                let mut cells = grids[sheet].cells.iter().cloned();
                into_rows(&mut || Ok(cells.next()), &mut finish)
            }
            Cells::Xlsx(xlsx) => {
                let name = &self.sheets[sheet];
                let mut cells = guarded(move || xlsx.worksheet_cells_reader(name))?;
                let mut next = || {
                    let next = || {
                        Ok::<_, XlsxError>(cells.next_cell_with_style_id()?.map(|(cell, style)| {
                            let format =
                                cells.styles().get(style).and_then(|it| it.number_format.as_ref());
                            let format = format.map(|format| format.format_code.as_str());
                            let (row, column) = cell.get_position();
                            (row, column, cell_text(cell.get_value().clone().into(), format))
                        }))
                    };
                    guarded(next)
                };
                into_rows(&mut next, &mut finish)
            }
        }
    }
}

/// `next` gives the row, column and text of each cell.
fn into_rows(
    next: &mut dyn FnMut() -> Result<Option<(u32, u32, String)>, TableError>,
    finish: &mut dyn FnMut(RawRow) -> Scanned,
) -> Scanned {
    let (mut row, mut row_bytes) = (RawRow::default(), 0);
    while let Some((index, position, text)) = next()? {
        let line = u64::from(index) + 1;
        if line < row.line {
            return Err(TableError::Damaged(format!("row {line} is out of order")));
        }
        if line > row.line {
            row_bytes = 0;
            if finish(std::mem::replace(&mut row, RawRow::at(line)))?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        row_bytes += text.len();
        if row_bytes > MAX_ROW_BYTES {
            return Err(TableError::RowTooLarge(line));
        }
        row.push(position as usize, &text);
    }
    finish(row)
}

fn check_archive(path: &Path) -> Result<(), TableError> {
    let file = BufReader::new(File::open(path)?);
    let mut archive = guarded(|| ZipArchive::new(file))?;
    if archive.index_for_name("content.xml").or(archive.index_for_name("xl/workbook.bin")).is_some()
    {
        return Err(TableError::Unsupported(OTHER));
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
