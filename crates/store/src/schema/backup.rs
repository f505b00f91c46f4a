//! A backup is every row, as gzipped JSON lines, so it restores into either kind of database.

use std::io::{BufRead, BufReader, Read, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use futures_util::TryStreamExt;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, Column, Row};

use super::migrations;
use super::migrations::KNOWN;
use crate::db::sql::{placeholders, sql};
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

/// Each table comes after those that it refers to.
#[rustfmt::skip]
const TABLES: &[&str] = &[
    "facts", "counters", "people", "api_keys", "connections", "browser_sessions", "sign_ins", "orgs", "projects",
    "listed_members", "records", "originals", "original_chunks", "memberships", "listings", "grants", "acc_items",
    "attachments", "lookups", "hooks", "hints", "oauth_clients", "consents", "oauth_tokens", "audit",
    "acc_links", "link_cursors", "saved_searches", "jobs", "vectors", "embeddings", "passages",
    "log_rows", "rereads", "scans", "containers", "trees", "folders", "files", "audiences", "file_references",
    "workers", "readings",
];
const ROWS_PER_INSERT: usize = 100;
const BYTES_PER_INSERT: usize = 4 << 20;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Line {
    OmnisearchBackup {
        format: i64,
    },
    Table {
        name: String,
        columns: Vec<String>,
    },
    /// Numbers, strings, nulls, and `{"base64": …}`.
    Row(Vec<Value>),
    End,
}

impl Store {
    /// One moment's state, while others go on writing.
    pub async fn back_up(&self, to: impl Write) -> Result<()> {
        let mut out =
            std::io::BufWriter::new(flate2::write::GzEncoder::new(to, flate2::Compression::fast()));
        let mut put = |line: Line| writeln!(out, "{}", json!(line));
        let mut snapshot = self.pool.begin_with(self.dialect.begin_snapshot()).await?;
        put(Line::OmnisearchBackup { format: KNOWN })?;
        for table in TABLES {
            let mut rows =
                sqlx::query(AssertSqlSafe(format!("SELECT * FROM {table}"))).fetch(&mut *snapshot);
            let mut is_first = true;
            while let Some(row) = rows.try_next().await? {
                if std::mem::take(&mut is_first) {
                    put(Line::Table {
                        name: (*table).to_owned(),
                        columns: row
                            .columns()
                            .iter()
                            .map(|column| column.name().to_owned())
                            .collect(),
                    })?;
                }
                put(Line::Row((0..row.len()).map(|at| cell(&row, at)).collect::<Result<_>>()?))?;
            }
        }
        put(Line::End)?;
        out.into_inner().map_err(std::io::Error::from)?.finish()?;
        Ok(())
    }

    /// Whether it holds anything that a restore would destroy.
    pub async fn is_in_use(&self) -> Result<bool> {
        let query = "SELECT (SELECT COUNT(*) FROM orgs) + (SELECT COUNT(*) FROM api_keys) + (SELECT COUNT(*) FROM people WHERE subject IS NULL)";
        Ok(sql!(query).number(&self.pool).await? > 0)
    }

    /// Replaces everything, or on any fault nothing.
    pub async fn restore(&self, from: impl Read) -> Result<()> {
        let mut lines = BufReader::new(flate2::read::GzDecoder::new(from)).lines();
        let mut next = || {
            lines
                .next()
                .transpose()
                .ok()
                .flatten()
                .and_then(|text| Some((text.len(), serde_json::from_str::<Line>(&text).ok()?)))
                .ok_or(Error::BadBackup)
        };
        let (_, Line::OmnisearchBackup { format }) = next()? else { return Err(Error::BadBackup) };
        if format > KNOWN {
            return Err(Error::TooNew { found: format, known: KNOWN });
        }
        let mut tx = self.write().await?;
        for table in TABLES.iter().rev().chain(&["migrations"]) {
            sql!(format!("DROP TABLE IF EXISTS {table}")).run(tx.db()).await?;
        }
        migrations::apply_up_to(&mut tx, self.dialect, format).await?;
        sql!("DELETE FROM counters").run(tx.db()).await?;

        let (mut target, mut rows, mut bytes) = (String::new(), Vec::new(), 0);
        loop {
            let (length, line) = next()?;
            if !matches!(line, Line::Row(_))
                || rows.len() == ROWS_PER_INSERT
                || bytes > BYTES_PER_INSERT
            {
                insert(&mut tx, &target, std::mem::take(&mut rows)).await?;
                bytes = 0;
            }
            let is_name =
                |name: &String| name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
            match line {
                Line::Table { name, columns } if is_name(&name) && columns.iter().all(is_name) => {
                    target = format!("{name} ({})", columns.join(", "))
                }
                Line::Row(row) => rows.push(row),
                Line::End => break,
                _ => return Err(Error::BadBackup),
            }
            bytes += length;
        }
        // Only reading to the end checks gzip's checksum.
        if lines.next().is_some() {
            return Err(Error::BadBackup);
        }
        migrations::apply_up_to(&mut tx, self.dialect, KNOWN).await?;
        sql!("DELETE FROM facts WHERE name = 'key'").run(tx.db()).await?;
        tx.begin_history().await?;
        tx.commit().await
    }
}

fn cell(row: &AnyRow, at: usize) -> Result<Value> {
    let number = row.try_get::<Option<i64>, _>(at).map(|number| json!(number));
    let text = || row.try_get::<Option<String>, _>(at).map(|text| json!(text));
    let bytes =
        || row.try_get::<Vec<u8>, _>(at).map(|bytes| json!({"base64": STANDARD.encode(bytes)}));
    Ok(number.or_else(|_| text()).or_else(|_| bytes())?)
}

async fn insert(tx: &mut Tx, target: &str, rows: Vec<Vec<Value>>) -> Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    // A bound null would need its column's type.
    let mut bound = 0;
    let mut place = |cell: &Value| {
        bound += usize::from(!cell.is_null());
        if cell.is_null() { "NULL".to_owned() } else { placeholders(bound, 1) }
    };
    let tuples: Vec<_> = rows
        .iter()
        .map(|row| format!("({})", Vec::from_iter(row.iter().map(&mut place)).join(", ")))
        .collect();
    let mut statement = sql!(format!("INSERT INTO {target} VALUES {}", tuples.join(", ")));
    for cell in rows.into_iter().flatten() {
        statement = match cell {
            Value::Null => statement,
            Value::String(text) => statement.bind(text),
            Value::Number(number) => statement.bind(number.as_i64().ok_or(Error::BadBackup)?),
            other => statement.bind(
                other["base64"]
                    .as_str()
                    .and_then(|text| STANDARD.decode(text).ok())
                    .ok_or(Error::BadBackup)?,
            ),
        };
    }
    statement.run(tx.db()).await.map(drop)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_table_is_backed_up() {
        let scripts = super::migrations::MIGRATIONS.concat();
        let mut created: Vec<_> = scripts
            .split("CREATE TABLE ")
            .skip(1)
            .filter_map(|rest| rest.split(' ').next())
            .collect();
        let mut listed = super::TABLES.to_vec();
        created.sort_unstable();
        listed.sort_unstable();
        assert_eq!(listed, created);
    }
}
