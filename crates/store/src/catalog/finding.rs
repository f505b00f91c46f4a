//! Finding a record without paying for its text, which can be a whole project manual.

use omnisearch_core::{ProjectKey, RecordId, RecordKey};

use super::records::{LogEntry, LogRow};
use crate::db::Store;
use crate::db::sql::sql;
use crate::error::Result;

/// One state of one record. It has the time of storing, since a restore gives positions out again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RecordVersion {
    key: i64,
    change: i64,
    stored_at: i64,
}

/// A record that exists.
pub struct FoundRecord {
    row: LogRow,
    bytes: u64,
}

#[derive(sqlx_macros::FromRow)]
struct FoundRow {
    #[sqlx(flatten)]
    row: LogRow,
    bytes: Option<i64>,
}

impl FoundRecord {
    pub fn key(&self) -> RecordKey {
        RecordKey(self.row.key as u32)
    }

    pub fn project(&self) -> ProjectKey {
        ProjectKey(self.row.project as u32)
    }

    pub fn version(&self) -> RecordVersion {
        RecordVersion { key: self.row.key, change: self.row.change, stored_at: self.row.stored_at }
    }

    /// As it is stored.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// None if its body was too large to be read.
    pub fn into_entry(self) -> Option<LogEntry> {
        self.row.body.is_some().then_some(LogEntry(self.row))
    }
}

impl Store {
    /// Reads its body only if that has at most `most_bytes`. Not filtered: the caller applies a
    /// viewer's sight.
    pub async fn find_record(&self, id: &RecordId, most_bytes: u32) -> Result<Option<FoundRecord>> {
        // Both databases know a text's length in bytes without reading it.
        let query =
            "SELECT change, key, project, stored_at, CAST(octet_length(body) AS BIGINT) AS bytes,
                         CASE WHEN octet_length(body) <= $2 THEN body END AS body
                     FROM records WHERE id = $1";
        let row: Option<FoundRow> = sql!(query, id, most_bytes).first(&self.pool).await?;
        Ok(row.and_then(|FoundRow { row, bytes }| Some(FoundRecord { row, bytes: bytes? as u64 })))
    }
}
