use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use sqlx::any::AnyPoolOptions;
use sqlx::{Any, AnyConnection, AnyPool, Transaction};
use tokio::sync::{Mutex, OwnedMutexGuard, watch};

use crate::dialect::Dialect;
use crate::secret::random_hex;
use crate::sql::sql;
use crate::{Error, Result, SecretKey, migrations};

const CONNECTIONS: u32 = 8;
/// SQLite's writer has a large cache, which is given back when writes stop.
const WRITER_IDLE: Duration = Duration::from_secs(5);
const POSTGRES_PATIENCE: Duration = Duration::from_secs(5);

/// A handle on the database. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Store {
    pub(crate) pool: AnyPool,
    /// In SQLite one connection, because a write by another would empty its cache.
    writer: AnyPool,
    pub(crate) dialect: Dialect,
    pub(crate) key: SecretKey,
    /// Writers in this process queue here, which is fairer and quicker than SQLite's polling.
    turn: Arc<Mutex<()>>,
    logged: watch::Sender<i64>,
    is_new: bool,
}

/// The one write transaction. Dropping it rolls it back.
pub struct Tx {
    inner: Transaction<'static, Any>,
    pub(crate) dialect: Dialect,
    pub(crate) key: SecretKey,
    /// The last change-log position drawn here.
    pub(crate) last_change: Option<i64>,
    logged: watch::Sender<i64>,
    _turn: OwnedMutexGuard<()>,
}

fn connections(dialect: Dialect, writes: bool) -> AnyPoolOptions {
    let is_remote = dialect == Dialect::Postgres;
    AnyPoolOptions::new()
        .test_before_acquire(is_remote)
        .acquire_timeout(if is_remote { POSTGRES_PATIENCE } else { POSTGRES_PATIENCE * 12 })
        .after_connect(move |connection, _| {
            Box::pin(async move {
                sqlx::raw_sql(dialect.setup(writes)).execute(connection).await.map(drop)
            })
        })
}

/// The part of a log's id that a reindex keeps.
pub(crate) fn history_of(log_id: &str) -> &str {
    log_id.split_once('.').map_or(log_id, |(history, _)| history)
}

impl Store {
    /// Opens the database at `url` and brings its format up to date.
    pub async fn open(url: &str, key: SecretKey) -> Result<Self> {
        sqlx::any::install_default_drivers();
        let dialect = Dialect::of(url);
        let pool = connections(dialect, false).max_connections(CONNECTIONS).connect(url).await?;
        let writer = match dialect {
            Dialect::Sqlite => connections(dialect, true)
                .max_connections(1)
                .idle_timeout(WRITER_IDLE)
                .connect_lazy(url)?,
            Dialect::Postgres => pool.clone(),
        };
        let (turn, logged) = (Arc::default(), watch::Sender::new(0));
        let mut store = Self { pool, writer, dialect, key, turn, logged, is_new: false };
        if !migrations::refuse_newer(&store).await? {
            if dialect == Dialect::Sqlite {
                sqlx::raw_sql("PRAGMA journal_mode = WAL").execute(&store.pool).await?;
            }
            let mut tx = store.write().await?;
            migrations::apply_up_to(&mut tx, dialect, migrations::KNOWN).await?;
            let name_it =
                "INSERT INTO facts (name, value) VALUES ('id', $1) ON CONFLICT DO NOTHING";
            store.is_new = sql!(name_it, random_hex::<16>()?).run(tx.db()).await? > 0;
            tx.commit().await?;
        }
        Ok(store)
    }

    /// Whether opening it made it.
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    pub fn is_shared(&self) -> bool {
        self.dialect == Dialect::Postgres
    }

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

    pub async fn write(&self) -> Result<Tx> {
        let turn = self.turn.clone().lock_owned().await;
        let inner = self.writer.begin_with(self.dialect.begin_write()).await?;
        let (key, logged) = (self.key.clone(), self.logged.clone());
        Ok(Tx { inner, dialect: self.dialect, key, last_change: None, logged, _turn: turn })
    }

    /// Wakes when this process adds to the change log. Other processes' entries need polling.
    pub fn watch_log(&self) -> watch::Receiver<i64> {
        self.logged.subscribe()
    }

    /// Tells this database from any other, so that an index is never paired with the wrong one.
    pub async fn id(&self) -> Result<String> {
        self.fact("id").await?.ok_or(Error::Damaged("id"))
    }

    pub async fn fact(&self, name: &str) -> Result<Option<String>> {
        let row = sql!("SELECT value FROM facts WHERE name = $1", name).first(&self.pool).await?;
        Ok(row.map(|(value,)| value))
    }

    pub fn secret_key(&self) -> &SecretKey {
        &self.key
    }

    pub async fn close(&self) {
        self.writer.close().await;
        self.pool.close().await;
    }
}

impl Tx {
    pub async fn commit(mut self) -> Result<()> {
        if let Some(change) = self.last_change {
            sql!("UPDATE counters SET value = $1 WHERE name = 'change'", change)
                .run(self.db())
                .await?;
        }
        self.inner.commit().await?;
        if let Some(change) = self.last_change {
            self.logged.send_replace(change);
        }
        Ok(())
    }

    /// Makes every index of this database rebuild itself, and lets it answer meanwhile.
    pub async fn renew_log_id(&mut self) -> Result<()> {
        let query = "SELECT value FROM facts WHERE name = 'id'";
        let (old,): (String,) = sql!(query).first(self.db()).await?.ok_or(Error::Damaged("id"))?;
        self.set_fact("id", &format!("{}.{}", history_of(&old), random_hex::<16>()?)).await
    }

    /// Makes every index of this database rebuild itself before it answers again.
    pub(crate) async fn begin_history(&mut self) -> Result<()> {
        self.set_fact("id", &random_hex::<16>()?).await
    }

    pub async fn set_fact(&mut self, name: &str, value: &str) -> Result<()> {
        let upsert =
            "INSERT INTO facts VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2";
        sql!(upsert, name, value).run(self.db()).await.map(drop)
    }

    pub(crate) fn db(&mut self) -> &mut AnyConnection {
        &mut self.inner
    }

    pub(crate) async fn draw(&mut self, counter: &str) -> Result<i64> {
        sql!("UPDATE counters SET value = value + 1 WHERE name = $1 RETURNING value", counter)
            .number(self.db())
            .await
    }
}
