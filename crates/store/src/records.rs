//! Records, and the change log that the index follows.

use std::collections::{BTreeMap, HashMap};

use omnisearch_core::{Change, ProjectKey, Record, RecordKey};

use crate::sql::{placeholders, sql};
use crate::{Error, Result, Store, Tx};

const COUNTER: &str = "SELECT value FROM counters WHERE name = $1";
/// Rows per statement.
const BATCH: usize = 100;

/// What putting a record did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Put {
    Added,
    Changed,
    Unchanged,
}

impl Store {
    /// The position of the newest change.
    pub async fn log_head(&self) -> Result<i64> {
        sql!(COUNTER, "change").number(&self.pool).await
    }

    /// Up to `limit` changes after `position`, oldest first, each with its own position.
    /// A record appears once, at its latest change, so the log never needs compacting.
    pub async fn changes_after(&self, position: i64, limit: u32) -> Result<Vec<(i64, Change)>> {
        let query = "SELECT change, key, project, body FROM records
                     WHERE change > $1 ORDER BY change LIMIT $2";
        let rows: Vec<(i64, i64, i64, Option<String>)> =
            sql!(query, position, limit).all(&self.pool).await?;
        let change = |(position, key, project, body): (i64, i64, i64, Option<String>)| {
            let (key, project) = (RecordKey(key as u32), ProjectKey(project as u32));
            match body.map(|body| serde_json::from_str(&body)) {
                Some(Ok(record)) => (position, Change::Put { key, project, record }),
                Some(Err(_)) => {
                    tracing::error!(key = key.0, "a stored record is damaged and cannot be found");
                    (position, Change::Delete { key })
                }
                None => (position, Change::Delete { key }),
            }
        };
        Ok(rows.into_iter().map(change).collect())
    }
}

impl Tx {
    pub async fn put_record(&mut self, project: ProjectKey, record: &Record) -> Result<RecordKey> {
        Ok(self.put_records(project, std::slice::from_ref(record)).await?[0].0)
    }

    /// Logs a change only where there is one. Of two records with one id, the later stays.
    pub async fn put_records(
        &mut self,
        project: ProjectKey,
        records: &[Record],
    ) -> Result<Vec<(RecordKey, Put)>> {
        let mut outcomes = Vec::with_capacity(records.len());
        for records in records.chunks(BATCH) {
            let query = format!(
                "SELECT id, key, project, body FROM records WHERE id IN ({})",
                placeholders(1, records.len())
            );
            let rows: Vec<(String, i64, i64, Option<String>)> = sql!(query)
                .bind_all(records.iter().map(|record| &record.id))
                .all(self.db())
                .await?;
            let mut known: HashMap<_, _> = rows
                .into_iter()
                .map(|(id, key, project, body)| (id, (key, project, body)))
                .collect();
            let mut last_key = None;
            let mut changed = BTreeMap::new();
            for record in records {
                let body = serde_json::to_string(record).map_err(|_| Error::Damaged("record"))?;
                let here = i64::from(project.0);
                let (key, put) = match known.get(record.id.as_str()) {
                    Some((key, at, Some(old))) if *at == here && *old == body => {
                        (*key, Put::Unchanged)
                    }
                    Some((key, _, Some(_))) => (*key, Put::Changed),
                    Some((key, _, None)) => (*key, Put::Added),
                    None => (self.next_number("record", &mut last_key).await?, Put::Added),
                };
                if put != Put::Unchanged {
                    known.insert(record.id.to_string(), (key, here, Some(body)));
                    changed.insert(key, &record.id);
                }
                let key = u32::try_from(key).map_err(|_| Error::Damaged("record counter"))?;
                outcomes.push((RecordKey(key), put));
            }
            if let Some(key) = last_key {
                sql!("UPDATE counters SET value = $1 WHERE name = 'record'", key)
                    .run(self.db())
                    .await?;
            }
            if changed.is_empty() {
                continue;
            }
            let rows: Vec<_> = (0..changed.len())
                .map(|row| format!("({})", placeholders(1 + 5 * row, 5)))
                .collect();
            let mut upsert = sql!(format!(
                "INSERT INTO records VALUES {} ON CONFLICT (key) DO UPDATE
                 SET project = excluded.project, change = excluded.change, body = excluded.body",
                rows.join(", ")
            ));
            for (key, id) in changed {
                let body = known.get(id.as_str()).and_then(|(.., body)| body.as_ref());
                upsert = upsert
                    .bind(key)
                    .bind(id)
                    .bind(project)
                    .bind(self.next_change().await?)
                    .bind(body);
            }
            upsert.run(self.db()).await?;
        }
        Ok(outcomes)
    }

    pub(crate) async fn delete_record(&mut self, key: RecordKey) -> Result<()> {
        let change = self.next_change().await?;
        let update = "UPDATE records SET body = NULL, change = $2 WHERE key = $1";
        sql!(update, key, change).run(self.db()).await.map(drop)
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
