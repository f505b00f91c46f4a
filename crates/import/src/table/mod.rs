//! Tables to records.
//!
//! A file is read in passes, so that no row is held: find each sheet's header, survey the values,
//! settle the keys, and only then hand out records. A file that fails does so before its first.

mod cell;
mod dates;
mod fields;
mod infer;
mod keys;
mod layout;
mod options;
mod record;
mod report;
mod row;
mod section;
mod source;
mod survey;

use std::ops::ControlFlow;
use std::path::Path;

use omnisearch_core::Record;

pub use options::{DateOrder, Mapping, TableOptions, Target};
pub use report::{LineNote, TableError, TableReport, Understood};

pub(crate) use source::{Lines, text_lines};

use keys::{Claims, Keys};
use layout::Layout;
use row::{Unfit, Values};
use source::Source;

/// One row of a table as a record, whose `id` is left for the caller to fill in.
#[derive(Clone, Debug)]
pub struct Row {
    pub line: u64,
    pub record: Record,
}

/// Whether a file's extension promises a table. What it holds is decided by its content.
pub fn looks_like_table(name: &str) -> bool {
    const EXTENSIONS: &[&str] =
        &["csv", "tsv", "tab", "psv", "xlsx", "xlsm", "xls", "xlsb", "ods", "jsonl", "ndjson"];
    name.rsplit_once('.').is_some_and(|(_, end)| EXTENSIONS.contains(&end.to_lowercase().as_str()))
}

/// Hands each row of the file at `path` to `each`. `name` is the file's name as its user knows it.
pub fn read_table(
    path: &Path,
    name: &str,
    options: &TableOptions,
    each: &mut dyn FnMut(Row) -> ControlFlow<()>,
) -> Result<TableReport, TableError> {
    let mut report = TableReport::default();
    let mut source = Source::open(path, options, &mut report)?;
    let mut layouts = layout::find_all(&mut source, name, options, &mut report)?;
    survey::settle(&mut source, &mut layouts, options.date_order, &mut report)?;
    let keys = settle_keys(&mut source, &layouts, &mut report)?;

    for layout in &layouts {
        let mut rows = 0;
        let flow = layout.scan(&mut source, &mut |raw| {
            match Values::read(layout, &raw) {
                Ok(values) => {
                    rows += 1;
                    let record = record::build(&values, &keys.of(&values));
                    return each(Row { line: raw.line, record });
                }
                Err(Unfit::Skipped(why)) => report.skip(raw.line, layout.on_sheet(why)),
                Err(Unfit::Rejected(why)) => report.reject(raw.line, layout.on_sheet(&why)),
            }
            ControlFlow::Continue(())
        })?;
        if rows == 0 {
            report.warn(layout.on_sheet("the table has no rows to import"));
        }
        report.tables.push(layout.understood(rows));
        if flow.is_break() {
            break;
        }
    }
    Ok(report)
}

fn settle_keys(
    source: &mut Source,
    layouts: &[Layout],
    report: &mut TableReport,
) -> Result<Keys, TableError> {
    let mut claims = Claims::default();
    for layout in layouts {
        let _ = layout.scan(source, &mut |raw| {
            if let Ok(values) = Values::read(layout, &raw) {
                claims.add(&values);
            }
            ControlFlow::Continue(())
        })?;
    }
    Ok(claims.settle(report))
}
