//! Records and the change log.

use omnisearch_store::Put;

use crate::*;

#[tokio::test]
async fn a_record_is_in_the_log_once_at_its_latest_change() {
    let fixture = Fixture::new().await;
    let (store, project) = (&fixture.store, fixture.project("yard").await);
    let start = store.log_head().await.unwrap();
    let mut tx = store.write().await.unwrap();
    let batch = [("a", "one"), ("b", "two"), ("c", "three"), ("b", "two"), ("a", "uno")];
    let puts =
        tx.put_records(&batch.map(|(id, title)| (project, record(id, title)))).await.unwrap();
    let outcomes: Vec<_> = puts.iter().map(|(_, put)| *put).collect();
    assert_eq!(outcomes, [Put::Added, Put::Added, Put::Added, Put::Unchanged, Put::Changed]);
    tx.delete_record(puts[1].0).await.unwrap();
    tx.commit().await.unwrap();
    assert_eq!(titles_after(store, start).await, ["uno", "three", "-"]);

    put(store, project, "a", "uno").await;
    put(store, project, "b", "back").await;
    assert_eq!(titles_after(store, start).await, ["uno", "three", "back"]);
    assert_eq!(store.record(&RecordId::new("b")).await.unwrap().unwrap().0, puts[1].0);
}

#[tokio::test]
async fn any_text_comes_back_as_it_was() {
    let fixture = Fixture::new().await;
    let (store, project) = (&fixture.store, fixture.project("yard").await);
    let start = store.log_head().await.unwrap();
    let titles = Vec::from_iter((0..250).map(|n| format!("{n} ? $1 '; -- \0 \\u0000 混凝土 🚧")));
    let records = Vec::from_iter(titles.iter().map(|title| (project, record(title, title))));
    let mut tx = store.write().await.unwrap();
    tx.put_records(&records).await.unwrap();
    tx.commit().await.unwrap();
    assert_eq!(titles_after(store, start).await, titles);
}

#[tokio::test]
async fn a_dropped_transaction_leaves_nothing() {
    let fixture = Fixture::new().await;
    let (store, project) = (&fixture.store, fixture.project("yard").await);
    let start = store.log_head().await.unwrap();
    store.write().await.unwrap().put_record(project, &record("a", "lost")).await.unwrap();
    put(store, project, "b", "kept").await;
    assert_eq!(titles_after(store, start).await, ["kept"]);
    assert_eq!(store.log_head().await.unwrap(), start + 1);
}

#[tokio::test]
async fn a_follower_skips_nothing_while_several_processes_write() {
    let fixture = Fixture::new().await;
    let project = fixture.project("yard").await;
    let mut position = fixture.store.log_head().await.unwrap();
    let mut writers = Vec::new();
    for writer in 0..3 {
        let store = fixture.again().await.unwrap();
        writers.push(tokio::spawn(async move {
            for n in 0..20 {
                put(&store, project, &format!("{writer}-{n}"), "any").await;
            }
        }));
    }
    let (mut seen, mut is_last_look) = (0, false);
    while !is_last_look {
        is_last_look = writers.iter().all(|writer| writer.is_finished());
        for (next, _) in fixture.store.changes_after(position, 1000).await.unwrap() {
            assert_eq!(next, position + 1);
            (position, seen) = (next, seen + 1);
        }
    }
    assert_eq!(seen, 60);
}
