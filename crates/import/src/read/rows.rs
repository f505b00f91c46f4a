//! Sends on what gives a record for each row, line or item, in batches.

use std::ops::ControlFlow;

use omnisearch_core::{ProjectId, Record};

use super::batch::{BATCH, BATCH_BYTES, Batch, Entry, RowKeys};
use super::file::{Failure, FileReader};
use super::{limits, line};
use crate::access::Audience;
use crate::report::MOST_NOTES;
use crate::table::{Gist, Helpers, Item, LineNote, Refusal, Sample, TableError, read_items};

impl FileReader {
    /// The topics of BCF, or the contacts and documents of Constructware.
    pub(super) fn take_items(
        &mut self,
        records: Vec<Record>,
        warnings: Vec<String>,
    ) -> Result<(), Failure> {
        self.report.warnings.extend(warnings);
        let mut samples = Vec::new();
        for (index, record) in records.iter().enumerate() {
            let kind = record.source_id.split(':').next().unwrap_or_default();
            let row = Sample::wants(index, records.len())
                .then(|| (record.source_id.clone(), Gist::of(record)));
            let sample = Sample::of_kind(&mut samples, kind);
            sample.rows.extend(row);
            sample.count += 1;
        }
        samples.into_iter().try_for_each(|sample| self.send(Batch::Sample(sample)))?;
        let mut unclear = Vec::new();
        for (line, mut record) in (1..).zip(records) {
            match limits::take_audience(&mut record) {
                Ok(audience) => drop(self.push_row(line, record, audience, None)),
                Err(reason) => {
                    self.reject(line, format!("{}: {reason}", record.title));
                    unclear.push(record.source_id);
                }
            }
        }
        self.flush()?;
        unclear.chunks(BATCH).try_for_each(|keys| self.send(Batch::Unclear(keys.to_vec())))
    }

    pub(super) fn read_rows(&mut self, may_be_prose: bool) -> Result<(), Refusal> {
        let path = self.path.clone();
        let name = self.report.name.clone();
        let options = self.options.clone();
        let mut deleted = Vec::new();
        let mut unclear = Vec::new();
        let (child, extract) = (self.child.clone(), self.extract.take());
        let helpers = Helpers { child: Some(&child), extract: extract.as_ref(), may_be_prose };
        let table = read_items(&path, &name, &options, helpers, &mut |item| {
            match item {
                Item::Sample(sample) => drop(self.send(Batch::Sample(sample))),
                Item::Live { row, audience, senior } => {
                    return self.push_row(row.line, row.record, audience, senior);
                }
                Item::Deleted(row) => deleted.push(row),
                Item::Unclear { key } => unclear.push(key),
            }
            ControlFlow::Continue(())
        })?;
        // These go last, since a row may take its restriction from one that is to be removed.
        // Sending fails only if the store has, which the importer reports.
        drop(self.flush());
        let deleted = deleted.chunks(BATCH).map(|rows| Batch::Deleted(rows.to_vec()));
        let unclear = unclear.chunks(BATCH).map(|keys| Batch::Unclear(keys.to_vec()));
        drop(deleted.chain(unclear).try_for_each(|batch| self.send(batch)));
        let report = &mut self.report;
        report.counts.rejected = table.rejected_count;
        report.counts.skipped = table.skipped_count;
        report.tables = table.tables;
        report.rejected_lines = table.rejected;
        report.skipped_lines = table.skipped;
        report.warnings = table.warnings;
        Ok(())
    }

    /// Lines as the records route takes them. They go to the project that was named for the import.
    pub(super) fn read_records(&mut self) -> Result<(), Failure> {
        let (mut lines, warnings) = self.lines()?;
        self.report.warnings = warnings;
        let own_project = ProjectId::new(&self.namer.project);
        // Without a project of its own, an import has nothing to warn about.
        let mut has_warned = self.namer.project.is_empty();
        loop {
            let (line, parsed) = match lines.next() {
                Ok(None) => return Ok(()),
                Ok(Some((_, text))) if text.trim().is_empty() => continue,
                Ok(Some((line, text))) => (
                    line,
                    line::parse(&self.namer.org, text.trim_start_matches('\u{feff}').as_bytes()),
                ),
                Err(TableError::RowTooLarge(line)) => (line, Err(line::TOO_LARGE.to_owned())),
                Err(error) => return Err(error.into()),
            };
            match parsed {
                Ok((project, record)) => {
                    if project != own_project && !std::mem::replace(&mut has_warned, true) {
                        self.report.warnings.push(format!(
                            "line {line} names project \"{project}\", but this import adds records to \"{own_project}\" only"
                        ));
                    }
                    let audience = record.allow.clone().map_or(Audience::Unstated, Audience::Only);
                    let _ = self.push(Entry { line, record, audience, row: None, senior: None });
                }
                Err(reason) => self.reject(line, reason),
            }
        }
    }

    fn reject(&mut self, line: u64, reason: String) {
        self.report.counts.rejected += 1;
        if self.report.rejected_lines.len() < MOST_NOTES {
            self.report.rejected_lines.push(LineNote { line, reason });
        }
    }

    /// The record's `source_id` is its key so far.
    fn push_row(
        &mut self,
        line: u64,
        mut record: Record,
        audience: Audience,
        senior: Option<String>,
    ) -> ControlFlow<()> {
        let own = std::mem::take(&mut record.source_id);
        self.namer.name(&mut record, &own);
        self.push(Entry {
            line,
            record,
            audience,
            row: Some(RowKeys { own, senior }),
            senior: None,
        })
    }

    fn push(&mut self, entry: Entry) -> ControlFlow<()> {
        self.row_bytes += entry.record.parts.iter().map(|part| part.text.len()).sum::<usize>();
        self.rows.push(entry);
        let is_full = self.rows.len() >= BATCH || self.row_bytes >= BATCH_BYTES;
        if is_full && self.flush().is_err() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    pub(super) fn flush(&mut self) -> Result<(), Failure> {
        self.row_bytes = 0;
        let rows = std::mem::take(&mut self.rows);
        if rows.is_empty() { Ok(()) } else { self.send(Batch::Rows(rows)) }
    }
}
