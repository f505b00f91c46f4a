//! CSV, written as fast as the client reads it. A fault midway breaks the download off, so that a
//! short file never passes for a whole one.

use axum::BoxError;
use axum::body::Body;
use futures_util::stream;

use super::columns::{Cell, Table};

/// Without it, Excel reads the file in the computer's own code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";
const ROWS_PER_CHUNK: usize = 500;

pub(super) fn body(table: Table) -> Body {
    Body::from_stream(stream::try_unfold((table, true), async |(mut table, is_first)| {
        let write = move || Ok::<_, BoxError>((chunk(&mut table, is_first)?, table));
        let (chunk, table) = tokio::task::spawn_blocking(write).await??;
        Ok::<_, BoxError>((!chunk.is_empty()).then_some((chunk, (table, false))))
    }))
}

/// Empty after the last row.
fn chunk(table: &mut Table, is_first: bool) -> Result<Vec<u8>, BoxError> {
    let start = Vec::from(if is_first { BYTE_ORDER_MARK } else { "" });
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(start);
    if is_first {
        writer.write_record(table.columns.iter().map(|column| column.heading))?;
    }
    for row in table.take(ROWS_PER_CHUNK) {
        writer.write_record(row?.into_iter().map(|cell| match cell {
            Cell::Text(text) => disarmed(&text),
            Cell::Day(day) => day.to_string(),
        }))?;
    }
    Ok(writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
}

/// An apostrophe keeps a spreadsheet from running text as a formula. Where lists are separated by
/// semicolons, as in much of Europe, a cell can also begin after one of those or after a new line.
fn disarmed(text: &str) -> String {
    const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let mut safe = String::with_capacity(text.len());
    for (at, piece) in text.split_inclusive([';', '\t', '\n', '\r']).enumerate() {
        let start = piece.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        if start.starts_with(FORMULA_STARTS) || at == 0 && piece.starts_with(['\t', '\r']) {
            safe.push('\'');
        }
        safe.push_str(piece);
    }
    safe
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_cell_can_begin_with_a_formula() {
        for (text, written) in [
            ("=1+1", "'=1+1"),
            (" @SUM(A1)", "' @SUM(A1)"),
            ("-2 level", "'-2 level"),
            ("\tlate", "'\tlate"),
            ("door;=1+1", "door;'=1+1"),
            ("door\n+1", "door\n'+1"),
            ("A-101; level 2 = roof", "A-101; level 2 = roof"),
        ] {
            assert_eq!(super::disarmed(text), written);
        }
    }
}
