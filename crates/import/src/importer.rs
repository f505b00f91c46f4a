//! Stores what is read from files, and counts it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use omnisearch_core::{Kind, OrgId};
use omnisearch_pdf::{Ocr, OcrSetup};
use omnisearch_store::{Project, Result, Store};
use tokio::sync::mpsc;

use crate::logs::Ledger;
use crate::read::batch::{Batch, Namer};
use crate::read::document::Made;
use crate::read::file::FileReader;
use crate::read::inputs::{self, Input, Part};
use crate::read::limits;
use crate::report::{FileReport, Summary};
use crate::storing::Storing;
use crate::table::{Mapping, TableOptions};

const LONGEST_LOG_NAME: usize = 200;

/// What the user says about an import.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    pub table: TableOptions,
    /// Mappings that hold for one file only, by its path.
    pub file_maps: Vec<(PathBuf, Mapping)>,
    pub dry_run: bool,
    /// The log that the tables are versions of. Without it, their content decides.
    pub log: Option<LogName>,
    /// Removes a log's rows that its new version lacks.
    pub prune: bool,
}

#[derive(Clone, Debug)]
pub struct LogName(String);

impl std::str::FromStr for LogName {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let name = crate::cell::one_line(&omnisearch_core::printable(text));
        match name.chars().count() {
            1..=LONGEST_LOG_NAME => Ok(Self(name)),
            _ => Err(format!("a log's name has 1 to {LONGEST_LOG_NAME} characters")),
        }
    }
}

#[derive(Clone)]
pub struct Importer {
    pub(crate) store: Store,
    pub(crate) reader: omnisearch_pdf::Reader,
    ocr: Option<OcrSetup>,
}

impl Importer {
    pub fn new(store: Store, pdfs: omnisearch_pdf::Reader) -> Self {
        Self { store, reader: pdfs, ocr: None }
    }

    /// Without this, or with None, scanned pages wait unread.
    pub fn with_ocr(self, ocr: Option<OcrSetup>) -> Self {
        Self { ocr, ..self }
    }

    pub fn reader(&self) -> &omnisearch_pdf::Reader {
        &self.reader
    }

    /// The error says why scans cannot be read, and what to do about it.
    pub async fn ocr(&self) -> std::result::Result<Ocr, String> {
        let setup = self.ocr.clone().ok_or("OCR is switched off; set ocr.enabled to true")?;
        tokio::task::spawn_blocking(move || setup.find())
            .await
            .map_err(|error| error.to_string())?
    }

    /// Imports files, each given with the name that it is known by, and shows each one's report to
    /// `each` as it is done. Only a failure of the store is an error.
    pub async fn import_files(
        &self,
        project: &Project,
        files: Vec<(PathBuf, String)>,
        plan: &Plan,
        each: impl FnMut(&FileReport),
    ) -> Result<Summary> {
        let mut summary = Summary::default();
        summary.fields.extend(Mapping::fields().into_iter().filter(|_| plan.dry_run));
        self.run(Some(project), files, plan, &mut summary, each).await?;
        Ok(summary)
    }

    /// Nothing is stored without a `project`.
    pub(crate) async fn run(
        &self,
        project: Option<&Project>,
        files: Vec<(PathBuf, String)>,
        plan: &Plan,
        summary: &mut Summary,
        mut each: impl FnMut(&FileReport),
    ) -> Result<()> {
        let namer = Namer {
            org: project.map_or_else(|| OrgId::new(""), |project| project.org.id.clone()),
            project: project.map(|project| project.id.to_string()).unwrap_or_default(),
        };
        let (id, target) = (namer.project.clone(), plan.table.target);
        let sorting = tokio::task::spawn_blocking(move || inputs::sort(&files, &id, target));
        let inputs = sorting.await.map_err(std::io::Error::other)?;
        let mut ledger = Ledger::default();
        for input in &inputs {
            let mut report = FileReport { name: input.name.clone(), ..FileReport::default() };
            match &input.part {
                Part::Passed(why) => report.warnings.push(why.clone()),
                Part::Refused(why) => report.error = Some(why.clone()),
                Part::Alone | Part::Main(_) => {
                    let log = plan.log.as_ref().map(|name| name.0.as_str());
                    let storing = project.map(|it| {
                        Storing::new(&self.store, (it.key, &namer), input, plan.dry_run, log)
                    });
                    report =
                        self.import_one(input, &namer, plan, storing, summary, &mut ledger).await?;
                }
            }
            summary.counts.add(report.counts);
            summary.failed += u64::from(report.error.is_some());
            each(&report);
            summary.files.push(report);
        }
        for log in ledger.close(&self.store, plan.prune, plan.dry_run).await? {
            let is_its_last = |file: &&mut FileReport| {
                log.files.last().is_some_and(|(name, _)| *name == file.name)
            };
            summary
                .files
                .iter_mut()
                .rfind(is_its_last)
                .into_iter()
                .for_each(|file| file.counts.removed += log.pruned);
            summary.counts.removed += log.pruned;
            summary.logs.push(log);
        }
        Ok(())
    }

    async fn import_one(
        &self,
        input: &Input,
        namer: &Namer,
        plan: &Plan,
        mut storing: Option<Storing<'_>>,
        summary: &mut Summary,
        ledger: &mut Ledger,
    ) -> Result<FileReport> {
        let name = input.name.as_str();
        let repeat =
            *summary.names.entry(name.to_owned()).and_modify(|count| *count += 1).or_insert(1);
        let mut options = plan.table.clone();
        let own_maps = plan.file_maps.iter().filter(|(path, _)| *path == input.path);
        options.map.extend(own_maps.map(|(_, mapping)| mapping.clone()));
        let (batches, mut read) = mpsc::channel(2);
        let file = FileReader {
            path: input.path.clone(),
            options,
            child: self.reader.clone(),
            namer: namer.clone(),
            extract: if let Part::Main(extract) = &input.part {
                Some(extract.clone())
            } else {
                None
            },
            key: if repeat == 1 { name.to_owned() } else { format!("{repeat}/{name}") },
            report: FileReport { name: name.to_owned(), ..FileReport::default() },
            rows: Vec::new(),
            row_bytes: 0,
            batches,
        };
        let reader = tokio::task::spawn_blocking(|| file.run());
        let (mut row_count, mut unstored) = (0, None);
        let mut replaced = BTreeMap::<Arc<str>, u64>::new();
        let own_name = Arc::from(name);
        while let Some(batch) = read.recv().await {
            if let Batch::Rows(entries) = &batch {
                row_count += entries.len() as u64;
                let lines = entries.iter().filter(|entry| entry.row.is_none());
                for earlier in lines.filter_map(|entry| summary.claim(&entry.record, &own_name)) {
                    *replaced.entry(earlier).or_default() += 1;
                }
            }
            match (&mut storing, batch) {
                (Some(storing), batch) => storing.put(batch).await?,
                (None, Batch::File(whole)) => unstored = Some(whole.make(&BTreeMap::new())),
                (None, _) => {}
            }
        }
        let broke = |_| FileReport {
            name: name.to_owned(),
            error: Some("reading it broke off".to_owned()),
            ..FileReport::default()
        };
        let mut report = reader.await.unwrap_or_else(broke);
        report.counts.read += row_count;
        report.warnings.extend(replaced.into_iter().map(|(earlier, count)| {
            format!("{count} of its records replace ones of {earlier} that have the same id and another title")
        }));
        let mut made = unstored.and_then(|made| {
            made.map_err(|label| report.error = Some(limits::refusal(&label))).ok()
        });
        if let Some(mut storing) = storing {
            made = storing.made.take();
            let versions = std::mem::take(&mut storing.versions);
            storing.add_to(&mut report);
            versions.into_iter().for_each(|version| ledger.add(version, &mut report));
        }
        if let Some(made) = made {
            summary.unread_pages += made.scans.len() as u64;
            self.tell_of(made, &mut report).await;
            if repeat > 1 {
                report.warnings.push(format!("an earlier file has its name, so it is known as {repeat}/{name}; import their common folder to know each by its path"));
            }
        }
        Ok(report)
    }

    async fn tell_of(&self, Made { records, scans, warnings }: Made, report: &mut FileReport) {
        report.counts.read += records.len() as u64;
        let pieces = records.iter().filter(|record| record.kind != Kind::File);
        report.found = Vec::from_iter(pieces.map(|piece| {
            format!(
                "{} {} {}",
                piece.kind.name(),
                piece.number.as_deref().unwrap_or("-"),
                piece.title
            )
        }));
        report.warnings.extend(warnings);
        let pages = match scans.len() {
            0 => return,
            1 => "1 page has little or no text, as in a scan, and is".to_owned(),
            count => format!("{count} pages have little or no text, as in a scan, and are"),
        };
        report.warnings.push(match self.ocr().await {
            Ok(_) => format!("{pages} left for the server to read by OCR, in the background"),
            Err(why) => format!(
                "{pages} unread, because {why}. The server then reads them with no new import"
            ),
        });
    }
}
