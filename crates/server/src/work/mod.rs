//! A process that only takes slow work: reading documents, OCR and embedding.
//!
//! It has no index, never syncs and answers no search. `probes` are the few routes that it does have.

mod probes;

use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use omnisearch_import::Importer;
use omnisearch_store::Store;
use omnisearch_sync::Taker;
use tokio::net::TcpListener;
use tokio::task::JoinSet;

use crate::api::metrics::RECORDER;
use crate::app::ModelWatch;
use crate::http::listen;

/// For the database to answer at a stop. Otherwise the leases lapse by themselves.
const PATIENCE: Duration = Duration::from_secs(5);
const UPKEEP_PERIOD: Duration = Duration::from_secs(60);

/// Takes slow work from a database that it shares with the servers.
pub struct WorkServer {
    store: Store,
    importer: Importer,
    taker: Taker,
    spool: PathBuf,
    at_once: usize,
    model: Option<PathBuf>,
}

impl WorkServer {
    /// It does `at_once` jobs of each kind at a time. `spool` is a folder for the files in hand.
    pub fn new(
        store: Store,
        importer: Importer,
        taker: Taker,
        spool: PathBuf,
        at_once: usize,
    ) -> Self {
        let at_once = at_once.max(1);
        Self { store, importer, taker: taker.at_once(at_once), spool, at_once, model: None }
    }

    /// Also embeds, as soon as `folder` holds the model.
    pub fn use_model(self, folder: PathBuf) -> Self {
        Self { model: Some(folder), ..self }
    }

    /// Works until `stop` completes. With a `listener` it also answers for its health and its metrics.
    pub async fn run(
        self,
        listener: Option<TcpListener>,
        stop: impl Future<Output = ()>,
    ) -> std::io::Result<()> {
        let Self { store, importer, taker, spool, at_once, model } = self;
        LazyLock::force(&RECORDER);
        let mut background = JoinSet::new();
        background.spawn(taker.run());
        for _ in 0..at_once {
            background.spawn(importer.clone().read_in_background(spool.clone()));
        }
        if let Some(folder) = model {
            background.spawn(embed(store.clone(), folder, at_once));
        }
        if let Some(listener) = listener {
            let router = probes::router(store.clone());
            background.spawn(listen::serve(listener, router, std::future::pending()));
            background.spawn(tend_metrics());
        }
        tokio::select! {
            () = stop => {}
            _ = background.join_next() => return Err(std::io::Error::other("a background task ended")),
        }
        background.shutdown().await;
        give_back_leases(&store).await;
        Ok(())
    }
}

/// For the end of any process that takes slow work, once that has stopped.
pub(crate) async fn give_back_leases(store: &Store) {
    if !matches!(tokio::time::timeout(PATIENCE, store.give_back_leases()).await, Ok(Ok(()))) {
        tracing::warn!(
            "the jobs in hand could not be given back, so they wait for their leases to end"
        );
    }
}

async fn embed(store: Store, folder: PathBuf, threads: usize) {
    let embedder = ModelWatch::without_search(folder).loaded().await;
    omnisearch_live::embed_in_background(store, embedder, threads).await;
}

async fn tend_metrics() {
    loop {
        tokio::time::sleep(UPKEEP_PERIOD).await;
        RECORDER.as_ref().inspect(|recorder| recorder.run_upkeep());
    }
}
