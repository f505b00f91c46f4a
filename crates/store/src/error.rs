//! What can go wrong, and which of those a failure of the database is.

use std::error::Error as _;

const PROJECT_IS_GONE: &str = "the project was removed while this was being stored";
// These complete "the database holds a damaged …".
const CORRUPT_PAGE: &str = "page of a table or an index";
const CORRUPT_HEADER: &str = "header, or the file is not a SQLite database";

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the database failed: {0}")]
    Database(String),
    #[error(
        "the database has format {found}, and this version of omnisearch reads up to {known}; \
         it was left untouched. Run the newer omnisearch that wrote it"
    )]
    TooNew { found: i64, known: i64 },
    #[error("the disk is full; nothing of this write was stored")]
    Full,
    #[error("it is not a whole omnisearch backup")]
    BadBackup,
    #[error("the database holds a damaged {0}")]
    Damaged(&'static str),
    #[error("a stored secret cannot be read with this OMNISEARCH_SECRET_KEY")]
    WrongKey,
    #[error("a file could not be read or written: {0}")]
    File(#[from] std::io::Error),
    #[error("the system gave no random numbers")]
    NoRandomness,
}

impl Error {
    pub(crate) fn project_is_gone() -> Self {
        Self::Database(PROJECT_IS_GONE.to_owned())
    }

    /// Whether a write failed because its project was removed after it began.
    pub fn is_for_a_removed_project(&self) -> bool {
        matches!(self, Self::Database(cause) if cause == PROJECT_IS_GONE)
    }

    /// Whether the database's own storage is damaged. Other damage is confined to one value, which
    /// a caller may be able to skip.
    pub(crate) fn is_corruption(&self) -> bool {
        matches!(self, Self::Damaged(CORRUPT_PAGE | CORRUPT_HEADER))
    }
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        let cause = describe(&error);
        if let Some(part) = corrupt_part(&error) {
            // `Damaged` has no room for the database's own words.
            tracing::error!(cause, "the database is corrupt");
            return Self::Damaged(part);
        }
        match code(&error).as_deref() {
            // SQLITE_FULL, SQLITE_IOERR_SHMSIZE, and PostgreSQL's disk_full.
            Some("13" | "4874" | "53100") => Self::Full,
            // PostgreSQL's invalid_password. Its own message may be in any language.
            Some("28P01") => Self::Database(format!("its password was refused: {cause}")),
            _ => Self::Database(cause),
        }
    }
}

/// What is damaged, if the database says that its storage is.
pub(crate) fn corrupt_part(error: &sqlx::Error) -> Option<&'static str> {
    match code(error)?.as_str() {
        // SQLITE_CORRUPT and its extended codes, and PostgreSQL's data_corrupted and index_corrupted.
        "11" | "267" | "523" | "779" | "XX001" | "XX002" => Some(CORRUPT_PAGE),
        // SQLITE_NOTADB.
        "26" => Some(CORRUPT_HEADER),
        _ => None,
    }
}

fn code(error: &sqlx::Error) -> Option<String> {
    Some(error.as_database_error()?.code()?.into_owned())
}

/// The error with each of its sources, since [`Error::Database`] can hold only text.
fn describe(error: &sqlx::Error) -> String {
    let mut text = error.to_string();
    for source in std::iter::successors(error.source(), |&source| source.source()) {
        let source = source.to_string();
        if !text.contains(&source) {
            text = format!("{text}: {source}");
        }
    }
    text
}
