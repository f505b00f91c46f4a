//! XLSX. A workbook is an archive that cannot be sent until it is whole, so its rows go to a
//! temporary file one at a time, and the file is then streamed.

use std::fs::File;
use std::io::Seek;
use std::path::{Path, PathBuf};

use axum::BoxError;
use axum::body::Body;
use futures_util::stream;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use tokio::io::AsyncReadExt;
use tokio::sync::Semaphore;

use super::columns::{Cell, Table};
use crate::http::{ApiError, Result};

/// Excel's limit on a cell is 32,767 UTF-16 units, and a character is at most two.
const LONGEST_TEXT: usize = 16_000;
const CHUNK_BYTES: usize = 64 << 10;

/// Each keeps a core busy, and searches need the others.
static ONE_AT_A_TIME: Semaphore = Semaphore::const_new(1);

pub(super) async fn body(table: Table, spool: PathBuf) -> Result<Body> {
    let turn = ONE_AT_A_TIME.acquire().await.map_err(ApiError::internal)?;
    let write = move || {
        let _turn = turn;
        workbook(table, &spool)
    };
    let written = tokio::task::spawn_blocking(write).await.map_err(ApiError::internal)?;
    let file = tokio::fs::File::from_std(written.map_err(ApiError::internal)?);
    Ok(Body::from_stream(stream::try_unfold(file, async |mut file| {
        let mut chunk = Vec::with_capacity(CHUNK_BYTES);
        let read = file.read_buf(&mut chunk).await?;
        Ok::<_, std::io::Error>((read > 0).then_some((chunk, file)))
    })))
}

fn workbook(table: Table, spool: &Path) -> std::result::Result<File, BoxError> {
    let (bold, day_format) = (Format::new().set_bold(), Format::new().set_num_format("yyyy-mm-dd"));
    let mut workbook = Workbook::new();
    workbook.set_tempdir(spool)?;
    let sheet = workbook.add_worksheet_with_constant_memory()?;
    sheet.set_freeze_panes(1, 0)?;
    for (at, column) in (0..).zip(&table.columns) {
        sheet.set_column_width(at, column.width)?;
        sheet.write_string_with_format(0, at, column.heading, &bold)?;
    }
    let (mut row, last_column) = (0, table.columns.len() as u16 - 1);
    for cells in table {
        row += 1;
        for (at, cell) in (0..).zip(cells?) {
            match cell {
                // A cell that is written as a string is never run as a formula.
                Cell::Text(text) => sheet.write_string(row, at, fitted(text))?,
                Cell::Day(day) => match ExcelDateTime::parse_from_str(&day.to_string()) {
                    Ok(day) => sheet.write_datetime_with_format(row, at, day, &day_format)?,
                    // Excel has no days before 1900.
                    Err(_) => sheet.write_string(row, at, day.to_string())?,
                },
            };
        }
    }
    sheet.autofilter(0, 0, row, last_column)?;
    let mut file = tempfile::tempfile_in(spool)?;
    workbook.save_to_writer(&mut file)?;
    file.rewind()?;
    Ok(file)
}

fn fitted(text: String) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
