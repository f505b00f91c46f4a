//! Records, and the change log that the index follows.

use std::borrow::Borrow;
use std::collections::{BTreeMap, HashMap};

use jiff::Timestamp;
use omnisearch_core::{Change, Email, ProjectKey, Record, RecordId, RecordKey, Source};

use crate::db::sql::{Statement, sql, time};
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

const COUNTER: &str = "SELECT value FROM counters WHERE name = $1";
const ROWS_PER_STATEMENT: usize = 100;
const COLUMNS: [&str; 8] =
    ["key", "id", "project", "change", "stored_at", "original", "made_from", "body"];
/// A read of the log stops early once it holds this much.
const LOG_BYTES: usize = 16 << 20;

/// What putting a record did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Put {
    Added,
    Changed,
    Unchanged,
}

/// Where a stored record is, and what decides who sees it there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Standing {
    pub project: ProjectKey,
    pub allow: Option<Vec<Email>>,
    pub made_from: Option<RecordId>,
}

const SELECT: &str = "SELECT change, key, project, stored_at, body FROM records";

#[derive(sqlx_macros::FromRow)]
pub(super) struct LogRow {
    pub change: i64,
    pub key: i64,
    pub project: i64,
    pub stored_at: i64,
    /// None for a record that has been deleted.
    pub body: Option<String>,
}

/// A record at its latest change. Its body is not yet parsed, since a large one takes a while.
pub struct LogEntry(pub(super) LogRow);

impl LogEntry {
    pub fn position(&self) -> i64 {
        self.0.change
    }

    pub fn key(&self) -> RecordKey {
        RecordKey(self.0.key as u32)
    }

    pub fn parse(self) -> Change {
        change(self.0)
    }
}

/// What a record that is being put is compared with.
#[derive(sqlx_macros::FromRow)]
struct StoredRow {
    id: String,
    key: i64,
    project: i64,
    body: Option<String>,
}

#[derive(sqlx_macros::FromRow)]
struct StandingRow {
    id: String,
    project: i64,
    made_from: Option<String>,
    /// Empty unless it may have an allow list.
    body: String,
}

fn change(LogRow { key, project, stored_at, body, .. }: LogRow) -> Change {
    let (key, project) = (RecordKey(key as u32), ProjectKey(project as u32));
    match body.map(|body| serde_json::from_str::<Box<Record>>(&body)) {
        Some(Ok(mut record)) => {
            record.updated_at =
                record.updated_at.or((record.source == Source::Native).then(|| time(stored_at)));
            Change::Put { key, project, record }
        }
        Some(Err(_)) => {
            tracing::error!(key = key.0, "a stored record is damaged and cannot be found");
            Change::Delete { key }
        }
        None => Change::Delete { key },
    }
}

fn parse(body: &str) -> Result<Record> {
    serde_json::from_str(body).map_err(|_| Error::Damaged("record"))
}

impl Store {
    /// The position of the newest change.
    pub async fn log_head(&self) -> Result<i64> {
        sql!(COUNTER, "change").number(&self.pool).await
    }

    /// Up to `limit` changes after `position`, oldest first, each with its own position.
    /// A record appears once, at its latest change, so the log never needs compacting.
    pub async fn changes_after(&self, position: i64, limit: u32) -> Result<Vec<(i64, Change)>> {
        let entries = self.log_after(position, limit).await?;
        Ok(entries.into_iter().map(|entry| (entry.position(), entry.parse())).collect())
    }

    /// The same as [`Self::changes_after`], for a caller that parses them on another thread.
    pub async fn log_after(&self, position: i64, limit: u32) -> Result<Vec<LogEntry>> {
        let query = format!("{SELECT} WHERE change > $1 ORDER BY change LIMIT $2");
        self.log_entries(sql!(query, position, limit)).await
    }

    /// Of a few hundred records at most, in any order. If they are large, it gives only some.
    pub async fn log_entries_of(&self, keys: &[RecordKey]) -> Result<Vec<LogEntry>> {
        if keys.is_empty() {
            return Ok(Vec::new());
        }
        let query = format!("{SELECT} WHERE key IN {}", self.dialect.rows(1, keys.len()));
        self.log_entries(sql!(query).bind_all(keys)).await
    }

    async fn log_entries(&self, statement: Statement) -> Result<Vec<LogEntry>> {
        let mut bytes = 0;
        let has_room = |row: &LogRow| {
            bytes += row.body.as_ref().map_or(0, String::len);
            bytes < LOG_BYTES
        };
        Ok(statement.until(&self.pool, has_room).await?.into_iter().map(LogEntry).collect())
    }

    /// Not filtered: the caller applies a viewer's sight.
    pub async fn record(&self, id: &RecordId) -> Result<Option<(RecordKey, ProjectKey, Record)>> {
        Ok(match sql!(format!("{SELECT} WHERE id = $1"), id).first(&self.pool).await?.map(change) {
            Some(Change::Put { key, project, record }) => Some((key, project, *record)),
            _ => None,
        })
    }
}

impl Tx {
    /// Exactly as stored, so that putting it again changes nothing.
    pub async fn record(
        &mut self,
        id: &RecordId,
    ) -> Result<Option<(RecordKey, ProjectKey, Record)>> {
        let row = sql!(format!("{SELECT} WHERE id = $1"), id).first(self.db()).await?;
        let Some(LogRow { key, project, body: Some(body), .. }) = row else { return Ok(None) };
        Ok(Some((RecordKey(key as u32), ProjectKey(project as u32), parse(&body)?)))
    }

    /// A file's sections and sheets, or an item's attachments. A kept file is made from itself.
    pub async fn records_made_from(
        &mut self,
        file: &RecordId,
    ) -> Result<Vec<(ProjectKey, Record)>> {
        let query = "SELECT project, body FROM records WHERE made_from = $1";
        let rows: Vec<(i64, String)> = sql!(query, file).all(self.db()).await?;
        rows.iter().map(|(project, body)| Ok((ProjectKey(*project as u32), parse(body)?))).collect()
    }

    /// Of those records that exist.
    pub async fn standings(&mut self, ids: &[&RecordId]) -> Result<HashMap<RecordId, Standing>> {
        let mut standings = HashMap::new();
        for ids in ids.chunks(ROWS_PER_STATEMENT) {
            // Few records have an allow list, and the others' bodies need no parsing.
            let query = format!(
                r#"SELECT id, project, made_from,
                       CASE WHEN body LIKE '%"allow":%' THEN body ELSE '' END AS body
                   FROM records WHERE body IS NOT NULL AND id IN {}"#,
                self.dialect.rows(1, ids.len())
            );
            let rows: Vec<StandingRow> = sql!(query).bind_all(ids).all(self.db()).await?;
            for StandingRow { id, project, made_from, body } in rows {
                // A damaged list shows the record to no member, and can still be replaced.
                let allow = || parse(&body).map_or(Some(Vec::new()), |record| record.allow);
                let standing = Standing {
                    project: ProjectKey(project as u32),
                    allow: if body.is_empty() { None } else { allow() },
                    made_from: made_from.as_deref().map(RecordId::new),
                };
                standings.insert(RecordId::new(&id), standing);
            }
        }
        Ok(standings)
    }

    /// Whether any of a few records exists, or did before it was deleted.
    pub async fn has_ever_stored(&mut self, ids: &[&RecordId]) -> Result<bool> {
        if ids.is_empty() {
            return Ok(false);
        }
        let query =
            format!("SELECT COUNT(*) FROM records WHERE id IN {}", self.dialect.rows(1, ids.len()));
        Ok(sql!(query).bind_all(ids).number(self.db()).await? > 0)
    }

    pub async fn put_record(&mut self, project: ProjectKey, record: &Record) -> Result<RecordKey> {
        Ok(self.put_records(&[(project, record)]).await?[0].0)
    }

    /// Logs a change only where there is one. Of two records with one id, the later stays.
    pub async fn put_records(
        &mut self,
        records: &[(ProjectKey, impl Borrow<Record>)],
    ) -> Result<Vec<(RecordKey, Put)>> {
        let mut outcomes = Vec::with_capacity(records.len());
        let mut last_key = None;
        for records in records.chunks(ROWS_PER_STATEMENT) {
            let query = format!(
                "SELECT id, key, project, body FROM records WHERE id IN {}",
                self.dialect.rows(1, records.len())
            );
            let lookup = records
                .iter()
                .fold(sql!(query), |lookup, (_, record)| lookup.bind(&record.borrow().id));
            let rows: Vec<StoredRow> = lookup.all(self.db()).await?;
            let mut known: HashMap<_, _> =
                rows.into_iter().map(|row| (row.id.clone(), row)).collect();
            let mut changed = BTreeMap::new();
            for (project, record) in records {
                let (here, record) = (i64::from(project.0), record.borrow());
                let body = serde_json::to_string(record).map_err(|_| Error::Damaged("record"))?;
                let (key, put) = match known.get(record.id.as_str()) {
                    Some(old) if old.project == here && old.body.as_ref() == Some(&body) => {
                        (old.key, Put::Unchanged)
                    }
                    Some(old) if old.body.is_some() => (old.key, Put::Changed),
                    Some(deleted) => (deleted.key, Put::Added),
                    None => (self.next_number("record", &mut last_key).await?, Put::Added),
                };
                if put != Put::Unchanged {
                    let id = record.id.to_string();
                    known
                        .insert(id.clone(), StoredRow { id, key, project: here, body: Some(body) });
                    changed.insert(key, (*project, record));
                }
                outcomes.push((
                    RecordKey(u32::try_from(key).map_err(|_| Error::Damaged("record counter"))?),
                    put,
                ));
            }
            if changed.is_empty() {
                continue;
            }
            let mut upsert = sql!(format!(
                "INSERT INTO records ({}) VALUES {} ON CONFLICT (key) DO UPDATE
                 SET project = excluded.project, change = excluded.change, stored_at = excluded.stored_at,
                     original = excluded.original, made_from = excluded.made_from, body = excluded.body",
                COLUMNS.join(", "),
                self.dialect.rows(changed.len(), COLUMNS.len())
            ));
            let now = Timestamp::now();
            for (key, (project, record)) in changed {
                let change = self.next_change().await?;
                let body = known.get(record.id.as_str()).and_then(|row| row.body.as_ref());
                upsert = upsert.bind(key).bind(&record.id).bind(project).bind(change).bind(now);
                upsert = upsert
                    .bind(record.original.as_ref().map(|original| &original.hash))
                    .bind(&record.made_from)
                    .bind(body);
            }
            upsert.run(self.db()).await?;
        }
        if let Some(key) = last_key {
            sql!("UPDATE counters SET value = $1 WHERE name = 'record'", key)
                .run(self.db())
                .await?;
        }
        Ok(outcomes)
    }

    pub async fn delete_record(&mut self, key: RecordKey) -> Result<()> {
        let change = self.next_change().await?;
        let update = "UPDATE records SET body = NULL, original = NULL, made_from = NULL, change = $2 WHERE key = $1";
        sql!(update, key, change).run(self.db()).await.map(drop)
    }

    /// Deletes what an earlier version of a file gave and this one does not. Gives how many.
    pub async fn delete_others_made_from(
        &mut self,
        file: &RecordId,
        kept: &[RecordKey],
    ) -> Result<u64> {
        let rows: Vec<(i64,)> =
            sql!("SELECT key FROM records WHERE made_from = $1", file).all(self.db()).await?;
        let stale: Vec<_> = rows
            .into_iter()
            .map(|(key,)| RecordKey(key as u32))
            .filter(|key| !kept.contains(key))
            .collect();
        for key in &stale {
            self.delete_record(*key).await?;
        }
        Ok(stale.len() as u64)
    }

    async fn next_change(&mut self) -> Result<i64> {
        let mut last = self.last_change;
        let next = self.next_number("change", &mut last).await;
        self.last_change = last;
        next
    }

    /// Counts on from `last`, reading the counter only once. The caller stores it again.
    async fn next_number(&mut self, counter: &str, last: &mut Option<i64>) -> Result<i64> {
        let current = match *last {
            Some(current) => current,
            None => sql!(COUNTER, counter).number(self.db()).await?,
        };
        Ok(*last.insert(current + 1))
    }
}
