//! Standard output. A reader that stops early, as `head` does, is no error.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::sync::OnceLock;

use omnisearch_core::printable;

static FAILURE: OnceLock<std::io::Error> = OnceLock::new();

pub(crate) fn say(line: impl Display) {
    if let Err(error) = writeln!(std::io::stdout(), "{line}")
        && error.kind() != ErrorKind::BrokenPipe
    {
        FAILURE.get_or_init(|| error);
    }
}

/// Fails if anything that was said was lost.
pub(crate) fn check() -> anyhow::Result<()> {
    FAILURE
        .get()
        .map_or(Ok(()), |error| Err(anyhow::anyhow!("the output could not be written: {error}")))
}

/// Rows in aligned columns.
pub(crate) fn table(rows: &[Vec<String>]) {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let widths: Vec<_> = (0..columns).filter_map(width).collect();
    for row in rows {
        let cells: Vec<_> = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{:width$}", printable(cell), width = (*width).min(200)))
            .collect();
        say(cells.join("  ").trim_end());
    }
}
