//! Tables to records.
//!
//! A file is read in passes, so that no row is held: find each sheet's header, survey the values,
//! settle the keys, and only then hand out records. A file that fails does so before its first.
//!
//! `source` gives the raw rows of any format, and `join` adds those of a Data Connector extract's
//! side tables. `head` finds the header; `layout` and `naming` say which column holds which of the
//! `fields`, by the `vocabulary`. `repeats` leaves out report tabs. `row` reads one row's values by
//! the layout, and `record` builds the record, with the `facts` that its dates tell. Its `gist` is
//! what it is compared by.

mod audience;
mod dates;
mod deleted;
mod facts;
mod fields;
mod gist;
mod head;
mod infer;
pub(crate) mod join;
mod keys;
mod layout;
mod naming;
mod options;
mod record;
mod repeats;
mod report;
mod row;
mod section;
mod source;
pub(crate) mod stray;
mod survey;
mod vocabulary;

use std::ops::ControlFlow;
use std::path::Path;

use omnisearch_core::Record;

pub use options::{DateOrder, Mapping, TableOptions, Target};
pub use report::{LineNote, TableError, TableReport, Understood};

pub(crate) use deleted::DeletedRow;
pub(crate) use gist::{Gist, Likeness, Sample};
pub(crate) use report::Refusal;
pub(crate) use source::{Lines, text_lines};

use crate::access::Audience;
use join::Extract;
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
    /// One for each kind of row, before any row.
    Sample(Sample),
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
/// XLS, XLSB and ODS need a child process, so only an [`Importer`](crate::Importer) reads them.
pub fn read_table(
    path: &Path,
    name: &str,
    options: &TableOptions,
    each: &mut dyn FnMut(Row) -> ControlFlow<()>,
) -> Result<TableReport, TableError> {
    let read = read_items(path, name, options, Helpers::default(), &mut |item| match item {
        Item::Live { row, .. } => each(row),
        Item::Sample(_) | Item::Deleted(_) | Item::Unclear { .. } => ControlFlow::Continue(()),
    });
    read.map_err(|refusal| match refusal {
        Refusal::Table(error) => error,
        limited => std::io::Error::new(std::io::ErrorKind::InvalidData, limited).into(),
    })
}

/// What an import can offer the reading of a table.
#[derive(Clone, Copy, Default)]
pub(crate) struct Helpers<'a> {
    pub child: Option<&'a omnisearch_pdf::Reader>,
    pub extract: Option<&'a Extract>,
    /// Nothing but its content says that it is a table.
    pub may_be_prose: bool,
}

/// As [`read_table`], and with the rows that give no record but bear on a stored one.
pub(crate) fn read_items(
    path: &Path,
    name: &str,
    options: &TableOptions,
    helpers: Helpers,
    each: &mut dyn FnMut(Item) -> ControlFlow<()>,
) -> Result<TableReport, Refusal> {
    let mut report = TableReport::default();
    let mut source = Source::open(path, options, helpers.child, &mut report)?;
    let joined = helpers.extract.map(|extract| extract.join(&mut source, options, &mut report));
    let options = &joined.transpose()?.unwrap_or_else(|| options.clone());
    let mut layouts =
        layout::find_all(&mut source, name, options, helpers.may_be_prose, &mut report)?;
    let mut columns = layouts.iter().flat_map(|layout| layout.columns.values());
    if columns.any(|column| column.header == join::ACCOUNT_COLUMN) {
        report.warn(join::NO_PERMISSIONS.to_owned());
    }
    survey::settle(&mut source, &mut layouts, options.date_order, &mut report)?;
    if let Some(label) = stray::in_table(&mut source, &layouts)? {
        return Err(Refusal::StrayLimit(label));
    }
    repeats::mark(&mut source, &mut layouts, &mut report)?;
    let (keys, samples) = settle_keys(&mut source, &layouts, &mut report)?;
    if samples.into_iter().try_for_each(|sample| each(Item::Sample(sample))).is_break() {
        return Ok(report);
    }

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
        if rows == 0 && layout.repeats.is_empty() {
            report.warn(layout.on_sheet("the table has no rows to import"));
        }
        report.tables.push(layout.understood(rows));
        if flow.is_break() {
            break;
        }
    }
    Ok(report)
}

/// Also gives a sample of each kind of row.
fn settle_keys(
    source: &mut Source,
    layouts: &[Layout],
    report: &mut TableReport,
) -> Result<(Keys, Vec<Sample>), TableError> {
    let (mut claims, mut sampled, mut samples) = (KeyClaims::default(), Vec::new(), Vec::new());
    for layout in layouts {
        let headers = layout.columns.values().map(|column| column.header.clone());
        let sample = Sample::of_kind(&mut samples, layout.target.name());
        sample.headers.extend(headers);
        sample.count += layout.row_count;
        let mut index = 0;
        let _ = layout.scan(source, &mut |raw| {
            if let Ok(values) = Values::read(layout, &raw) {
                claims.add(&values);
                if Sample::wants(index, layout.row_count) {
                    let gist = Gist::of(&record::build(&values, ""));
                    sampled.push((layout, raw.line, keys::plain_key(&values), gist));
                }
                index += 1;
            }
            ControlFlow::Continue(())
        })?;
    }
    let keys = claims.settle(report);
    for (layout, line, plain, gist) in sampled {
        let key = keys.settled(plain, (layout.sheet, line));
        Sample::of_kind(&mut samples, layout.target.name()).rows.push((key, gist));
    }
    Ok((keys, samples))
}
