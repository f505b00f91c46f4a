//! Documents that the server that syncs offers to others.

use std::time::Duration;

use omnisearch_core::Place;
use omnisearch_store::Store;
use omnisearch_sync::Taker;
use serde_json::json;
use sqlx::Connection;

use crate::files::with_files;
use crate::fixtures::*;
use crate::rig::Rig;

/// Ann has just signed in to a server that leaves slow work to others. With it comes another's handle.
async fn with_unread(files: u32) -> (Rig, Store) {
    let file = |at| json!({"id": format!("f{at}"), "folder": "root", "name": format!("{at}.pdf"), "pages": ["first"]});
    let project = json!({
        "folders": [{"id": "root", "name": "Project Files"}],
        "files": Vec::from_iter((0..files).map(file)),
    });
    let mut rig = Rig::new(scenario(vec![project]), with_files()).await;
    let other = Store::open(&rig.database, rig.store.secret_key().clone()).await.unwrap();
    rig.store = rig.store.clone().without_slow_work();
    rig.restart();
    rig.sign_in("ANN").await;
    rig.live(10 * SECOND, SECOND, &[]).await;
    (rig, other)
}

impl Rig {
    /// Gives how many links were asked for while `other` said that it reads one document at a time.
    async fn offer_to(&mut self, other: &Store) -> usize {
        self.requests();
        other.announce_worker(false, 1, 0).await.unwrap();
        self.worker.settle().await.unwrap();
        self.routes().iter().filter(|route| *route == "oss.sign").count()
    }

    /// Has `other` read what is on offer, and stop. Nothing is collected yet.
    async fn read_on(&self, other: &Store) {
        let reader = self.files.reader.clone().unwrap();
        let taker = Taker::new(other.clone(), reader, self.folder.path().to_owned(), 0);
        let all_are_read = async {
            while self.store.open_readings().await.unwrap().texts > 0 {
                tokio::time::sleep(Duration::from_millis(10)).await;
            }
        };
        tokio::select! {
            () = taker.run() => {}
            () = all_are_read => {}
        }
        other.give_back_leases().await.unwrap();
    }

    /// Runs SQL behind the store's back.
    async fn alter(&self, update: &'static str) {
        let mut db = sqlx::AnyConnection::connect(&self.database).await.unwrap();
        assert!(sqlx::query(update).execute(&mut db).await.unwrap().rows_affected() > 0);
    }

    async fn let_leases_lapse(&self) {
        self.alter("UPDATE readings SET leased_until = 0").await;
    }

    async fn pages_of_files(&mut self) -> Vec<String> {
        let parts = self.found_in_folders("ANN").await.into_values().flat_map(|file| file.parts);
        parts.filter(|part| part.place == Place::Page).map(|part| part.text).collect()
    }

    async fn is_busy(&self) -> bool {
        self.engine.status(self.people["ANN"]).await.unwrap().busy
    }
}

#[tokio::test]
async fn links_are_asked_for_only_as_fast_as_they_are_taken_and_outcomes_outlast_a_restart() {
    let (mut rig, other) = with_unread(12).await;
    assert!(!rig.routes().iter().any(|route| route.starts_with("oss.")), "no one would take them");
    let mut asked = rig.offer_to(&other).await;
    assert!((4..8).contains(&asked), "{asked} links for one reader");
    assert_eq!(rig.offer_to(&other).await, 0);

    while rig.pages_of_files().await.len() < 12 {
        rig.read_on(&other).await;
        assert!(rig.is_busy().await);
        rig.restart();
        asked += rig.offer_to(&other).await;
    }
    assert_eq!((asked, rig.is_busy().await), (12, false));
}

#[tokio::test]
async fn an_outcome_for_a_version_that_has_been_replaced_is_not_stored() {
    let (mut rig, other) = with_unread(1).await;
    rig.offer_to(&other).await;
    rig.acc(json!({"op": "newVersion", "id": "f0", "pages": ["second"]}));
    rig.advance(SECOND);
    rig.engine.request_pass(rig.people["ANN"]).await.unwrap();
    rig.live(10 * SECOND, SECOND, &[]).await;
    rig.read_on(&other).await;
    rig.worker.settle().await.unwrap();
    assert_eq!(rig.pages_of_files().await, [""; 0]);

    assert_eq!(rig.offer_to(&other).await, 1);
    rig.read_on(&other).await;
    rig.until_idle("ANN").await;
    assert_eq!(rig.pages_of_files().await, ["second"]);
}

#[tokio::test]
async fn a_reader_that_lost_its_lease_leaves_no_outcome() {
    let (mut rig, other) = with_unread(1).await;
    rig.offer_to(&other).await;
    let (mut slow, _) = other.lease_reading(false).await.unwrap().unwrap();
    assert!(other.lease_reading(false).await.unwrap().is_none());
    rig.let_leases_lapse().await;
    assert_eq!(rig.offer_to(&other).await, 1, "a link works only once");
    assert!(!other.finish_reading(&slow, "late").await.unwrap());
    slow.lost().await;

    rig.read_on(&other).await;
    rig.until_idle("ANN").await;
    assert_eq!(rig.pages_of_files().await, ["first"]);
}

#[tokio::test]
async fn an_offer_that_no_one_is_left_to_take_is_read_by_the_server_that_syncs() {
    let (mut rig, other) = with_unread(1).await;
    assert_eq!(rig.offer_to(&other).await, 1);
    rig.store = Store::open(&rig.database, rig.store.secret_key().clone()).await.unwrap();
    rig.restart();
    rig.worker.settle().await.unwrap();
    assert!(rig.is_busy().await);
    rig.alter("UPDATE workers SET alive_until = 0").await;
    rig.until_idle("ANN").await;
    assert_eq!(rig.pages_of_files().await, ["first"]);
}

#[tokio::test]
async fn a_document_that_ends_each_of_its_readers_is_set_aside_until_it_has_a_new_version() {
    let (mut rig, other) = with_unread(1).await;
    let mut attempts = 0;
    while rig.offer_to(&other).await > 0 {
        other.lease_reading(false).await.unwrap().unwrap();
        attempts += 1;
        rig.let_leases_lapse().await;
    }
    let backlog = rig.store.reading_backlog().await.unwrap();
    assert_eq!((attempts, backlog.set_aside, rig.is_busy().await), (5, 1, false));
    assert!(backlog.why_set_aside.unwrap().contains("each server that took it stopped"));
    assert_eq!(rig.shelf("ANN").await, ["Project Files/0.pdf"]);

    rig.acc(json!({"op": "newVersion", "id": "f0", "pages": ["second"]}));
    rig.advance(SECOND);
    rig.engine.request_pass(rig.people["ANN"]).await.unwrap();
    rig.live(10 * SECOND, SECOND, &[]).await;
    rig.offer_to(&other).await;
    rig.read_on(&other).await;
    rig.until_idle("ANN").await;
    assert_eq!(rig.pages_of_files().await, ["second"]);
    assert_eq!(rig.store.reading_backlog().await.unwrap().set_aside, 0);
}
