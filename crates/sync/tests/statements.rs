//! A status takes a fixed number of statements. They are counted from sqlx's own log, which is one for
//! the whole process, so this test has a process to itself.

#[allow(dead_code, reason = "the other suite uses the rest")]
#[path = "sync/fixtures.rs"]
mod fixtures;
#[allow(dead_code, reason = "the other suite uses the rest")]
#[path = "sync/rig.rs"]
mod rig;

use std::fmt::Debug;
use std::sync::atomic::{AtomicUsize, Ordering};

use fixtures::{items, scenario};
use rig::{Rig, Setup};
use serde_json::json;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

static STATEMENTS: AtomicUsize = AtomicUsize::new(0);

struct Counter;

impl Subscriber for Counter {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target() == "sqlx::query"
    }

    fn event(&self, event: &Event<'_>) {
        event.record(&mut |field: &Field, value: &dyn Debug| {
            // The pool may open a connection at any time, and sets it up with these.
            let sets_up = |text: String| text.contains("PRAGMA ") || text.contains("SET idle");
            if field.name() == "summary" && !sets_up(format!("{value:?}")) {
                STATEMENTS.fetch_add(1, Ordering::SeqCst);
            }
        });
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

async fn counted<T>(work: impl Future<Output = T>) -> (T, usize) {
    let before = STATEMENTS.load(Ordering::SeqCst);
    (work.await, STATEMENTS.load(Ordering::SeqCst) - before)
}

/// Those of a status at rest, of one during a pass, of the overview, and of twenty at once.
async fn statements_with(projects: usize) -> [usize; 4] {
    let project = |number: usize| {
        json!({
            "id": format!("1a000000-0000-4000-8000-{number:012}"),
            "issues": items(&format!("issue-{number}"), 2),
            "folders": [{"id": format!("root-{number}"), "name": "Project Files"}],
            "files": [{"id": format!("file-{number}"), "folder": format!("root-{number}"), "name": "Model.rvt"}],
        })
    };
    let mut setup = Setup::default();
    setup.settings.modules_off.retain(|module| *module != "files");
    let mut rig = Rig::new(scenario((0..projects).map(project).collect()), setup).await;
    rig.sign_in("ANN").await;
    rig.until_idle("ANN").await;
    let (engine, person) = (&rig.engine, rig.people["ANN"]);

    let (status, at_rest) = counted(engine.status(person)).await;
    let modules = status.unwrap().modules;
    assert_eq!(modules.len(), 4 * projects);
    assert_eq!(modules.iter().map(|module| module.items).sum::<u64>(), 3 * projects as u64);
    let (overview, for_admins) = counted(engine.overview()).await;
    assert_eq!(overview.unwrap().len(), 4 * projects);
    let tabs = futures_util::future::try_join_all((0..20).map(|_| engine.status(person)));
    let (statuses, for_twenty) = counted(tabs).await;
    assert!(statuses.unwrap().iter().all(|status| status.modules.len() == 4 * projects));
    engine.request_pass(person).await.unwrap();
    let (status, in_a_pass) = counted(engine.status(person)).await;
    assert!(status.unwrap().busy);
    [at_rest, in_a_pass, for_admins, for_twenty]
}

#[tokio::test]
async fn a_status_takes_as_many_statements_with_fifty_projects_as_with_one() {
    tracing::subscriber::set_global_default(Counter).unwrap();
    for projects in [1, 50] {
        let [at_rest, in_a_pass, for_admins, for_twenty] = statements_with(projects).await;
        assert_eq!([at_rest, in_a_pass, for_admins], [12, 12, 11], "with {projects} projects");
        assert!(for_twenty < 20 * at_rest, "{for_twenty}: those who ask together share a reading");
    }
}
