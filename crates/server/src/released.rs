//! What an earlier release offered from this crate, and now lives elsewhere.

use omnisearch_search::Index;
use omnisearch_store::Store;

/// Brings an index level with the log when no server is running.
pub async fn catch_up(
    store: Store,
    index: Index,
) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    omnisearch_live::catch_up(store, index).await
}
