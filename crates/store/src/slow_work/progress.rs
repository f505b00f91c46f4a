//! How far embedding has come, and under which recipe.

use sqlx::{Any, Executor};

use super::jobs::JobKind;
use crate::db::facts::history_of;
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

const RECIPE: &str = "embedding_recipe";

/// What decides a record's vectors, apart from the record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recipe {
    model: String,
    /// Of the way in which a record is cut into passages.
    version: u32,
}

impl Recipe {
    pub fn new(model: &str, version: u32) -> Self {
        Self { model: model.to_owned(), version }
    }

    pub fn model(&self) -> &str {
        &self.model
    }

    fn stored(&self) -> String {
        format!("{} {}", self.version, self.model)
    }

    fn from_stored(text: &str) -> Option<Self> {
        let (version, model) = text.split_once(' ')?;
        Some(Self::new(model, version.parse().ok()?))
    }
}

/// The state of embedding at one moment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EmbeddingProgress {
    /// None until a server has had a model.
    pub recipe: Option<Recipe>,
    /// The change log's newest position.
    pub changed: i64,
    /// The changes up to this position have been turned into jobs.
    pub planned: i64,
    /// Embeddings up to this position were made under another recipe.
    pub floor: i64,
    /// The newest embedding's position.
    pub embedded: i64,
    /// Jobs, without those that are set aside.
    pub waiting: u64,
    pub set_aside: u64,
    /// How many records have ever been stored.
    pub records: u64,
    history: String,
}

impl EmbeddingProgress {
    /// False after a restore, or if the database has otherwise gone back in time.
    pub fn has_history_of(&self, earlier: &Self) -> bool {
        self.history == earlier.history && self.embedded >= earlier.embedded
    }

    /// Whether what was worked out at `earlier` still applies.
    pub fn continues(&self, earlier: &Self) -> bool {
        self.has_history_of(earlier) && self.floor == earlier.floor
    }
}

#[derive(sqlx_macros::FromRow)]
struct ProgressRow {
    id: String,
    recipe: String,
    changed: i64,
    planned: i64,
    floor: i64,
    embedded: i64,
    jobs: i64,
    set_aside: i64,
    records: i64,
}

async fn progress<'c>(db: impl Executor<'c, Database = Any>) -> Result<EmbeddingProgress> {
    let query = "SELECT value AS id,
            COALESCE((SELECT value FROM facts WHERE name = $1), '') AS recipe,
            (SELECT value FROM counters WHERE name = 'change') AS changed,
            (SELECT value FROM counters WHERE name = 'embedding_planned') AS planned,
            (SELECT value FROM counters WHERE name = 'embedding_floor') AS floor,
            (SELECT value FROM counters WHERE name = 'embedding') AS embedded,
            COALESCE((SELECT value FROM counters WHERE name = $2), 0) AS jobs,
            (SELECT COUNT(*) FROM jobs
             WHERE kind = $3 AND attempts > 0 AND set_aside IS NOT NULL) AS set_aside,
            (SELECT value FROM counters WHERE name = 'record') AS records
        FROM facts WHERE name = 'id'";
    let kind = JobKind::Meaning;
    let row = sql!(query, RECIPE, kind.counter(), kind.name()).first(db).await?;
    let row: ProgressRow = row.ok_or(Error::Damaged("id"))?;
    Ok(EmbeddingProgress {
        recipe: Recipe::from_stored(&row.recipe),
        changed: row.changed,
        planned: row.planned,
        floor: row.floor,
        embedded: row.embedded,
        waiting: (row.jobs - row.set_aside).max(0) as u64,
        set_aside: row.set_aside as u64,
        records: row.records as u64,
        history: history_of(&row.id).to_owned(),
    })
}

impl Store {
    /// One read, whose cost does not grow with the backlog.
    pub async fn embedding_progress(&self) -> Result<EmbeddingProgress> {
        progress(&self.pool).await
    }
}

impl Tx {
    pub(crate) async fn embedding_progress(&mut self) -> Result<EmbeddingProgress> {
        progress(self.db()).await
    }

    /// If it is not the present one, every record is planned again. That is also when the old
    /// vectors go, so this transaction stays short.
    pub async fn adopt_recipe(&mut self, recipe: &Recipe) -> Result<()> {
        if self.fact(RECIPE).await? == Some(recipe.stored()) {
            return Ok(());
        }
        self.set_fact(RECIPE, &recipe.stored()).await?;
        let floor = self.draw("embedding").await?;
        self.set_counter("embedding_floor", floor).await?;
        self.set_counter("embedding_planned", 0).await
    }
}
