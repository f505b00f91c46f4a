//! Which log each imported row belongs to. The importer decides; this only remembers.

use std::collections::HashSet;

use jiff::Timestamp;
use omnisearch_core::{ProjectKey, Record, RecordId, RecordKey};

use crate::db::Tx;
use crate::db::sql::{Statement, placeholders, sql, time};
use crate::error::Result;

const ROWS_PER_STATEMENT: usize = 200;
const SELECT: &str = "SELECT l.record, l.log, l.row_key, r.stored_at, r.body
                      FROM log_rows l JOIN records r ON r.key = l.record WHERE r.body IS NOT NULL";

/// A stored row.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LogRow {
    pub key: RecordKey,
    /// Empty, as its key in the log is, if it was imported before logs had names.
    pub log: String,
    pub row_key: String,
    /// When it last changed.
    pub stored_at: Timestamp,
    pub record: Record,
}

impl Tx {
    /// The logs of one kind of row that still have any, the oldest first, each with how many.
    pub async fn logs(&mut self, project: ProjectKey, kind: &str) -> Result<Vec<(String, usize)>> {
        let query = "SELECT l.log, COUNT(*) FROM log_rows l JOIN records r ON r.key = l.record
                     WHERE l.project = $1 AND l.kind = $2 AND r.body IS NOT NULL
                     GROUP BY l.log ORDER BY MIN(l.record)";
        let logs: Vec<(String, i64)> = sql!(query, project, kind).all(self.db()).await?;
        Ok(logs.into_iter().map(|(log, rows)| (log, rows as usize)).collect())
    }

    /// The rows that have these keys: in the named logs, or in any if none is named.
    pub async fn log_rows(
        &mut self,
        (project, kind): (ProjectKey, &str),
        logs: &[String],
        row_keys: &[&str],
    ) -> Result<Vec<LogRow>> {
        let mut rows = Vec::new();
        for keys in row_keys.chunks(ROWS_PER_STATEMENT) {
            let in_logs = match logs.len() {
                0 => String::new(),
                count => format!("AND l.log IN ({})", placeholders(3 + keys.len(), count)),
            };
            let query = format!(
                "{SELECT} AND l.project = $1 AND l.kind = $2 AND l.row_key IN ({}) {in_logs}",
                placeholders(3, keys.len())
            );
            rows.extend(
                self.rows_of(sql!(query, project, kind).bind_all(keys).bind_all(logs)).await?,
            );
        }
        Ok(rows)
    }

    /// The rows that were imported before logs had names, and not since.
    pub async fn rows_without_a_log(&mut self, project: ProjectKey) -> Result<Vec<LogRow>> {
        let query = format!("{SELECT} AND l.project = $1 AND l.kind = '' AND r.project = $1");
        self.rows_of(sql!(query, project)).await
    }

    /// Of those records that exist and belong to a named log.
    pub async fn ids_in_logs(&mut self, ids: &[&RecordId]) -> Result<HashSet<RecordId>> {
        let mut found = HashSet::new();
        for ids in ids.chunks(ROWS_PER_STATEMENT) {
            let query = format!(
                "SELECT r.id FROM records r JOIN log_rows l ON l.record = r.key
                 WHERE r.body IS NOT NULL AND l.kind <> '' AND r.id IN ({})",
                placeholders(1, ids.len())
            );
            let rows: Vec<(String,)> = sql!(query).bind_all(ids).all(self.db()).await?;
            found.extend(rows.iter().map(|(id,)| RecordId::new(id)));
        }
        Ok(found)
    }

    /// The ids of a log's rows, leaving out those that have been moved to another project.
    pub async fn ids_in_log(
        &mut self,
        (project, kind): (ProjectKey, &str),
        log: &str,
    ) -> Result<Vec<RecordId>> {
        let query = "SELECT r.id FROM log_rows l JOIN records r ON r.key = l.record
                     WHERE l.project = $1 AND l.kind = $2 AND l.log = $3
                       AND r.project = $1 AND r.body IS NOT NULL ORDER BY l.record";
        let rows: Vec<(String,)> = sql!(query, project, kind, log).all(self.db()).await?;
        Ok(rows.iter().map(|(id,)| RecordId::new(id)).collect())
    }

    /// Makes each record a row of `log`, with its key there, and of no other log.
    pub async fn put_log_rows(
        &mut self,
        (project, kind): (ProjectKey, &str),
        log: &str,
        rows: &[(RecordKey, &str)],
    ) -> Result<()> {
        for rows in rows.chunks(ROWS_PER_STATEMENT) {
            let upsert = format!(
                "INSERT INTO log_rows (project, kind, log, record, row_key) VALUES {}
                 ON CONFLICT (record) DO UPDATE SET project = excluded.project, kind = excluded.kind,
                     log = excluded.log, row_key = excluded.row_key",
                self.dialect.rows(rows.len(), 5)
            );
            let bind = |upsert: Statement, (record, key): &(RecordKey, &str)| {
                upsert.bind(project).bind(kind).bind(log).bind(record).bind(key)
            };
            rows.iter().fold(sql!(upsert), bind).run(self.db()).await?;
        }
        Ok(())
    }

    /// A damaged record is left out, so that an import can replace it.
    async fn rows_of(&mut self, query: Statement) -> Result<Vec<LogRow>> {
        let rows: Vec<(i64, String, String, i64, String)> = query.all(self.db()).await?;
        let parse = |(key, log, row_key, stored_at, body): (i64, String, String, i64, String)| {
            let record = serde_json::from_str(&body).ok()?;
            Some(LogRow {
                key: RecordKey(key as u32),
                log,
                row_key,
                stored_at: time(stored_at),
                record,
            })
        };
        Ok(rows.into_iter().filter_map(parse).collect())
    }
}
