//! An empty database for a Rust test: SQLite, or PostgreSQL when `tests/on-postgres.js` runs it.

use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

use omnisearch_store::Store;
use sqlx::{AssertSqlSafe, Connection, PgConnection};

pub(crate) async fn empty_database(folder: &Path) -> String {
    static MADE: AtomicU32 = AtomicU32::new(0);
    let Ok(url) = std::env::var("TEST_POSTGRES_URL") else {
        return Store::sqlite_url(&folder.join("db"));
    };
    let name = format!("test_{}_{}", std::process::id(), MADE.fetch_add(1, Ordering::Relaxed));
    let mut server = PgConnection::connect(&url).await.unwrap();
    let create = AssertSqlSafe(format!("CREATE DATABASE {name}"));
    sqlx::raw_sql(create).execute(&mut server).await.unwrap();
    format!("{}/{name}", url.rsplit_once('/').unwrap().0)
}
