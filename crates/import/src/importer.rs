//! Stores what is read from files, and counts it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use jiff::Timestamp;
use omnisearch_core::OrgId;
use omnisearch_store::{Project, Result, Store};
use tokio::sync::mpsc;

use crate::reading::{Batch, Reading};
use crate::{FileReport, Summary, TableOptions};

pub const LARGEST_FILE: u64 = 1 << 30;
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
        let (mut counts, mut replaced) =
            (crate::Counts::default(), BTreeMap::<Arc<str>, u64>::new());
        let own_name = Arc::from(name);
        while let Some(batch) = read.recv().await {
            let (Batch::Rows(records) | Batch::File { records, .. }) = &batch;
            counts.read += records.len() as u64;
            for earlier in records.iter().filter_map(|record| summary.claim(record, &own_name)) {
                *replaced.entry(earlier).or_default() += 1;
            }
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
        report.warnings.extend(replaced.into_iter().map(|(earlier, count)| {
            format!("{count} of its records replace ones of {earlier} that have the same number and another title; to keep both, number them apart or import them into different projects")
        }));
        if repeat > 1 && report.tables.is_empty() {
            report.warnings.push(format!("an earlier file has its name, so it is known as {repeat}/{name}; import their common folder to know each by its path"));
        }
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
