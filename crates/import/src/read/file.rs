//! Tells what a file is, and reads it into records.

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::PathBuf;

use omnisearch_core::{ProjectId, Record};
use omnisearch_pdf::{Contents, Fault, Prose};
use tokio::sync::mpsc;

use super::batch::{BATCH, BATCH_BYTES, Batch, Entry, Namer, RowKeys};
use super::document::{Text, Whole};
use super::limits;
use super::line::{self, LARGEST_RECORD};
use crate::access::Audience;
use crate::report::{FileReport, MOST_NOTES};
use crate::table::join::Extract;
use crate::table::{
    Gist, Helpers, Item, LineNote, Lines, Refusal, Sample, TableError, TableOptions, Target,
    looks_like_table, read_items, stray, text_lines,
};

pub const LARGEST_FILE: u64 = 1 << 30;

/// Reads one file, on a thread that may block.
pub(crate) struct FileReader {
    pub path: PathBuf,
    pub options: TableOptions,
    pub child: omnisearch_pdf::Reader,
    pub namer: Namer,
    pub extract: Option<Extract>,
    /// The name under which a kept file is stored.
    pub key: String,
    pub report: FileReport,
    pub rows: Vec<Entry>,
    pub row_bytes: usize,
    pub batches: mpsc::Sender<Batch>,
}

type Failure = Box<dyn std::error::Error>;

impl FileReader {
    pub(crate) fn run(mut self) -> FileReport {
        self.report.error = self.read().err().map(|error| error.to_string());
        drop(self.flush());
        self.report
    }

    fn read(&mut self) -> Result<(), Failure> {
        let file = File::open(&self.path)?;
        let size = file.metadata()?.len();
        if size > LARGEST_FILE {
            return Err("a file may have at most 1 GiB".into());
        }
        let mut start = Vec::new();
        file.take(4096).read_to_end(&mut start)?;
        let extension = self
            .report
            .name
            .rsplit_once('.')
            .map(|(_, extension)| extension.to_lowercase())
            .unwrap_or_default();
        let is_text = ["txt", "md", "markdown"].contains(&extension.as_str());
        let mut target = self.options.target;
        let is_prose = is_text && matches!(target, Some(Target::Spec | Target::Report));

        let is_pdf = extension == "pdf"
            || !looks_like_table(&self.report.name) && start.starts_with(b"%PDF-");
        // Constructware's XML may hold a password, so it is never kept, whatever it is said to be.
        if is_pdf || omnisearch_pdf::holds_records(&self.report.name, &start) {
            return self.read_document(target, &start);
        }
        let is_padding =
            |byte: &u8| byte.is_ascii_whitespace() || b"\0\xef\xbb\xbf\xfe\xff".contains(byte);
        // As in a table, a remark or a fence may come first.
        let may_be_json = start
            .iter()
            .find(|byte| !is_padding(byte))
            .is_none_or(|byte| *byte == b'{' || !is_text && b"#/`".contains(byte));
        if may_be_json
            && let Ok((mut lines, _)) = self.lines()
            && holds_records(&mut lines)
        {
            return self.read_records();
        }
        let may_be_table = looks_like_table(&self.report.name)
            || extension == "txt"
            || extension.is_empty() && target.is_some();
        let is_table = may_be_table && target != Some(Target::File) && !is_prose;
        if is_table {
            let warning = match self
                .read_rows(is_text && target.is_none() && self.options.map.is_empty())
            {
                Err(Refusal::Table(_)) if is_text && target.is_none() => None,
                Err(Refusal::Table(why @ (TableError::UnknownTarget | TableError::NoTitle(_)))) => {
                    target = Some(Target::File);
                    Some(format!(
                        "it was kept as a file with searchable text, and gave no rows: {why}"
                    ))
                }
                outcome => return Ok(outcome?),
            };
            self.report.warnings.extend(warning);
        }
        if let Some(label) = stray::in_whole_file(&self.path, &self.options) {
            return Err(limits::refusal(&label).into());
        }
        let is_packed = start.starts_with(b"PK") || start.starts_with(&[0xD0, 0xCF]);
        if !is_text && (is_packed || !may_be_table) {
            return self.read_document(target, &start);
        }
        let text =
            self.read_prose()?.map_or(Text::Unread, |text| Text::Prose(Prose::from_text(&text)));
        let is_spec = matches!(&text, Text::Prose(it) if !it.sections(&self.key, false).is_empty());
        if is_table && is_text && target.is_none() && !is_spec {
            let advice = "it was read as plain text; if it is a table, say what it holds with --as";
            self.report.warnings.push(advice.to_owned());
        }
        self.keep(text, target)
    }

    /// In the child process. A document that is damaged is still kept, and found by its name.
    fn read_document(&mut self, target: Option<Target>, start: &[u8]) -> Result<(), Failure> {
        let name = self.report.name.to_lowercase();
        let is_parcel = name.ends_with(".zip") || omnisearch_pdf::is_picture(&name);
        let may_keep = !omnisearch_pdf::holds_records(&name, start);
        let text = match self.child.contents(&self.path, &name) {
            Ok(Contents::Pages(pages)) => Text::Pages(pages),
            Ok(Contents::Prose(prose)) => Text::Prose(prose),
            Ok(Contents::Records(records, warnings)) => return self.take_items(records, warnings),
            Ok(_) => Text::Unread,
            Err(fault) => {
                let is_spoilt = matches!(fault, Fault::Damaged(_) | Fault::Encrypted);
                if !(may_keep && (is_spoilt || is_parcel && matches!(fault, Fault::PastLimit(_)))) {
                    return Err(fault.into());
                }
                self.report.warnings.push(format!("it is found by its name only, since {fault}"));
                return self.send(Batch::File(self.whole(Text::Unread, target)));
            }
        };
        self.keep(text, target)
    }

    /// The topics of BCF, or the contacts and documents of Constructware.
    fn take_items(&mut self, records: Vec<Record>, warnings: Vec<String>) -> Result<(), Failure> {
        self.report.warnings.extend(warnings);
        let mut samples = Vec::new();
        for (index, record) in records.iter().enumerate() {
            let kind = record.source_id.split(':').next().unwrap_or_default();
            let row = Sample::wants(index, records.len())
                .then(|| (record.source_id.clone(), Gist::of(record)));
            Sample::of_kind(&mut samples, kind).rows.extend(row);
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

    /// The file's lines, and any warnings about their encoding.
    fn lines(&self) -> Result<(Lines, Vec<String>), TableError> {
        text_lines(&self.path, self.options.encoding.as_deref())
    }

    /// None if it is no text after all.
    fn read_prose(&mut self) -> Result<Option<String>, Failure> {
        let (mut lines, warnings) = match self.lines() {
            Err(TableError::Unsupported(_)) => return Ok(None),
            opened => opened?,
        };
        self.report.warnings.extend(warnings);
        let mut text = String::new();
        while let Some(chunk) = lines.next_chunk()? {
            text += chunk;
            if text.len() > LARGEST_RECORD {
                text.truncate(text.floor_char_boundary(LARGEST_RECORD));
                self.report
                    .warnings
                    .push("only its first 8 MiB of text can be searched".to_owned());
                break;
            }
        }
        Ok(Some(text))
    }

    fn whole(&self, text: Text, target: Option<Target>) -> Whole {
        Whole { name: self.key.clone(), target, namer: self.namer.clone(), text }
    }

    fn keep(&mut self, text: Text, target: Option<Target>) -> Result<(), Failure> {
        if matches!(text, Text::Unread) {
            let warning = "its contents are not read, so it is found by its name only";
            self.report.warnings.push(warning.to_owned());
        }
        self.send(Batch::File(self.whole(text, target)))
    }

    fn read_rows(&mut self, may_be_prose: bool) -> Result<(), Refusal> {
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
    fn read_records(&mut self) -> Result<(), Failure> {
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

    fn flush(&mut self) -> Result<(), Failure> {
        self.row_bytes = 0;
        let rows = std::mem::take(&mut self.rows);
        if rows.is_empty() { Ok(()) } else { self.send(Batch::Rows(rows)) }
    }

    fn send(&self, batch: Batch) -> Result<(), Failure> {
        Ok(self.batches.blocking_send(batch).map_err(|_| "it was not stored")?)
    }
}

/// One record among the lines is enough, since as a row of a table it would lose its id and type.
fn holds_records(lines: &mut Lines) -> bool {
    let is_readable = |line: &Result<_, _>| matches!(line, Ok(_) | Err(TableError::RowTooLarge(_)));
    let lines = std::iter::from_fn(|| lines.next().transpose()).take_while(is_readable);
    lines.flatten().any(|(_, text)| line::is_record(&text))
}
