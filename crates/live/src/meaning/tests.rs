//! The worker and the loader are stepped against a real store, so nothing sleeps.

use std::sync::Arc;

use jiff::Timestamp;
use omnisearch_core::{Kind, OrgId, Part, Place, ProjectId, ProjectKey, Record, RecordId, Source};
use omnisearch_search::{Embedder, Vector};
use omnisearch_store::{JobKind, SecretKey, Store, TextHash};
use parking_lot::Mutex;

use super::session::Session;
use super::worker::Worker;
use super::{Failure, Meaning, Readiness, alone, loader, planner};

const MODEL: &str = "first";
const COMMENT: &str = "The pump was replaced on Monday, and the pit has stayed dry.";

/// Notes each text that it is given.
struct Noting {
    name: &'static str,
    texts: Mutex<Vec<String>>,
    /// Runs during the next call.
    meanwhile: Mutex<Option<Box<dyn FnOnce() + Send>>>,
}

impl Embedder for Noting {
    fn knows(&self, _: &str) -> bool {
        true
    }

    fn name(&self) -> &str {
        self.name
    }

    fn embed(&self, text: &str) -> Result<Vector, Failure> {
        self.texts.lock().push(text.to_owned());
        self.meanwhile.lock().take().into_iter().for_each(|act| act());
        match text {
            "fails" => Err("no room".into()),
            "panics" => panic!("as the test asks"),
            _ => Ok(Vector::new(&std::array::from_fn(|at| (at % text.len()) as f32))),
        }
    }
}

struct Site {
    store: Store,
    project: ProjectKey,
    _folder: tempfile::TempDir,
}

struct Server {
    meaning: Meaning,
    session: Arc<Session>,
    worker: Worker,
    embedder: Arc<Noting>,
}

fn record(id: &str, title: &str, day: i64) -> Record {
    let mut record = Record::new(RecordId::new(id), Kind::Document, Source::Native, id, title);
    record.updated_at = Timestamp::from_second(day * 86_400).ok();
    record
}

async fn put(store: &Store, project: ProjectKey, records: &[Record]) {
    let mut tx = store.write().await.unwrap();
    for record in records {
        tx.put_record(project, record).await.unwrap();
    }
    tx.commit().await.unwrap();
}

/// As if every lease, and every wait after a failure, had run out.
async fn let_time_pass(store: &Store) {
    let mut tx = store.write().await.unwrap();
    tx.end_leases(JobKind::Meaning).await.unwrap();
    tx.commit().await.unwrap();
}

impl Site {
    async fn with(records: &[Record]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let key = SecretKey::from_base64(&SecretKey::generate().unwrap()).unwrap();
        let store = Store::open(&Store::sqlite_url(&folder.path().join("db")), key).await.unwrap();
        let mut tx = store.write().await.unwrap();
        let org = tx.put_native_org(&OrgId::new("acme"), "Acme").await.unwrap();
        let (id, made) = (ProjectId::new("yard"), Timestamp::UNIX_EPOCH);
        let project = tx.put_native_project(&org, &id, "Yard", None, made).await.unwrap();
        tx.commit().await.unwrap();
        put(&store, project, records).await;
        Self { store, project, _folder: folder }
    }

    async fn put(&self, record: Record) {
        put(&self.store, self.project, &[record]).await;
    }

    fn server(&self, name: &'static str) -> Server {
        let embedder =
            Arc::new(Noting { name, texts: Mutex::default(), meanwhile: Mutex::default() });
        let meaning = Meaning::new(self.store.clone());
        meaning.use_embedder(embedder.clone());
        let session = meaning.session.borrow().clone().unwrap();
        let worker = Worker::new(self.store.clone(), session.clone());
        Server { meaning, session, worker, embedder }
    }

    async fn has_vector(&self, model: &str, text: &str) -> bool {
        !self.store.vectors(&[TextHash::new(model, text)]).await.unwrap().is_empty()
    }
}

impl Server {
    async fn load(&self) {
        loader::catch_up(&self.meaning.store, &self.session).await.unwrap();
    }

    /// Does all that there is to do, and gives the texts that were embedded since the last time.
    async fn settle(&mut self) -> Vec<String> {
        self.load().await;
        while self.worker.step().await.unwrap() {}
        self.load().await;
        std::mem::take(&mut self.embedder.texts.lock())
    }

    /// With an index that is level.
    async fn backlog(&self) -> super::Backlog {
        let indexed = self.meaning.store.log_head().await.unwrap();
        self.meaning.backlog(Some(indexed)).await.unwrap()
    }

    async fn waiting_and_embedded(&self) -> (u64, u64) {
        let backlog = self.backlog().await;
        assert_eq!(self.meaning.waiting(), backlog.meaning);
        (backlog.meaning, backlog.embedded)
    }
}

#[tokio::test]
async fn the_newest_record_comes_first_whatever_the_order_of_storing() {
    let site =
        Site::with(&[record("a", "new", 9), record("b", "old", 1), record("c", "mid", 5)]).await;
    let mut server = site.server(MODEL);
    server.load().await;
    server.worker.step().await.unwrap();
    site.put(record("d", "newest", 12)).await;
    assert_eq!(server.settle().await, ["new", "newest", "mid", "old"]);
}

#[tokio::test]
async fn the_backlog_is_empty_only_when_all_is_in_memory_and_indexed() {
    let site = Site::with(&[record("a", "leak", 1)]).await;
    let off = Meaning::new(site.store.clone());
    assert!(matches!(off.readiness(), Readiness::Off));
    assert_eq!(off.backlog(None).await.unwrap().meaning, 0);

    let mut server = site.server(MODEL);
    assert!(matches!(server.meaning.readiness(), Readiness::Loading));
    assert!(server.backlog().await.meaning > 0);
    server.settle().await;
    assert!(matches!(server.meaning.readiness(), Readiness::Ready(_)));
    assert_eq!(server.waiting_and_embedded().await, (0, 1));

    site.put(record("b", "crack", 2)).await;
    assert_eq!(server.waiting_and_embedded().await, (1, 1), "written");
    planner::catch_up(&site.store).await.unwrap();
    assert_eq!(server.waiting_and_embedded().await, (1, 1), "planned");
    server.worker.step().await.unwrap();
    assert_eq!(server.waiting_and_embedded().await, (1, 1), "stored");
    server.load().await;
    assert_eq!(server.waiting_and_embedded().await, (0, 2), "loaded");
    let behind = site.store.log_head().await.unwrap() - 1;
    assert_eq!(server.meaning.backlog(Some(behind)).await.unwrap().meaning, 1, "not indexed");
}

#[tokio::test]
async fn a_restart_resumes_and_takes_back_its_leases() {
    let site =
        Site::with(&[record("a", "one", 3), record("b", "two", 2), record("c", "three", 1)]).await;
    let mut first = site.server(MODEL);
    first.load().await;
    first.worker.step().await.unwrap();
    site.store.lease_jobs(JobKind::Meaning, 1).await.unwrap().unwrap();

    let mut second = site.server(MODEL);
    assert_eq!(second.settle().await, ["two", "three"]);
    assert_eq!(second.waiting_and_embedded().await, (0, 3));
}

#[tokio::test]
async fn no_text_is_embedded_twice() {
    let mut leak = record("a", "leak", 1);
    let site = Site::with(&[leak.clone(), record("b", "leak", 2)]).await;
    let mut server = site.server(MODEL);
    assert_eq!(server.settle().await, ["leak"]);

    leak.status = Some("closed".to_owned());
    site.put(leak.clone()).await;
    site.put(record("c", "leak", 3)).await;
    let mut tx = site.store.write().await.unwrap();
    tx.renew_log_id().await.unwrap();
    tx.commit().await.unwrap();
    assert_eq!(server.settle().await, [""; 0]);

    let mut lone = record("d", "crack", 4);
    site.put(lone.clone()).await;
    assert_eq!(server.settle().await, ["crack"]);
    lone.parts.push(Part::new(Place::Comment, COMMENT));
    site.put(lone).await;
    assert_eq!(server.settle().await, [COMMENT]);

    let mut second = site.server(MODEL);
    assert_eq!(second.settle().await, [""; 0]);
    assert_eq!(second.waiting_and_embedded().await, (0, 4));
}

#[tokio::test]
async fn a_record_that_changes_while_it_is_embedded_is_done_again() {
    for is_planned_meanwhile in [false, true] {
        let site = Site::with(&[record("a", "before", 1)]).await;
        let mut server = site.server(MODEL);
        let (store, project, runtime) =
            (site.store.clone(), site.project, tokio::runtime::Handle::current());
        *server.embedder.meanwhile.lock() = Some(Box::new(move || {
            runtime.block_on(put(&store, project, &[record("a", "after", 2)]));
            if is_planned_meanwhile {
                runtime.block_on(planner::catch_up(&store)).unwrap();
            }
        }));
        assert_eq!(server.settle().await, ["before", "after"]);
        assert!(site.has_vector(MODEL, "after").await && !site.has_vector(MODEL, "before").await);
        assert_eq!(server.waiting_and_embedded().await, (0, 1));
    }
}

#[tokio::test]
async fn a_worker_that_lost_its_lease_stores_neither_its_result_nor_its_failure() {
    for text in ["leak", "fails"] {
        let site = Site::with(&[record("a", text, 1)]).await;
        let mut slow = site.server(MODEL);
        slow.load().await;
        let (store, runtime) = (site.store.clone(), tokio::runtime::Handle::current());
        let (sender, taken) = std::sync::mpsc::channel();
        *slow.embedder.meanwhile.lock() = Some(Box::new(move || {
            runtime.block_on(let_time_pass(&store));
            sender.send(runtime.block_on(store.lease_jobs(JobKind::Meaning, 1))).unwrap();
        }));
        assert_eq!(slow.settle().await, [text]);
        assert!(!site.has_vector(MODEL, text).await);
        let others = taken.recv().unwrap().unwrap().unwrap();
        let mut tx = site.store.write().await.unwrap();
        assert_eq!(tx.still_held(&others).await.unwrap(), others.records());
    }
}

#[tokio::test]
async fn a_process_that_only_works_chooses_the_model_only_if_no_server_has() {
    let site = Site::with(&[record("a", "leak", 1)]).await;
    let (working, mut searching) = (site.server("second"), site.server(MODEL));
    assert!(alone::offer_recipe(&site.store, &working.session).await.unwrap());
    assert_eq!(searching.settle().await, ["leak"]);
    assert!(!alone::offer_recipe(&site.store, &working.session).await.unwrap());
    assert_eq!(searching.waiting_and_embedded().await, (0, 1));
}

#[tokio::test]
async fn text_that_has_gone_leaves_no_vector_even_without_a_model() {
    let site = Site::with(&[record("a", "struck", 1), record("b", "removed", 2)]).await;
    let mut server = site.server(MODEL);
    server.settle().await;

    site.put(record("a", "rewritten", 3)).await;
    planner::catch_up(&site.store).await.unwrap();
    assert!(!site.has_vector(MODEL, "struck").await && site.has_vector(MODEL, "removed").await);

    let mut tx = site.store.write().await.unwrap();
    tx.remove_org(&OrgId::new("acme")).await.unwrap();
    tx.commit().await.unwrap();
    planner::catch_up(&site.store).await.unwrap();
    assert!(!site.has_vector(MODEL, "removed").await);
    assert_eq!(server.settle().await, [""; 0]);
    assert_eq!(server.waiting_and_embedded().await, (0, 0));
}

#[tokio::test]
async fn another_model_redoes_all_and_the_old_server_stands_down() {
    let site = Site::with(&[record("a", "leak", 1)]).await;
    let (mut old, mut new) = (site.server(MODEL), site.server("second"));
    old.settle().await;
    new.load().await;
    assert_eq!(new.backlog().await.embedded, 0, "the old vectors are not comparable");
    assert_eq!(old.settle().await, [""; 0]);
    assert_eq!(new.settle().await, ["leak"]);
    assert!(site.has_vector("second", "leak").await && !site.has_vector(MODEL, "leak").await);
    assert!(matches!(old.meaning.readiness(), Readiness::Off));
    assert!(old.backlog().await.is_superseded);
}

#[tokio::test]
async fn a_record_that_always_fails_is_set_aside_until_it_changes() {
    for (text, reason) in [("fails", "no room"), ("panics", "the model panicked")] {
        let site = Site::with(&[record("a", text, 2), record("b", "sound", 1)]).await;
        let mut server = site.server(MODEL);
        assert_eq!(server.settle().await, [text, "sound"]);
        let mut retries = Vec::new();
        for _ in 0..10 {
            let_time_pass(&site.store).await;
            retries.extend(server.settle().await);
        }
        assert_eq!(retries, [text; 4]);
        let backlog = server.backlog().await;
        assert_eq!((backlog.meaning, backlog.set_aside), (0, 1));
        assert_eq!(backlog.why_set_aside.as_deref(), Some(reason));

        site.put(record("a", "mended", 3)).await;
        assert_eq!(server.settle().await, ["mended"]);
        assert_eq!(server.backlog().await.set_aside, 0);
    }
}

#[tokio::test]
async fn a_restore_empties_the_memory_and_embeds_only_what_the_backup_lacks() {
    let site = Site::with(&[record("a", "saved", 1)]).await;
    let mut server = site.server(MODEL);
    server.settle().await;
    site.put(record("b", "waiting", 2)).await;
    let mut backup = Vec::new();
    site.store.back_up(&mut backup).await.unwrap();
    site.put(record("c", "lost", 3)).await;
    server.settle().await;

    site.store.restore(&backup[..]).await.unwrap();
    assert!(server.backlog().await.is_loading);
    assert_eq!(server.settle().await, ["waiting"]);
    assert_eq!(server.waiting_and_embedded().await, (0, 2));
}
