//! Tables to records.
//!
//! A file is read in passes, so that no row is held: find each sheet's header, survey the values,
//! settle the keys, and only then hand out records. A file that fails does so before its first.
//!
//! `source` gives the raw rows of any format, `layout` says which column holds which of the
//! `fields`, `row` reads one row's values by that layout, and `record` builds the record, with the
//! `facts` that its dates tell.

mod audience;
mod dates;
mod deleted;
mod facts;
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
pub(crate) mod stray;
mod survey;

use std::ops::ControlFlow;
use std::path::Path;

use omnisearch_core::Record;

pub use options::{DateOrder, Mapping, TableOptions, Target};
pub use report::{LineNote, TableError, TableReport, Understood};

pub(crate) use deleted::DeletedRow;
pub(crate) use report::Refusal;
pub(crate) use source::{Lines, text_lines};

use crate::access::Audience;
use keys::{KeyClaims, Keys};
use layout::Layout;
use row::{Unfit, Values};
use source::Source;

/// One row of a table as a record, whose `id` is left for the caller to fill in.
#[derive(Clone, Debug)]
pub struct Row {
    pub line: u64,
    pub record: Record,
}

/// What a row asks of the store.
#[allow(
    clippy::large_enum_variant,
    reason = "items are handed on one at a time, and most are live"
)]
pub(crate) enum Item {
    Live {
        row: Row,
        audience: Audience,
        /// The plain key, if another row has it.
        senior: Option<String>,
    },
    Deleted(DeletedRow<String>),
    /// It was rejected for limiting who may see it in a way that cannot be honoured.
    Unclear {
        key: String,
    },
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
    let read = read_items(path, name, options, &mut |item| match item {
        Item::Live { row, .. } => each(row),
        Item::Deleted(_) | Item::Unclear { .. } => ControlFlow::Continue(()),
    });
    read.map_err(|refusal| match refusal {
        Refusal::Table(error) => error,
        limited => std::io::Error::new(std::io::ErrorKind::InvalidData, limited).into(),
    })
}

/// As [`read_table`], and with the rows that give no record but bear on a stored one.
pub(crate) fn read_items(
    path: &Path,
    name: &str,
    options: &TableOptions,
    each: &mut dyn FnMut(Item) -> ControlFlow<()>,
) -> Result<TableReport, Refusal> {
    let mut report = TableReport::default();
    let mut source = Source::open(path, options, &mut report)?;
    let mut layouts = layout::find_all(&mut source, name, options, &mut report)?;
    survey::settle(&mut source, &mut layouts, options.date_order, &mut report)?;
    if let Some(label) = stray::in_table(&mut source, &layouts)? {
        return Err(Refusal::StrayLimit(label));
    }
    let keys = settle_keys(&mut source, &layouts, &mut report)?;

    for layout in &layouts {
        let mut rows = 0;
        let flow = layout.scan(&mut source, &mut |raw| {
            match Values::read(layout, &raw) {
                Ok(values) if values.is_deleted() => {
                    report.skip(raw.line, layout.on_sheet("it is marked as deleted"));
                    return each(Item::Deleted(DeletedRow::new(&values, &keys)));
                }
                Ok(values) => match audience::of_row(layout, &raw) {
                    Ok(audience) => {
                        rows += 1;
                        let mut record = record::build(&values, &keys.of(&values));
                        if let Audience::Only(list) = &audience {
                            record.allow = Some(list.clone());
                        }
                        let row = Row { line: raw.line, record };
                        return each(Item::Live { row, audience, senior: keys.senior_of(&values) });
                    }
                    Err(why) => {
                        report.reject(raw.line, layout.on_sheet(&why));
                        return each(Item::Unclear { key: keys.of(&values) });
                    }
                },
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
    let mut claims = KeyClaims::default();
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
