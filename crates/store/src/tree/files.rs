//! What ACC said of each file, and how far its text has been read.

use jiff::Timestamp;
use omnisearch_core::{ProjectKey, RecordKey};

use crate::db::Tx;
use crate::db::sql::{Statement, placeholders, sql, time};
use crate::error::Result;

/// An absurd size in a reply must not overflow a sum.
const LARGEST_SIZE: u64 = 1 << 40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextState {
    #[default]
    Wanted = 0,
    /// It is wanted, but no one who is connected may download it.
    Withheld = 1,
    Read = 2,
    TooLarge = 3,
    /// Its type is not one that is read.
    PassedOver = 4,
    /// It is damaged or encrypted, or past a limit of the reader's.
    Unreadable = 5,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TreeFile {
    pub key: RecordKey,
    pub project: ProjectKey,
    pub id: String,
    /// Empty once it has gone.
    pub folder: String,
    pub guard: String,
    /// As for a folder, if it is its own guard, and otherwise 0.
    pub placed: i64,
    /// When the request that brought this copy was sent.
    pub seen_at: Timestamp,
    /// ACC's time.
    pub updated_at: Timestamp,
    /// At least this many bytes.
    pub size: u64,
    pub text_state: TextState,
    pub text_bytes: u64,
    /// How many pages wait for OCR.
    pub scans: u32,
    /// Of attempts to read it.
    pub failures: u32,
    /// JSON that only sync reads, like `copy`.
    pub attributes: String,
    pub copy: String,
}

#[derive(sqlx_macros::FromRow)]
struct FileRow {
    key: i64,
    project: i64,
    id: String,
    folder: String,
    guard: String,
    placed: i64,
    seen_at: i64,
    updated_at: i64,
    size: i64,
    text_state: i64,
    text_bytes: i64,
    scans: i64,
    failures: i64,
    attributes: String,
    copy: String,
}

impl TreeFile {
    /// It gets its key with its record.
    pub fn new(project: ProjectKey, id: &str) -> Self {
        Self {
            key: RecordKey(0),
            project,
            id: id.to_owned(),
            folder: String::new(),
            guard: String::new(),
            placed: 0,
            seen_at: Timestamp::UNIX_EPOCH,
            updated_at: Timestamp::UNIX_EPOCH,
            size: 0,
            text_state: TextState::Wanted,
            text_bytes: 0,
            scans: 0,
            failures: 0,
            attributes: String::new(),
            copy: String::new(),
        }
    }
}

impl From<FileRow> for TreeFile {
    fn from(row: FileRow) -> Self {
        use TextState::*;
        let states = [Wanted, Withheld, Read, TooLarge, PassedOver];
        let text_state = states.into_iter().find(|state| *state as i64 == row.text_state);
        Self {
            key: RecordKey(row.key as u32),
            project: ProjectKey(row.project as u32),
            id: row.id,
            folder: row.folder,
            guard: row.guard,
            placed: row.placed,
            seen_at: time(row.seen_at),
            updated_at: time(row.updated_at),
            size: row.size as u64,
            text_state: text_state.unwrap_or(Unreadable),
            text_bytes: row.text_bytes as u64,
            scans: row.scans as u32,
            failures: row.failures as u32,
            attributes: row.attributes,
            copy: row.copy,
        }
    }
}

/// `rest` is what follows `WHERE`, over files `f`.
pub(super) fn select(rest: &str) -> String {
    format!(
        "SELECT key, project, id, folder, guard, placed, seen_at, updated_at, size, text_state,
                text_bytes, scans, failures, attributes, copy
         FROM files f WHERE {rest}"
    )
}

pub(super) async fn fetch<'c>(
    statement: Statement,
    db: impl sqlx::Executor<'c, Database = sqlx::Any>,
) -> Result<Vec<TreeFile>> {
    Ok(statement.all::<FileRow>(db).await?.into_iter().map(TreeFile::from).collect())
}

impl Tx {
    pub async fn files_by_id(
        &mut self,
        project: ProjectKey,
        ids: &[&str],
    ) -> Result<Vec<TreeFile>> {
        let mut found = Vec::new();
        for ids in ids.chunks(500) {
            let query = select(&format!("project = $1 AND id IN ({})", placeholders(2, ids.len())));
            found.extend(fetch(sql!(query, project).bind_all(ids), self.db()).await?);
        }
        Ok(found)
    }

    pub async fn files_in(&mut self, project: ProjectKey, folder: &str) -> Result<Vec<TreeFile>> {
        fetch(sql!(select("project = $1 AND folder = $2"), project, folder), self.db()).await
    }

    /// Stores a file whose record has been put. Its text gets a fresh start if it has
    /// no `failures`.
    pub async fn put_tree_file(&mut self, file: &TreeFile) -> Result<()> {
        let upsert = "
            INSERT INTO files (key, project, id, folder, guard, placed, seen_at, updated_at, size,
                               text_state, text_bytes, scans, failures, attributes, copy)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15)
            ON CONFLICT (key) DO UPDATE SET folder = $4, guard = $5, placed = $6, seen_at = $7,
                updated_at = $8, size = $9, text_state = $10, text_bytes = $11, scans = $12,
                failures = $13, attributes = $14, copy = $15,
                retry_at = CASE WHEN $13 = 0 THEN 0 ELSE files.retry_at END";
        let statement = sql!(upsert, file.key, file.project, &file.id, &file.folder, &file.guard)
            .bind(file.placed)
            .bind(file.seen_at)
            .bind(file.updated_at)
            .bind(file.size.min(LARGEST_SIZE) as i64)
            .bind(file.text_state as i64)
            .bind(file.text_bytes as i64)
            .bind(file.scans)
            .bind(file.failures)
            .bind(&file.attributes)
            .bind(&file.copy);
        statement.run(self.db()).await.map(drop)
    }
}
