//! Starting and stopping, and the work that goes on in the background.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_import::Importer;
use omnisearch_search::Index;
use omnisearch_store::Store;
use omnisearch_sync::{Engine, Taker};
use tokio::net::TcpListener;
use tokio::task::JoinSet;

use crate::api::metrics::RECORDER;
use crate::app::{App, ModelWatch, Pictures, State};
use crate::config::Config;
use crate::http::{Limit, listen};
use crate::{routes, work};

const SWEEP_PERIOD: Duration = Duration::from_secs(60);
/// A file is stored before its records are.
const IMPORT_GRACE: Duration = Duration::from_secs(3600);

pub struct Server {
    state: State,
    taker: Option<Taker>,
}

impl Server {
    pub fn new(
        config: Config,
        store: Store,
        index: Index,
        importer: Importer,
        engine: Option<Engine>,
    ) -> Self {
        Self { state: State::new(config, store, index, importer, engine), taker: None }
    }

    /// For each caller, apart from `GET /search`. Without this, or with 0, there is no limit.
    pub fn limit_requests(mut self, per_minute: u32) -> Self {
        self.state.requests = Limit::per_minute(per_minute, "requests");
        self
    }

    /// Also searches by meaning, as soon as `folder` holds the model. If it does not yet and
    /// `downloads` is set, the server tries once to download it, in the background.
    pub fn use_model(mut self, folder: PathBuf, downloads: bool) -> Self {
        let model = ModelWatch::new(folder, self.state.live.clone(), downloads);
        self.state.model = Some(Arc::new(model));
        self
    }

    /// How much memory the pictures of pages may take. Without this, 64 MiB.
    pub fn cache_pictures(mut self, bytes: u64) -> Self {
        let State { store, importer, config, .. } = &self.state;
        let pictures = Pictures::new(store.clone(), importer.reader(), config.spool.clone(), bytes);
        self.state.pictures = pictures;
        self
    }

    /// Also reads ACC's documents while another server is the one that syncs.
    pub fn use_taker(self, taker: Taker) -> Self {
        Self { taker: Some(taker), ..self }
    }

    /// Serves, syncs and indexes until `stop` completes.
    pub async fn run(
        self,
        listener: TcpListener,
        stop: impl Future<Output = ()>,
    ) -> std::io::Result<()> {
        let app = Arc::new(self.state);
        std::sync::LazyLock::force(&RECORDER);
        let mut background = JoinSet::new();
        background.spawn(app.live.clone().follow());
        background.spawn(sweep(app.clone()));
        background.spawn(app.importer.clone().read_in_background(app.config.spool.clone()));
        if let Some(engine) = &app.engine {
            background.spawn(engine.clone().run());
        }
        if let Some(taker) = self.taker.filter(|_| app.store.is_shared()) {
            background.spawn(taker.run());
        }
        if let Some(model) = app.model.clone() {
            // Otherwise the first searches would go by words alone, and not say so.
            model.status().await;
            background.spawn(async move { model.run().await });
        }

        let stop = async {
            stop.await;
            // A load balancer gets this long to see that we are not ready.
            app.stopping.store(true, Ordering::Relaxed);
            tokio::time::sleep(app.config.drain).await;
        };
        tokio::select! {
            () = listen::serve(listener, routes::router(app.clone()), stop) => {}
            _ = background.join_next() => return Err(std::io::Error::other("a background task ended")),
        }
        background.shutdown().await;
        if let Some(engine) = &app.engine {
            engine.finish_refreshes().await;
        }
        work::give_back_leases(&app.store).await;
        Ok(())
    }
}

async fn sweep(app: App) {
    loop {
        tokio::time::sleep(SWEEP_PERIOD).await;
        app.searches.forget_idle_callers();
        app.requests.forget_idle_callers();
        app.pictures.tidy();
        RECORDER.as_ref().inspect(|recorder| recorder.run_upkeep());
        let swept = async {
            let mut tx = app.store.write().await?;
            tx.delete_expired_sessions(Timestamp::now()).await?;
            tx.delete_expired_tokens(Timestamp::now()).await?;
            tx.delete_unused_originals(Timestamp::now() - IMPORT_GRACE).await?;
            tx.delete_stale_readings().await?;
            tx.commit().await
        };
        if let Err(error) = swept.await {
            tracing::error!(%error, "what has expired was not deleted");
        }
    }
}
