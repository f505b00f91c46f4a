//! What earlier releases offered, on top of its successors.

use std::path::Path;

use omnisearch_store::{Project, Result};

use crate::importer::{Importer, Plan};
use crate::report::Summary;
use crate::table::TableOptions;

/// Its successor is [`Plan`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub table: TableOptions,
    pub dry_run: bool,
}

impl Importer {
    /// Adds one file's report to `summary`. Nothing is stored without a `project`. Its successor is
    /// [`Self::import_files`].
    pub async fn import(
        &self,
        project: Option<&Project>,
        path: &Path,
        name: &str,
        options: &Options,
        summary: &mut Summary,
    ) -> Result<()> {
        let plan =
            Plan { table: options.table.clone(), dry_run: options.dry_run, ..Plan::default() };
        self.run(project, vec![(path.to_owned(), name.to_owned())], &plan, summary, |_| {}).await
    }
}
