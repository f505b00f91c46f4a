//! Tells what a file is, reads it and stores its records.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use omnisearch_core::{Kind, OrgId, Record, RecordId};
use omnisearch_store::{Project, Result, Store};
use tokio::sync::mpsc;

use crate::document::WholeFile;
use crate::line::{self, LARGEST_RECORD};
use crate::table::{looks_like_table, read_table};
use crate::{FileReport, LineNote, Summary, TableOptions, Target};

pub const LARGEST_FILE: u64 = 1 << 30;
/// Records, or bytes of them, in one transaction.
pub(crate) const BATCH: usize = 2000;
const BATCH_BYTES: usize = 16 << 20;
const MOST_NOTES: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub table: TableOptions,
    pub dry_run: bool,
}

#[derive(Clone)]
pub struct Importer {
    pub(crate) store: Store,
    pdfs: omnisearch_pdf::Reader,
}

enum Batch {
    Rows(Vec<Record>),
    /// Everything made from one file that is kept, the file's own record first.
    File {
        records: Vec<Record>,
        is_pdf: bool,
    },
}

/// The reading of one file, on a thread that may block.
struct Reading {
    path: PathBuf,
    options: TableOptions,
    pdfs: omnisearch_pdf::Reader,
    org: OrgId,
    project: String,
    /// The name under which a kept file is stored.
    key: String,
    report: FileReport,
    rows: Vec<Record>,
    row_bytes: usize,
    batches: mpsc::Sender<Batch>,
}

impl Importer {
    pub fn new(store: Store, pdfs: omnisearch_pdf::Reader) -> Self {
        Self { store, pdfs }
    }

    /// Adds one file's report to `summary`. Only a failure of the store is an error. Nothing is
    /// stored without a `project`.
    pub async fn import(
        &self,
        project: Option<&Project>,
        path: &Path,
        name: &str,
        options: &Options,
        summary: &mut Summary,
    ) -> Result<()> {
        let repeat =
            *summary.names.entry(name.to_owned()).and_modify(|count| *count += 1).or_insert(1);
        let (batches, mut read) = mpsc::channel(2);
        let reading = Reading {
            path: path.to_owned(),
            options: options.table.clone(),
            pdfs: self.pdfs.clone(),
            org: project.map_or_else(|| OrgId::new(""), |project| project.org.id.clone()),
            project: project.map(|project| project.id.to_string()).unwrap_or_default(),
            key: if repeat == 1 { name.to_owned() } else { format!("{repeat}/{name}") },
            report: FileReport { name: name.to_owned(), ..FileReport::default() },
            rows: Vec::new(),
            row_bytes: 0,
            batches,
        };
        let reader = tokio::task::spawn_blocking(|| reading.run());
        let mut counts = crate::Counts::default();
        while let Some(batch) = read.recv().await {
            let (Batch::Rows(records) | Batch::File { records, .. }) = &batch;
            counts.read += records.len() as u64;
            if let Some(project) = project.filter(|_| !options.dry_run) {
                self.put(project, path, batch, &mut counts).await?;
            }
        }
        let broke = |_| FileReport {
            name: name.to_owned(),
            error: Some("reading it broke off".to_owned()),
            ..FileReport::default()
        };
        let mut report = reader.await.unwrap_or_else(broke);
        report.counts.add(counts);
        summary.counts.add(report.counts);
        summary.failed += u64::from(report.error.is_some());
        summary.files.push(report);
        Ok(())
    }

    async fn put(
        &self,
        project: &Project,
        path: &Path,
        batch: Batch,
        counts: &mut crate::Counts,
    ) -> Result<()> {
        let (records, file) = match batch {
            Batch::Rows(records) => (records, None),
            Batch::File { mut records, is_pdf } => {
                let original = self
                    .store
                    .keep_original(path, &records[0].title, is_pdf, Timestamp::now())
                    .await?;
                let file = records[0].id.clone();
                records.iter_mut().for_each(|record| {
                    (record.original, record.made_from) =
                        (Some(original.clone()), Some(file.clone()))
                });
                (records, Some(file))
            }
        };
        let records: Vec<_> = records.into_iter().map(|record| (project.key, record)).collect();
        let mut tx = self.store.write().await?;
        tx.mark_native_content(project.key).await?;
        let outcomes = tx.put_records(&records).await?;
        if let Some(file) = file {
            counts.removed += tx
                .delete_others_made_from(
                    &file,
                    &Vec::from_iter(outcomes.iter().map(|(key, _)| *key)),
                )
                .await?;
        }
        tx.commit().await?;
        outcomes.into_iter().for_each(|(_, put)| counts.count(put));
        Ok(())
    }
}

type Failure = Box<dyn std::error::Error>;

impl Reading {
    fn run(mut self) -> FileReport {
        self.report.error = self.read().err().map(|error| error.to_string());
        drop(self.flush());
        self.report
    }

    fn read(&mut self) -> std::result::Result<(), Failure> {
        let file = File::open(&self.path)?;
        let size = file.metadata()?.len();
        if size > LARGEST_FILE {
            return Err("a file may have at most 1 GiB".into());
        }
        let mut lines = BufReader::with_capacity(64 << 10, file);
        let start = lines.fill_buf()?.to_vec();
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
            return self.keep(true, |file, warnings| file.of_pdf(&pdf, warnings));
        }
        if decoded(&start).split(|byte| *byte == b'\n').next().is_some_and(line::is_record) {
            return self.read_records(lines);
        }
        let may_be_table = looks_like_table(&self.report.name)
            || extension == "txt"
            || extension.is_empty() && target.is_some();
        if may_be_table && target != Some(Target::File) && !is_prose {
            match self.read_rows() {
                Err(_) if is_text && target.is_none() => self.report.warnings.push(
                    "it was read as plain text; if it is a table, say what it holds with --as"
                        .to_owned(),
                ),
                outcome => return outcome,
            }
        }
        let text = if is_text && size <= LARGEST_RECORD as u64 {
            Some(prose(&std::fs::read(&self.path)?))
        } else {
            None
        };
        if text.is_none() {
            self.report
                .warnings
                .push("its contents are not read, so it is found by its name only".to_owned());
        }
        self.keep(false, |file, _| file.of_other(text))
    }

    fn identify(&self, key: &str) -> (RecordId, String) {
        let source_id = format!("{}:{key}", self.project);
        (RecordId::of_native(&self.org, &source_id), source_id)
    }

    fn keep(
        &mut self,
        is_pdf: bool,
        make: impl FnOnce(&WholeFile, &mut Vec<String>) -> Vec<Record>,
    ) -> std::result::Result<(), Failure> {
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
        Ok(self
            .batches
            .blocking_send(Batch::File { records, is_pdf })
            .map_err(|_| "it was not stored")?)
    }

    fn read_rows(&mut self) -> std::result::Result<(), Failure> {
        let (path, name, options) =
            (self.path.clone(), self.report.name.clone(), self.options.clone());
        let table = read_table(&path, &name, &options, &mut |row| {
            let (id, source_id) = self.identify(&row.record.source_id);
            self.push(Record { id, source_id, ..row.record })
        })?;
        let report = &mut self.report;
        (report.counts.rejected, report.counts.skipped) =
            (table.rejected_count, table.skipped_count);
        (report.tables, report.rejected_lines, report.skipped_lines, report.warnings) =
            (table.tables, table.rejected, table.skipped, table.warnings);
        Ok(())
    }

    /// Lines as the records route takes them. They go to the project that was named for the import.
    fn read_records(&mut self, mut file: BufReader<File>) -> std::result::Result<(), Failure> {
        if file.fill_buf()?.contains(&0) {
            return Err("records must be saved as UTF-8".into());
        }
        for number in 1.. {
            let mut text = Vec::new();
            if file.by_ref().take(LARGEST_RECORD as u64 + 1).read_until(b'\n', &mut text)? == 0 {
                break;
            }
            if text.len() > LARGEST_RECORD && text.last() != Some(&b'\n') {
                file.skip_until(b'\n')?;
            }
            match line::parse(&self.org, &decoded(&text)) {
                Ok((_, record)) => drop(self.push(record)),
                Err(_) if text.trim_ascii().is_empty() => {}
                Err(reason) => {
                    self.report.counts.rejected += 1;
                    self.report.rejected_lines.extend(
                        (self.report.rejected_lines.len() < MOST_NOTES)
                            .then_some(LineNote { line: number, reason }),
                    );
                }
            }
        }
        Ok(())
    }

    fn push(&mut self, record: Record) -> ControlFlow<()> {
        self.row_bytes += record.parts.iter().map(|part| part.text.len()).sum::<usize>();
        self.rows.push(record);
        let is_full = self.rows.len() >= BATCH || self.row_bytes >= BATCH_BYTES;
        if is_full && self.flush().is_err() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn flush(&mut self) -> std::result::Result<(), Failure> {
        self.row_bytes = 0;
        if !self.rows.is_empty() {
            self.batches
                .blocking_send(Batch::Rows(std::mem::take(&mut self.rows)))
                .map_err(|_| "it was not stored")?;
        }
        Ok(())
    }
}

/// UTF-8 without a byte-order mark, from whatever a mark says it is.
pub(crate) fn decoded(bytes: &[u8]) -> Cow<'_, [u8]> {
    match encoding_rs::Encoding::for_bom(bytes) {
        Some((encoding, length)) if encoding == encoding_rs::UTF_8 => bytes[length..].into(),
        Some((encoding, _)) => encoding.decode(bytes).0.into_owned().into_bytes().into(),
        None => bytes.into(),
    }
}

fn prose(bytes: &[u8]) -> String {
    String::from_utf8(decoded(bytes).into_owned())
        .unwrap_or_else(|_| encoding_rs::WINDOWS_1252.decode(bytes).0.into_owned())
}
