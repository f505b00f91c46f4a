//! The two handles, [`Store`] and [`Tx`], and what every other folder needs to use them.
//!
//! `sql` binds values and reads rows, and `dialect` holds all that differs between SQLite and
//! PostgreSQL. `facts` keeps single named values, and `secret` seals or hashes what must not be
//! stored in the clear. `location` reads a database's URL, and `lead` picks the server that syncs.

pub(crate) mod dialect;
pub(crate) mod facts;
pub(crate) mod lead;
mod location;
pub(crate) mod secret;
pub(crate) mod sql;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use jiff::Timestamp;
use sqlx::any::{AnyPoolOptions, AnyRow};
use sqlx::{Any, AnyConnection, AnyPool, FromRow, Transaction};
use tokio::sync::{Mutex, MutexGuard, OwnedMutexGuard, watch};

use crate::error::{Result, corrupt_part};
use dialect::Dialect;
use secret::{SecretKey, random_hex};
use sql::{Statement, sql, time};

const CONNECTIONS: u32 = 8;
/// SQLite's writer has a large cache, which is given back when writes stop.
const WRITER_IDLE: Duration = Duration::from_secs(5);
const POSTGRES_PATIENCE: Duration = Duration::from_secs(5);
const SQLITE_PATIENCE: Duration = Duration::from_secs(60);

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
    pub(crate) is_new: bool,
    pub(crate) process: Arc<Process>,
    takes_slow_work: bool,
}

/// This process, among the others that share the database.
#[derive(Debug)]
pub(crate) struct Process {
    pub id: String,
    is_leading: AtomicBool,
}

/// The one write transaction. Dropping it rolls it back.
pub struct Tx {
    inner: Transaction<'static, Any>,
    pub(crate) dialect: Dialect,
    pub(crate) key: SecretKey,
    /// The last change-log position drawn here.
    pub(crate) last_change: Option<i64>,
    logged: watch::Sender<i64>,
    /// None for a snapshot.
    _turn: Option<OwnedMutexGuard<()>>,
}

fn connections(dialect: Dialect, writes: bool) -> AnyPoolOptions {
    let is_remote = dialect == Dialect::Postgres;
    AnyPoolOptions::new()
        .test_before_acquire(is_remote)
        .acquire_timeout(if is_remote { POSTGRES_PATIENCE } else { SQLITE_PATIENCE })
        .after_connect(move |connection, _| {
            Box::pin(async move {
                match sqlx::raw_sql(dialect.setup(writes)).execute(connection).await {
                    // The pool would retry until it timed out, and report only the time-out. The
                    // caller's first statement meets the same damage and reports that.
                    Err(error) if corrupt_part(&error).is_some() => Ok(()),
                    outcome => outcome.map(drop),
                }
            })
        })
}

impl Store {
    /// Connects without reading or changing any table.
    pub(crate) async fn connect(url: &str, key: SecretKey) -> Result<Self> {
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
        Ok(Self {
            pool,
            writer,
            dialect,
            key,
            turn: Arc::default(),
            logged: watch::Sender::new(0),
            is_new: false,
            process: Arc::new(Process { id: random_hex::<8>()?, is_leading: false.into() }),
            takes_slow_work: true,
        })
    }

    pub fn is_shared(&self) -> bool {
        self.dialect == Dialect::Postgres
    }

    /// A handle whose users leave reading, OCR and embedding to other servers.
    pub fn without_slow_work(self) -> Self {
        Self { takes_slow_work: false, ..self }
    }

    pub fn takes_slow_work(&self) -> bool {
        self.takes_slow_work
    }

    pub async fn write(&self) -> Result<Tx> {
        let turn = self.turn.clone().lock_owned().await;
        let inner = self.writer.begin_with(self.dialect.begin_write()).await?;
        Ok(self.transaction(inner, Some(turn)))
    }

    /// For several reads of one moment's state. It waits for no writer, and must not write.
    pub(crate) async fn snapshot(&self) -> Result<Tx> {
        Ok(self.transaction(self.pool.begin_with(self.dialect.begin_snapshot()).await?, None))
    }

    fn transaction(
        &self,
        inner: Transaction<'static, Any>,
        turn: Option<OwnedMutexGuard<()>>,
    ) -> Tx {
        let (key, logged) = (self.key.clone(), self.logged.clone());
        Tx { inner, dialect: self.dialect, key, last_change: None, logged, _turn: turn }
    }

    /// Runs a write that adds nothing to any log, and so needs no writer's turn on PostgreSQL.
    pub(crate) async fn run_alone(&self, statement: Statement) -> Result<u64> {
        let _turn = self.turn_unless_shared().await;
        statement.run(&self.writer).await
    }

    /// The same for a write that returns rows.
    pub(crate) async fn all_alone<T: for<'r> FromRow<'r, AnyRow>>(
        &self,
        statement: Statement,
    ) -> Result<Vec<T>> {
        let _turn = self.turn_unless_shared().await;
        statement.all(&self.writer).await
    }

    async fn turn_unless_shared(&self) -> Option<MutexGuard<'_, ()>> {
        if self.is_shared() { None } else { Some(self.turn.lock().await) }
    }

    /// Wakes when this process adds to the change log. Other processes' entries need polling.
    pub fn watch_log(&self) -> watch::Receiver<i64> {
        self.logged.subscribe()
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

    /// By the database's clock, which leases go by.
    pub async fn now(&mut self) -> Result<Timestamp> {
        Ok(time(sql!(format!("SELECT {}", self.dialect.now())).number(self.db()).await?))
    }

    pub(crate) fn db(&mut self) -> &mut AnyConnection {
        &mut self.inner
    }

    pub(crate) async fn counter(&mut self, name: &str) -> Result<i64> {
        sql!("SELECT value FROM counters WHERE name = $1", name).number(self.db()).await
    }

    pub(crate) async fn set_counter(&mut self, name: &str, value: i64) -> Result<()> {
        let update = "UPDATE counters SET value = $2 WHERE name = $1";
        sql!(update, name, value).run(self.db()).await.map(drop)
    }

    /// Raises a counter by one, and gives its new value.
    pub(crate) async fn draw(&mut self, counter: &str) -> Result<i64> {
        sql!("UPDATE counters SET value = value + 1 WHERE name = $1 RETURNING value", counter)
            .number(self.db())
            .await
    }
}
