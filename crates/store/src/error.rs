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

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        // SQLITE_FULL, SQLITE_IOERR_SHMSIZE, and PostgreSQL's disk_full.
        match error.as_database_error().and_then(|error| error.code()).as_deref() {
            Some("13" | "4874" | "53100") => Self::Full,
            _ => Self::Database(error.to_string()),
        }
    }
}
