//! Tells what a file is, and reads it into records.

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::PathBuf;

use omnisearch_core::{Kind, OrgId, ProjectId, Record, RecordId};
use tokio::sync::mpsc;

use super::batch::{BATCH, BATCH_BYTES, Batch, Entry};
use super::document::WholeFile;
use super::line::{self, LARGEST_RECORD};
use crate::access::{Audience, mention_in};
use crate::report::{FileReport, MOST_NOTES};
use crate::table::{
    Item, LineNote, Lines, Refusal, TableError, TableOptions, Target, looks_like_table, read_items,
    stray, text_lines,
};

pub const LARGEST_FILE: u64 = 1 << 30;

/// Reads one file, on a thread that may block.
pub(crate) struct FileReader {
    pub path: PathBuf,
    pub options: TableOptions,
    pub pdfs: omnisearch_pdf::Reader,
    pub org: OrgId,
    pub project: String,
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
        let is_text = ["txt", "md"].contains(&extension.as_str());
        let target = self.options.target;
        let is_prose = is_text && matches!(target, Some(Target::Spec | Target::Report));

        if extension == "pdf"
            || !looks_like_table(&self.report.name)
                && omnisearch_pdf::is_pdf(&start[..start.len().min(1024)])
        {
            let pdf = self.pdfs.read(&self.path)?;
            refuse_limited(pdf.pages().find_map(mention_in))?;
            return self.keep(true, |file, warnings| file.of_pdf(&pdf, warnings));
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
        if may_be_table && target != Some(Target::File) && !is_prose {
            match self.read_rows() {
                Err(Refusal::Table(_)) if is_text && target.is_none() => self.report.warnings.push(
                    "it was read as plain text; if it is a table, say what it holds with --as"
                        .to_owned(),
                ),
                outcome => return Ok(outcome?),
            }
        }
        refuse_limited(stray::in_whole_file(&self.path, &self.options))?;
        let text = if is_text && size <= LARGEST_RECORD as u64 { self.read_prose()? } else { None };
        if text.is_none() {
            self.report
                .warnings
                .push("its contents are not read, so it is found by its name only".to_owned());
        }
        self.keep(false, |file, _| file.of_other(text))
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
        let mut text = Vec::new();
        while let Some((_, line)) = lines.next()? {
            text.push(line);
        }
        Ok(Some(text.join("\n")))
    }

    fn identify(&self, key: &str) -> (RecordId, String) {
        let source_id = format!("{}:{key}", self.project);
        (RecordId::of_native(&self.org, &source_id), source_id)
    }

    fn keep(
        &mut self,
        is_pdf: bool,
        make: impl FnOnce(&WholeFile, &mut Vec<String>) -> Vec<Record>,
    ) -> Result<(), Failure> {
        let mut warnings = Vec::new();
        let records = make(
            &WholeFile {
                name: &self.key,
                target: self.options.target,
                identify: &|key| self.identify(key),
            },
            &mut warnings,
        );
        self.report.warnings.extend(warnings);
        let pieces = records.iter().filter(|record| record.kind != Kind::File);
        self.report.found = pieces
            .map(|piece| {
                format!(
                    "{} {} {}",
                    piece.kind.name(),
                    piece.number.as_deref().unwrap_or("-"),
                    piece.title
                )
            })
            .collect();
        self.send(Batch::File { records, is_pdf })
    }

    fn read_rows(&mut self) -> Result<(), Refusal> {
        let path = self.path.clone();
        let name = self.report.name.clone();
        let options = self.options.clone();
        let mut deleted = Vec::new();
        let mut unclear = Vec::new();
        let table = read_items(&path, &name, &options, &mut |item| {
            match item {
                Item::Live { row, audience, senior } => {
                    let (id, source_id) = self.identify(&row.record.source_id);
                    let record = Record { id, source_id, ..row.record };
                    let senior = senior.map(|key| self.identify(&key).0);
                    return self.push(Entry { line: row.line, record, audience, senior });
                }
                Item::Deleted(row) => deleted.push(row.map_keys(|key| self.identify(&key).0)),
                Item::Unclear { key } => unclear.push(self.identify(&key).0),
            }
            ControlFlow::Continue(())
        })?;
        // These go last, since a row may take its restriction from one that is to be removed.
        // Sending fails only if the store has, which the importer reports.
        drop(self.flush());
        let deleted = deleted.chunks(BATCH).map(|rows| Batch::Deleted(rows.to_vec()));
        let unclear = unclear.chunks(BATCH).map(|ids| Batch::Unclear(ids.to_vec()));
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
        let own_project = ProjectId::new(&self.project);
        // Without a project of its own, an import has nothing to warn about.
        let mut has_warned = self.project.is_empty();
        loop {
            let (line, parsed) = match lines.next() {
                Ok(None) => return Ok(()),
                Ok(Some((_, text))) if text.trim().is_empty() => continue,
                Ok(Some((line, text))) => {
                    (line, line::parse(&self.org, text.trim_start_matches('\u{feff}').as_bytes()))
                }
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
                    let _ = self.push(Entry { line, record, audience, senior: None });
                }
                Err(reason) => {
                    self.report.counts.rejected += 1;
                    self.report.rejected_lines.extend(
                        (self.report.rejected_lines.len() < MOST_NOTES)
                            .then_some(LineNote { line, reason }),
                    );
                }
            }
        }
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

fn refuse_limited(label: Option<String>) -> Result<(), Failure> {
    let Some(label) = label else { return Ok(()) };
    Err(format!(
        "\"{label}\" in it limits who may see it, but kept whole it would be open to all of the \
         project's members; import it as a table or as JSON Lines with the addresses under \
         \"Allow\", or take that out"
    )
    .into())
}

/// One record among the lines is enough, since as a row of a table it would lose its id and type.
fn holds_records(lines: &mut Lines) -> bool {
    let is_readable = |line: &Result<_, _>| matches!(line, Ok(_) | Err(TableError::RowTooLarge(_)));
    let lines = std::iter::from_fn(|| lines.next().transpose()).take_while(is_readable);
    lines.flatten().any(|(_, text)| line::is_record(&text))
}
