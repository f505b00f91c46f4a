//! How far an index is behind the change log, and which of its records are out of date.

use std::collections::BTreeSet;

use omnisearch_core::{ProjectKey, RecordKey};
use roaring::RoaringBitmap;

use crate::db::Store;
use crate::db::facts::history_of;
use crate::db::sql::sql;
use crate::error::{Error, Result};

/// The change log's id and newest position, at one moment.
#[derive(Clone, Debug)]
pub struct LogEnd {
    pub(crate) id: String,
    pub(crate) head: i64,
}

impl LogEnd {
    pub fn id(&self) -> &str {
        &self.id
    }

    pub fn head(&self) -> i64 {
        self.head
    }

    /// Whether an index of the log `id` has the same keys and positions as this one. It does after
    /// a reindex, and not after a restore.
    pub fn continues(&self, id: &str) -> bool {
        history_of(&self.id) == history_of(id)
    }
}

/// The records that have changed since an index took them in.
#[derive(Clone, Debug)]
pub struct Outdated {
    highest_key: RecordKey,
    known_through: i64,
    keys: RoaringBitmap,
    /// Where those that still exist are now.
    projects: BTreeSet<ProjectKey>,
}

impl Outdated {
    /// For an index at `position` with no key above `highest_key`. [`Store::find_outdated`] fills it.
    pub fn new(position: i64, highest_key: RecordKey) -> Self {
        Self {
            highest_key,
            known_through: position,
            keys: RoaringBitmap::new(),
            projects: BTreeSet::new(),
        }
    }

    /// Every change up to this position is accounted for.
    pub fn known_through(&self) -> i64 {
        self.known_through
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn contains(&self, key: RecordKey) -> bool {
        self.keys.contains(key.0)
    }

    /// Whether any has a newer version in `project`, as opposed to being deleted or elsewhere.
    pub fn has_edits_in(&self, project: ProjectKey) -> bool {
        self.projects.contains(&project)
    }
}

#[derive(sqlx_macros::FromRow)]
struct ChangedRow {
    change: i64,
    key: i64,
    /// None for a record that has been deleted.
    project: Option<i64>,
}

impl Store {
    /// Every search asks, so it is one read.
    pub async fn log_end(&self) -> Result<LogEnd> {
        let query = "SELECT f.value, c.value FROM facts f, counters c WHERE f.name = 'id' AND c.name = 'change'";
        let (id, head) = sql!(query).first(&self.pool).await?.ok_or(Error::Damaged("id"))?;
        Ok(LogEnd { id, head })
    }

    /// Adds what has changed since `known` was last filled, through `end` at least.
    pub async fn find_outdated(&self, known: &Outdated, end: &LogEnd) -> Result<Outdated> {
        // The log has a record only at its latest change, so stopping at `end` could miss one.
        // `+ 0` keeps the planner on the index of changes.
        let query = "SELECT change, key, CASE WHEN body IS NOT NULL THEN project END AS project
                     FROM records WHERE change > $1 AND key + 0 <= $2";
        let rows: Vec<ChangedRow> =
            sql!(query, known.known_through, known.highest_key).until(&self.pool, |_| true).await?;
        let mut outdated = known.clone();
        outdated.known_through = known.known_through.max(end.head);
        for ChangedRow { change, key, project } in rows {
            outdated.known_through = outdated.known_through.max(change);
            outdated.keys.insert(key as u32);
            outdated.projects.extend(project.map(|project| ProjectKey(project as u32)));
        }
        Ok(outdated)
    }
}
