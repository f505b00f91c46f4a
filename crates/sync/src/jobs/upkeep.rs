//! Regular work that needs no request.

use std::time::Duration;

use crate::context::Context;
use crate::fault::Result;
use crate::settings::ago;

const NAMES_STAY_FRESH: Duration = Duration::from_secs(12 * 3600);

pub(crate) async fn run(context: &Context) -> Result<()> {
    let Context { store, settings, .. } = context;
    let now = context.clock.now();
    for scope in store.scopes().await? {
        let mut tx = store.write().await?;
        let purged =
            tx.purge(&scope, now, context.live_since(), ago(now, settings.purge_after)).await?;
        tx.commit().await?;
        if purged > 0 {
            tracing::info!(purged, module = scope.module, "purged items that no one may see");
        }
    }
    for project in store.trees().await? {
        loop {
            let mut tx = store.write().await?;
            let unheld_since = ago(now, settings.purge_after);
            let purged = tx.purge_tree(project, now, context.live_since(), unheld_since).await?;
            tx.commit().await?;
            if purged == 0 {
                break;
            }
            tracing::info!(purged, "purged files that no one may see");
        }
    }
    // Whatever is still kept for OCR has been replaced or withheld since.
    if store.reading_backlog().await?.scanned_files == 0 {
        context.awaiting_ocr.clear();
    }
    let mut tx = store.write().await?;
    tx.queue_stale_details(now).await?;
    tx.forget_hints(ago(now, settings.check_period())).await?;
    tx.tend_lookups(ago(now, NAMES_STAY_FRESH)).await?;
    tx.tend_links().await?;
    Ok(tx.commit().await?)
}
