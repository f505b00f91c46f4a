//! All that differs between the two databases.

use super::sql::placeholders;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Sqlite,
    Postgres,
}

impl Dialect {
    pub(crate) fn of(url: &str) -> Self {
        if url.starts_with("postgres") { Self::Postgres } else { Self::Sqlite }
    }

    /// Run on each new connection.
    pub(crate) fn setup(self, writes: bool) -> &'static str {
        match self {
            // Ids are hashes, so a batch touches pages all over their index. With the default cache
            // and checkpoints, each of those is read and written many times.
            Self::Sqlite if writes => {
                "PRAGMA busy_timeout = 60000; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA journal_size_limit = 67108864; \
                 PRAGMA temp_store = MEMORY; PRAGMA cache_size = -49152; PRAGMA wal_autocheckpoint = 40000"
            }
            Self::Sqlite => "PRAGMA busy_timeout = 60000; PRAGMA cache_size = -512",
            // A server that freezes or drops off the network must not keep its locks. The planner
            // overrates a small table that has no statistics yet, and would then compile a statement
            // of sync's schedule to machine code each time, which takes far longer than running it.
            Self::Postgres => {
                "SET idle_in_transaction_session_timeout = '60s'; SET client_min_messages = error; SET jit = off"
            }
        }
    }

    /// Writers take turns in both, so change-log positions commit in order and none is skipped.
    pub(crate) fn begin_write(self) -> &'static str {
        match self {
            Self::Sqlite => "BEGIN IMMEDIATE",
            Self::Postgres => "BEGIN; SELECT 1 FROM pg_advisory_xact_lock(1869442665, 1)",
        }
    }

    /// The database's own time, in microseconds.
    pub(crate) fn now(self) -> &'static str {
        match self {
            Self::Sqlite => "CAST(unixepoch('subsec') * 1000000 AS INTEGER)",
            Self::Postgres => "CAST(EXTRACT(EPOCH FROM statement_timestamp()) * 1000000 AS BIGINT)",
        }
    }

    /// Ends a query whose rows no one else may change meanwhile. SQLite has only one writer.
    pub(crate) fn lock_rows(self) -> &'static str {
        match self {
            Self::Sqlite => "",
            Self::Postgres => "FOR UPDATE",
        }
    }

    /// The same, but it passes over the rows that someone else has locked.
    pub(crate) fn skip_locked(self) -> &'static str {
        match self {
            Self::Sqlite => "",
            Self::Postgres => "FOR UPDATE SKIP LOCKED",
        }
    }

    /// `(…), (…)` for a statement that has no other values. SQLite takes quadratic time to bind
    /// numbered ones.
    pub(crate) fn rows(self, rows: usize, columns: usize) -> String {
        let row = |at| match self {
            Self::Sqlite => format!("({})", vec!["?"; columns].join(", ")),
            Self::Postgres => format!("({})", placeholders(1 + columns * at, columns)),
        };
        (0..rows).map(row).collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn begin_snapshot(self) -> &'static str {
        match self {
            Self::Sqlite => "BEGIN",
            Self::Postgres => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
        }
    }

    /// Migrations are written with SQLite's types.
    pub(crate) fn migration(self, script: &str) -> String {
        match self {
            Self::Sqlite => script.to_owned(),
            Self::Postgres => script.replace(" INTEGER", " BIGINT").replace(" BLOB", " BYTEA"),
        }
    }
}
