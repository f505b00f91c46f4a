//! Where a database is, and whether there is one there yet.

use std::path::Path;

use sqlx::postgres::PgConnectOptions;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AnyConnection, Connection};

use super::Store;
use super::dialect::Dialect;
use super::sql::sql;
use crate::error::Result;

impl Store {
    /// The URL of a SQLite file, which is made if it is missing.
    pub fn sqlite_url(path: &Path) -> String {
        let escape = |byte: &u8| match byte {
            b'/' | b'.' | b'-' | b'_' => char::from(*byte).to_string(),
            _ if byte.is_ascii_alphanumeric() => char::from(*byte).to_string(),
            _ => format!("%{byte:02X}"),
        };
        let path: String = path.as_os_str().as_encoded_bytes().iter().map(escape).collect();
        format!("sqlite:{path}?mode=rwc")
    }

    /// The place that `url` names, in words that hold no password.
    pub fn location(url: &str) -> Result<String> {
        Ok(match Dialect::of(url) {
            Dialect::Sqlite => {
                let options: SqliteConnectOptions = url.parse()?;
                std::path::absolute(options.get_filename())?.display().to_string()
            }
            Dialect::Postgres => {
                let options: PgConnectOptions = url.parse()?;
                let name = options.get_database().unwrap_or(options.get_username());
                format!("PostgreSQL at {}:{}/{name}", options.get_host(), options.get_port())
            }
        })
    }

    /// Whether [`Store::open`] would find a database at `url`, and not make one.
    pub async fn exists(url: &str) -> Result<bool> {
        if Dialect::of(url) == Dialect::Sqlite {
            let options: SqliteConnectOptions = url.parse()?;
            return Ok(options.get_filename().try_exists()?);
        }
        sqlx::any::install_default_drivers();
        let mut connection = AnyConnection::connect(url).await?;
        let found = sql!("SELECT COUNT(to_regclass('migrations'))").number(&mut connection).await?;
        connection.close().await?;
        Ok(found > 0)
    }
}
