//! Embedding for a process that has no index, and keeps no vector in memory.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use omnisearch_search::Embedder;
use omnisearch_store::Store;
use tokio::time::sleep;

use super::session::Session;
use super::worker::Worker;
use super::{Failure, POLL, RETRY};

const RECIPE_PERIOD: Duration = Duration::from_secs(10);

/// Takes embedding jobs until dropped, on `threads` threads.
pub async fn embed_in_background(store: Store, embedder: Arc<dyn Embedder>, threads: usize) {
    let session = Arc::new(Session::new(embedder));
    let worker = || Worker::new(store.clone(), session.clone());
    // Only the first plans, since the others would cut the same records for nothing.
    let others = join_all((1..threads).map(|_| help(worker())));
    tokio::join!(watch_recipe(&store, &session), worker().run(), others);
}

async fn help(mut worker: Worker) {
    loop {
        match worker.step_without_planning().await {
            Ok(true) => {}
            Ok(false) => sleep(4 * POLL).await,
            Err(error) => {
                tracing::error!(%error, "records could not be embedded");
                sleep(RETRY).await;
            }
        }
    }
}

async fn watch_recipe(store: &Store, session: &Session) {
    let mut was_chosen = true;
    loop {
        match offer_recipe(store, session).await {
            Ok(false) if was_chosen => {
                tracing::warn!(
                    "the servers that search have another model or version, so nothing is embedded here"
                );
                was_chosen = false;
            }
            Ok(is_chosen) => was_chosen = is_chosen,
            Err(error) => tracing::error!(%error, "cannot tell how records are to be embedded"),
        }
        sleep(RECIPE_PERIOD).await;
    }
}

/// It never replaces a recipe, which would turn search by meaning off on the servers that chose that.
/// Gives whether the database has this one.
pub(super) async fn offer_recipe(store: &Store, session: &Session) -> Result<bool, Failure> {
    let progress = store.embedding_progress().await?;
    if progress.recipe.is_some() {
        return Ok(session.is_chosen(&progress));
    }
    let mut tx = store.write().await?;
    tx.adopt_recipe(&session.recipe).await?;
    tx.commit().await?;
    Ok(true)
}
