//! Stores what is read from files, and counts it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use omnisearch_core::OrgId;
use omnisearch_store::{Project, Result, Store};
use tokio::sync::mpsc;

use crate::read::file::FileReader;
use crate::report::{FileReport, Summary};
use crate::storing::Storing;
use crate::table::TableOptions;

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
        let file = FileReader {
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
        let reader = tokio::task::spawn_blocking(|| file.run());
        let mut storing =
            project.map(|project| Storing::new(&self.store, project.key, options.dry_run));
        let mut read_count = 0;
        let mut replaced = BTreeMap::<Arc<str>, u64>::new();
        let own_name = Arc::from(name);
        while let Some(batch) = read.recv().await {
            for record in batch.records() {
                read_count += 1;
                if let Some(earlier) = summary.claim(record, &own_name) {
                    *replaced.entry(earlier).or_default() += 1;
                }
            }
            if let Some(storing) = &mut storing {
                storing.put(path, batch).await?;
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
        report.counts.read += read_count;
        if let Some(storing) = storing {
            storing.add_to(&mut report);
        }
        summary.counts.add(report.counts);
        summary.failed += u64::from(report.error.is_some());
        summary.files.push(report);
        Ok(())
    }
}
