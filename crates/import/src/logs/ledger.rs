//! The logs that one import has versions of, and their rows that none of those has.

use std::collections::HashSet;

use omnisearch_core::{ProjectKey, RecordId};
use omnisearch_store::{LogRow, Result, Store};

use super::choice::{Reason, Version};
use super::placing::describe;
use crate::report::{FileReport, LogReport};

const MOST_EXAMPLES: usize = 20;
/// Other writers get a turn after this many.
const REMOVALS_PER_WRITE: usize = 500;

/// Two files of one import may each hold a part of a log, so what is lacking shows only at its end.
#[derive(Default)]
pub(crate) struct Ledger {
    logs: Vec<Log>,
    /// The records that any row of the import is.
    seen: HashSet<RecordId>,
}

struct Log {
    report: LogReport,
    project: ProjectKey,
    left_over: Vec<(String, LogRow)>,
    /// Why a row that seems to be lacking may not be.
    doubt: Option<String>,
}

impl Ledger {
    pub(crate) fn add(&mut self, version: Version, file: &mut FileReport) {
        let Version { project, kind, log, reason, seen, set_beside, retitled, earlier, .. } =
            version;
        let examples = |rows: &[String]| rows[..rows.len().min(5)].join("; ");
        if !set_beside.is_empty() {
            file.warnings.push(format!(
                "{} of its rows have the number of an unrelated one, and both are kept: {}. To \
                 replace by number, give --log \"{log}\"",
                set_beside.len(),
                examples(&set_beside)
            ));
        }
        if !retitled.is_empty() {
            let count = retitled.len();
            file.warnings
                .push(format!("{count} of its rows have a new title: {}", examples(&retitled)));
        }
        let doubt = match reason {
            _ if file.error.is_some() => Some("could not be read to its end"),
            _ if file.counts.rejected > 0 => Some("has rows that were rejected"),
            _ if seen.is_empty() => Some("has no rows"),
            Reason::Continues => {
                Some("shares no row with the log; if it is a version of it, say so with --log")
            }
            _ => None,
        };
        let is_new = matches!(reason, Reason::New { .. } | Reason::Named { is_new: true })
            && !earlier.agrees;
        let why = match reason {
            Reason::Named { .. } => "as you named it".to_owned(),
            Reason::Agrees { alike, shared } => {
                format!("{alike} of the {shared} rows compared are alike")
            }
            Reason::Continues => "it has the same name, and only new rows".to_owned(),
            Reason::New { .. } if earlier.agrees => "its rows were imported before".to_owned(),
            Reason::New { unlike: None } => "no other log has its rows".to_owned(),
            Reason::New { unlike: Some(other) } => format!(
                "\"{other}\" has other rows under its numbers; if it is that log, give --log \"{other}\""
            ),
        };
        let is_it = |known: &Log| known.report.kind == kind && known.report.name == log;
        let at = self.logs.iter().position(is_it).unwrap_or_else(|| {
            let report = LogReport { name: log, kind, is_new, ..LogReport::default() };
            self.logs.push(Log { report, project, left_over: Vec::new(), doubt: None });
            self.logs.len() - 1
        });
        let known = &mut self.logs[at];
        known.report.files.push((file.name.clone(), why));
        known.doubt = known.doubt.take().or(doubt.map(|doubt| format!("{} {doubt}", file.name)));
        known.left_over.extend(earlier.left_over());
        self.seen.extend(seen);
    }

    pub(crate) async fn close(
        self,
        store: &Store,
        prunes: bool,
        dry_run: bool,
    ) -> Result<Vec<LogReport>> {
        let mut reports = Vec::new();
        for Log { mut report, project, mut left_over, doubt } in self.logs {
            let log = (project, report.kind.as_str());
            let mut tx = store.write().await?;
            left_over.retain(|(_, row)| !self.seen.contains(&row.record.id));
            left_over.sort_by_key(|(_, row)| row.key);
            left_over.dedup_by_key(|(_, row)| row.key);
            let joining =
                Vec::from_iter(left_over.iter().map(|(key, row)| (row.key, key.as_str())));
            tx.put_log_rows(log, &report.name, &joining).await?;
            let mut lacking = tx.ids_in_log(log, &report.name).await?;
            lacking.retain(|id| !self.seen.contains(id));
            for id in lacking.iter().take(MOST_EXAMPLES) {
                report
                    .lacking_rows
                    .extend(tx.record(id).await?.map(|(.., record)| describe(&record)));
            }
            if dry_run {
                drop(tx)
            } else {
                tx.commit().await?
            }
            report.lacking = lacking.len() as u64;
            report.not_pruned = doubt.filter(|_| prunes && !lacking.is_empty());
            let removes = prunes && !dry_run && report.not_pruned.is_none();
            for ids in lacking.chunks(REMOVALS_PER_WRITE).filter(|_| removes) {
                let mut tx = store.write().await?;
                for id in ids {
                    report.pruned += tx.withdraw_record(id).await?;
                }
                tx.commit().await?;
            }
            reports.push(report);
        }
        Ok(reports)
    }
}
