//! The index keeps its place in the log, and starts again when it cannot be trusted.

use omnisearch_core::{Change, Kind, ProjectKey, Record, RecordId, RecordKey, Source};
use omnisearch_search::Index;

use crate::corpus::*;

#[test]
fn a_deletion_shows_at_the_next_commit() {
    let corpus = Corpus::new([doc("a", "Leak"), doc("b", "Leak")]);
    corpus.index.apply([Change::Delete { key: RecordKey(0) }]).unwrap();
    corpus.check(&[(&["leak"], &["b", "a"])]);
    corpus.index.commit(3).unwrap();
    corpus.check(&[(&["leak"], &["b"])]);
}

#[test]
fn another_analyzer_or_another_log_means_a_rebuild() {
    for (log, head, outdated, position) in
        [("log", 2, false, 2), ("log", 2, true, 0), ("other", 2, false, 0), ("log", 1, false, 0)]
    {
        let Corpus { index, folder, .. } = Corpus::new([doc("a", "Leak")]);
        drop(index);
        let path = folder.path().join("index");
        if outdated {
            let meta = std::fs::read_to_string(path.join("meta.json")).unwrap();
            std::fs::write(
                path.join("meta.json"),
                meta.replace(r#"{\"version\":"#, r#"{\"version\":99"#),
            )
            .unwrap();
        }
        assert_eq!(Index::open(&path, log, head).unwrap().snapshot().position(), position);
    }
}

fn segments(corpus: &Corpus) -> usize {
    let meta = std::fs::read_to_string(corpus.folder.path().join("index/meta.json")).unwrap();
    meta.matches("max_doc").count()
}

fn tidy_down_to(most_segments: usize, corpus: &Corpus) {
    for _ in (0..6000).take_while(|_| segments(corpus) > most_segments) {
        corpus.index.tidy().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    corpus.index.tidy().unwrap();
}

#[test]
fn tidying_merges_segments_and_changes_no_result() {
    let corpus = Corpus::new(["a", "b", "c", "d"].map(|id| doc(id, "Leak")));
    corpus.index.apply([Change::Delete { key: RecordKey(1) }]).unwrap();
    corpus.index.commit(3).unwrap();
    assert_eq!(segments(&corpus), 2);
    tidy_down_to(1, &corpus);
    assert_eq!((segments(&corpus), corpus.index.snapshot().position()), (1, 3));
    corpus.check(&[(&["leak"], &["d", "c", "a"])]);
}

#[test]
fn the_highest_key_is_still_replaced_after_a_restart() {
    let Corpus { index, folder, viewer, kind } = Corpus::new([doc("a", "Leak"), doc("b", "Leak")]);
    drop(index);
    let index = Index::open(&folder.path().join("index"), "log", 2).unwrap();
    index.apply([Change::Delete { key: RecordKey(1) }]).unwrap();
    index.commit(3).unwrap();
    Corpus { index, folder, viewer, kind }.check(&[(&["leak"], &["a"])]);
}

#[test]
fn deletions_work_after_a_rebuild_that_follows_one() {
    let corpus = Corpus::new((0..50).map(|_| doc("old", "Leak")));
    let (index, delete) = (&corpus.index, |key| [Change::Delete { key: RecordKey(key) }]);
    index.apply(delete(9)).unwrap();
    index.commit(3).unwrap();
    index.clear().unwrap();
    for (key, id) in (0..).zip(["a", "b"]) {
        let record =
            Box::new(Record::new(RecordId::new(id), Kind::Document, Source::Acc, id, "Leak"));
        index.apply([Change::Put { key: RecordKey(key), project: ProjectKey(0), record }]).unwrap();
    }
    index.commit(3).unwrap();
    index.apply(delete(0)).unwrap();
    index.commit(4).unwrap();
    corpus.check(&[(&["leak"], &["b"])]);
}

#[test]
fn the_first_change_after_a_restart_is_not_lost_to_a_merge() {
    let put = |key: u32, title| {
        let id = key.to_string();
        let record = Record::new(RecordId::new(&id), Kind::Document, Source::Native, &id, title);
        Change::Put { key: RecordKey(key), project: ProjectKey(0), record: Box::new(record) }
    };
    let Corpus { index, folder, viewer, kind } = Corpus::new([doc("a", "Leak")]);
    // Eight segments are due for a merge, which stopping cuts short. The last commit also deletes
    // from the smallest.
    index.apply([put(1, "Sealed"), put(2, "Sealed"), put(3, "Filler")]).unwrap();
    index.commit(3).unwrap();
    for segment in 1..=6 {
        index.apply((0..500).map(|at| put(segment * 500 + at, "Filler"))).unwrap();
        index.apply((segment == 6).then_some(Change::Delete { key: RecordKey(1) })).unwrap();
        index.commit(3 + i64::from(segment)).unwrap();
    }
    drop(index);

    let index = Index::open(&folder.path().join("index"), "log", 10).unwrap();
    index.apply([put(2, "Public")]).unwrap();
    index.commit(10).unwrap();
    let corpus = Corpus { index, folder, viewer, kind };
    tidy_down_to(2, &corpus);
    corpus.check(&[(&["sealed"], &[]), (&["public"], &["2"])]);
}
