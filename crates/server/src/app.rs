use std::sync::Arc;
use std::time::Duration;

use axum::serve::ListenerExt;
use jiff::Timestamp;
use omnisearch_import::Importer;
use omnisearch_search::Index;
use omnisearch_store::Store;
use omnisearch_sync::Engine;
use tokio::net::TcpListener;
use tokio::task::JoinSet;

use crate::auth::{Issuers, Viewers};
use crate::follower::Follower;
use crate::search::Searches;
use crate::{Config, routes};

const SWEEP_PERIOD: Duration = Duration::from_secs(60);
/// A file is stored before its records are.
const IMPORT_GRACE: Duration = Duration::from_secs(3600);
/// How long requests in flight may take to finish once we are asked to stop.
const GRACE: Duration = Duration::from_secs(5);

/// What every handler shares.
pub(crate) struct State {
    pub config: Config,
    pub store: Store,
    pub follower: Follower,
    pub engine: Option<Engine>,
    pub importer: Importer,
    pub issuers: Issuers,
    pub registrations: governor::DefaultDirectRateLimiter,
    pub viewers: Viewers,
    pub searches: Searches,
}

pub(crate) type App = Arc<State>;

pub struct Server(App);

impl Server {
    pub fn new(
        config: Config,
        store: Store,
        index: Index,
        importer: Importer,
        engine: Option<Engine>,
    ) -> Self {
        Self(Arc::new(State {
            follower: Follower::new(store.clone(), index),
            viewers: Viewers::new(),
            registrations: crate::oauth::registration_limiter(),
            issuers: Issuers::new(&config.issuers),
            importer,
            searches: Searches::new(&config),
            config,
            store,
            engine,
        }))
    }

    /// Serves, syncs and indexes until `stop` completes.
    pub async fn run(
        self,
        listener: TcpListener,
        stop: impl Future<Output = ()>,
    ) -> std::io::Result<()> {
        let Self(app) = self;
        let mut background = JoinSet::new();
        background.spawn(follow(app.clone()));
        background.spawn(sweep(app.clone()));
        if let Some(engine) = &app.engine {
            background.spawn(engine.worker().run());
        }

        // Without this, each small event would wait for the one before it to be acknowledged.
        let listener = listener.tap_io(|socket| drop(socket.set_nodelay(true)));
        let (stopping, stopped) = tokio::sync::oneshot::channel::<()>();
        let serve = axum::serve(listener, routes::router(app.clone()));
        let mut serving =
            tokio::spawn(serve.with_graceful_shutdown(async { drop(stopped.await) }).into_future());
        tokio::select! {
            () = stop => drop(stopping),
            ended = &mut serving => return ended?,
            _ = background.join_next() => return Err(std::io::Error::other("a background task ended")),
        }
        background.shutdown().await;
        if let Some(engine) = &app.engine {
            engine.finish_refreshes().await;
        }
        tokio::time::timeout(GRACE, serving).await.unwrap_or(Ok(Ok(())))?
    }
}

async fn follow(app: App) {
    app.follower.run().await;
}

async fn sweep(app: App) {
    loop {
        tokio::time::sleep(SWEEP_PERIOD).await;
        app.searches.forget_idle_callers();
        let swept = async {
            let mut tx = app.store.write().await?;
            tx.delete_expired_sessions(Timestamp::now()).await?;
            tx.delete_expired_tokens(Timestamp::now()).await?;
            tx.delete_unused_originals(Timestamp::now() - IMPORT_GRACE).await?;
            tx.commit().await
        };
        if let Err(error) = swept.await {
            tracing::error!(%error, "what has expired was not deleted");
        }
    }
}
