//! The store through its public API. `tests/run` runs this, and sync's suite, on both databases.

mod access;
mod backup;
mod credentials;
#[path = "../../../../tests/support/database.rs"]
mod database;
mod failures;
mod finding;
mod lag;
mod leases;
mod log;
mod removal;
mod sign_ins;
mod slow_work;

use jiff::Timestamp;
use omnisearch_core::{Change, Kind, OrgId, ProjectId, ProjectKey, Record, RecordId, Source};
use omnisearch_store::{SecretKey, Store};

struct Fixture {
    store: Store,
    url: String,
    _folder: tempfile::TempDir,
}

impl Fixture {
    async fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let url = database::empty_database(folder.path()).await;
        let key = SecretKey::from_base64(&SecretKey::generate().unwrap()).unwrap();
        Self { store: Store::open(&url, key).await.unwrap(), url, _folder: folder }
    }

    /// The same database, as another process has it.
    async fn again(&self) -> omnisearch_store::Result<Store> {
        Store::open(&self.url, self.store.secret_key().clone()).await
    }

    async fn project(&self, id: &str) -> ProjectKey {
        let mut tx = self.store.write().await.unwrap();
        let org = tx.put_native_org(&OrgId::new("acme"), "Acme").await.unwrap();
        let key = tx.put_native_project(&org, &ProjectId::new(id), id, None, at(0)).await.unwrap();
        tx.commit().await.unwrap();
        key
    }

    /// Runs SQL behind the store's back, and gives the first number of its answer.
    async fn peek(&self, query: &'static str) -> i64 {
        use sqlx::Connection;
        let mut db = sqlx::AnyConnection::connect(&self.url).await.unwrap();
        sqlx::query_scalar(query).fetch_all(&mut db).await.unwrap()[0]
    }
}

fn at(second: i64) -> Timestamp {
    Timestamp::from_second(1_800_000_000 + second).unwrap()
}

fn record(id: &str, title: &str) -> Record {
    Record::new(RecordId::new(id), Kind::Document, Source::Native, id, title)
}

async fn put(store: &Store, project: ProjectKey, id: &str, title: &str) {
    let mut tx = store.write().await.unwrap();
    tx.put_record(project, &record(id, title)).await.unwrap();
    tx.commit().await.unwrap();
}

/// The title of each change after `position`. A deletion is `-`.
async fn titles_after(store: &Store, position: i64) -> Vec<String> {
    let title = |(_, change)| match change {
        Change::Put { record, .. } => record.title,
        Change::Delete { .. } => "-".to_owned(),
    };
    store.changes_after(position, 1000).await.unwrap().into_iter().map(title).collect()
}
