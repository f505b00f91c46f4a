//! Jobs, and the vectors that embedding stores.

use std::time::Duration;

use omnisearch_core::RecordKey;
use omnisearch_store::{FinishedEmbedding, JobKind, LogEntry, Recipe, TextHash, WantedEmbedding};

use crate::*;

const KIND: JobKind = JobKind::Meaning;
const LEASE: Duration = Duration::from_secs(30);
const VECTORS: &str = "SELECT COUNT(*) FROM vectors";

/// Here each word of a title is a passage, its bytes are its vector, and a longer title is newer.
fn words(entry: LogEntry) -> Vec<(TextHash, Vec<u8>)> {
    match entry.parse() {
        Change::Put { record, .. } if record.kind == Kind::Document => record
            .title
            .split(' ')
            .map(|word| (TextHash::new("model", word), word.into()))
            .collect(),
        _ => Vec::new(),
    }
}

pub(crate) async fn with_titles(titles: &[&str]) -> (Fixture, ProjectKey) {
    let fixture = Fixture::new().await;
    let project = fixture.project("yard").await;
    for (id, title) in ('a'..).zip(titles) {
        put(&fixture.store, project, &id.to_string(), title).await;
    }
    adopt(&fixture.store, 1).await;
    (fixture, project)
}

async fn adopt(store: &Store, version: u32) {
    let mut tx = store.write().await.unwrap();
    tx.adopt_recipe(&Recipe::new("model", version)).await.unwrap();
    tx.commit().await.unwrap();
    plan(store).await;
}

pub(crate) async fn plan(store: &Store) {
    let from = store.embedding_progress().await.unwrap();
    let wanted = |entry: LogEntry| {
        let (key, words) = (entry.key(), words(entry));
        let hashes = words.iter().map(|(hash, _)| *hash).collect();
        WantedEmbedding::new(key, words.len() as i64, vec![1], hashes)
    };
    let entries = store.log_after(from.planned, 1000).await.unwrap();
    let wanted = Vec::from_iter(entries.into_iter().map(wanted));
    let mut tx = store.write().await.unwrap();
    assert!(tx.plan_embeddings(&from, from.changed, &wanted).await.unwrap());
    tx.commit().await.unwrap();
}

async fn take(store: &Store, most: u32, second: i64) -> Vec<RecordKey> {
    let mut tx = store.write().await.unwrap();
    let taken = tx.take_jobs(KIND, most, at(second), LEASE).await.unwrap();
    tx.commit().await.unwrap();
    taken
}

/// Does every free job. `meanwhile` runs between reading the records and storing the results.
async fn work_while(store: &Store, meanwhile: impl Future<Output = ()>) {
    let begun = store.embedding_progress().await.unwrap();
    let entries = store.log_entries_of(&take(store, 100, 0).await).await.unwrap();
    let finished = |entry: LogEntry| {
        FinishedEmbedding::new(entry.key(), entry.position(), vec![1], words(entry))
    };
    let results = Vec::from_iter(entries.into_iter().map(finished));
    meanwhile.await;
    let mut tx = store.write().await.unwrap();
    tx.finish_embeddings(&begun, &results).await.unwrap();
    tx.commit().await.unwrap();
}

async fn work(store: &Store) {
    work_while(store, async {}).await;
}

/// Each record's vectors, read as words, in alphabetical order.
async fn embedded_after(store: &Store, position: i64) -> Vec<String> {
    let embeddings = store.embeddings_after(position, 1000).await.unwrap();
    let text = |vectors: Vec<Vec<u8>>| String::from_utf8(vectors.join(&b' ')).unwrap();
    let mut texts = Vec::from_iter(embeddings.into_iter().map(|each| text(each.vectors)));
    texts.sort();
    texts
}

async fn counts(store: &Store) -> (u64, u64) {
    let progress = store.embedding_progress().await.unwrap();
    (progress.waiting, progress.set_aside)
}

pub(crate) async fn key(store: &Store, id: &str) -> RecordKey {
    store.record(&RecordId::new(id)).await.unwrap().unwrap().0
}

#[tokio::test]
async fn servers_take_different_jobs_by_priority_until_a_lease_runs_out() {
    let (fixture, _) = with_titles(&["one two", "one two three", "one"]).await;
    let (first, second) = (&fixture.store, &fixture.again().await.unwrap());
    let [a, b, c] = [key(first, "a").await, key(first, "b").await, key(first, "c").await];
    assert_eq!(take(first, 2, 0).await, [b, a]);
    assert_eq!(take(second, 2, 10).await, [c]);
    assert!(!second.has_free_job(KIND, at(29)).await.unwrap());
    assert_eq!(counts(second).await, (3, 0));

    assert_eq!(take(second, 2, 30).await, [b], "one that was tried comes alone");
    let mut tx = second.write().await.unwrap();
    tx.give_back_jobs(KIND, &[a, c]).await.unwrap();
    tx.commit().await.unwrap();
    assert_eq!(take(first, 2, 30).await, [a, c]);
}

#[tokio::test]
async fn a_job_that_never_finishes_or_always_fails_is_set_aside() {
    for reason in [None, Some("no room")] {
        let (Fixture { store, _folder, .. }, project) = with_titles(&["leak"]).await;
        let mut attempts = 0;
        for second in (0..600).step_by(60) {
            for record in take(&store, 1, second).await {
                attempts += 1;
                let Some(reason) = reason else { continue };
                let mut tx = store.write().await.unwrap();
                tx.fail_job(KIND, record, reason, at(second)).await.unwrap();
                tx.commit().await.unwrap();
                assert!(!store.has_free_job(KIND, at(second + 1)).await.unwrap());
            }
        }
        assert_eq!((attempts, counts(&store).await), (5, (0, 1)));
        let why = store.why_set_aside(KIND).await.unwrap().unwrap();
        assert!(why.contains(reason.unwrap_or("stopped")), "{why}");

        put(&store, project, "a", "crack").await;
        plan(&store).await;
        assert_eq!(counts(&store).await, (1, 0));
    }
}

#[tokio::test]
async fn a_vector_is_stored_once_and_goes_with_its_last_user() {
    let (fixture, project) = with_titles(&["pit leak pump", "roof leak leak"]).await;
    let store = &fixture.store;
    work(store).await;
    assert_eq!(embedded_after(store, 0).await, ["pit leak pump", "roof leak leak"]);
    assert_eq!((fixture.peek(VECTORS).await, counts(store).await), (4, (0, 0)));

    put(store, project, "a", "pit crack pump").await;
    put(store, project, "b", "wall").await;
    plan(store).await;
    assert_eq!(fixture.peek(VECTORS).await, 2, "only pit and pump are still wanted");
    assert_eq!(embedded_after(store, 0).await, ["", "pit"], "no vector takes another's place");
    work(store).await;
    assert_eq!(embedded_after(store, 0).await, ["pit crack pump", "wall"]);

    let before = store.embedding_progress().await.unwrap().embedded;
    put(store, project, "c", "never begun").await;
    plan(store).await;
    let mut tx = store.write().await.unwrap();
    tx.remove_project(&OrgId::new("acme"), &ProjectId::new("yard")).await.unwrap();
    tx.commit().await.unwrap();
    plan(store).await;
    assert_eq!(embedded_after(store, before).await, ["", ""], "followers hear of it");
    assert_eq!((fixture.peek(VECTORS).await, counts(store).await), (0, (0, 0)));
}

#[tokio::test]
async fn a_result_that_planning_has_overtaken_is_dropped() {
    let (fixture, project) = with_titles(&["before"]).await;
    let store = &fixture.store;
    work_while(store, async {
        put(store, project, "a", "after").await;
        plan(store).await;
    })
    .await;
    work_while(store, adopt(store, 2)).await;
    assert_eq!((fixture.peek(VECTORS).await, counts(store).await), (0, (1, 0)));
    work(store).await;
    assert_eq!(embedded_after(store, 0).await, ["after"]);
}

#[tokio::test]
async fn only_one_server_plans_each_change() {
    let (Fixture { store, _folder, .. }, project) = with_titles(&[]).await;
    put(&store, project, "a", "leak").await;
    let from = store.embedding_progress().await.unwrap();
    plan(&store).await;
    let mut tx = store.write().await.unwrap();
    assert!(!tx.plan_embeddings(&from, from.changed, &[]).await.unwrap());
}

#[tokio::test]
async fn another_version_redoes_every_record_with_the_vectors_that_still_fit() {
    let (fixture, _) = with_titles(&["pit leak"]).await;
    let store = &fixture.store;
    work(store).await;
    adopt(store, 1).await;
    assert_eq!(counts(store).await, (0, 0));

    adopt(store, 2).await;
    let floor = store.embedding_progress().await.unwrap().floor;
    assert_eq!((counts(store).await, embedded_after(store, floor).await.len()), ((1, 0), 0));
    let known = store.vectors(&["pit", "roof"].map(|word| TextHash::new("model", word))).await;
    assert_eq!(Vec::from_iter(known.unwrap().into_values()), [b"pit"]);
    work(store).await;
    assert_eq!(embedded_after(store, floor).await, ["pit leak"]);
}

#[tokio::test]
async fn a_backup_has_the_vectors_and_the_jobs() {
    let (from, project) = with_titles(&["pit leak", "gone"]).await;
    work(&from.store).await;
    put(&from.store, project, "c", "waiting").await;
    let gone = key(&from.store, "b").await;
    let mut tx = from.store.write().await.unwrap();
    tx.delete_record(gone).await.unwrap();
    tx.commit().await.unwrap();
    plan(&from.store).await;
    let (mut backup, to) = (Vec::new(), Fixture::new().await);
    from.store.back_up(&mut backup).await.unwrap();
    to.store.restore(&backup[..]).await.unwrap();

    let restored = to.again().await.unwrap();
    assert_eq!(counts(&restored).await, (1, 0));
    work(&restored).await;
    assert_eq!(embedded_after(&restored, 0).await, ["", "pit leak", "waiting"]);
}
