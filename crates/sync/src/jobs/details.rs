//! Works through the items whose details are due, each once.

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_core::RecordKey;
use omnisearch_store::{DetailsDue, Item, Scope};

use super::fetch::{Fetch, holders_of};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::Ingest;
use crate::modules::Module;

/// How many jobs work through one scope's queue at once.
pub(crate) const WORKERS_PER_SCOPE: usize = 4;
/// After this many failures in a row the fault is ACC's, and the whole queue waits.
const MOST_FAILURES: u32 = 3;
const HOLDERS_STAY_FRESH: Duration = Duration::from_secs(5);
/// A listing that grants the item ends this wait early.
const UNHELD_WAIT: Duration = Duration::from_secs(86_400);

pub(crate) async fn run(
    caller: &mut Caller,
    scope: &Scope,
    due: DetailsDue,
    worker: usize,
) -> Result<()> {
    let context = caller.context.clone();
    let Some(module) = Module::named(&scope.module) else { return Ok(()) };
    let mut holders = Vec::new();
    let mut holders_stale_at = Timestamp::MIN;
    let mut failures = 0;
    while let Some((item, _reservation)) = reserve_next(&context, scope, due).await? {
        let now = context.clock.now();
        if holders_stale_at <= now || holders_of(&holders, &item).next().is_none() {
            holders = context.store.holders(scope, context.live_since()).await?;
            holders_stale_at = now + HOLDERS_STAY_FRESH;
        }
        let active_since = context.settings.active_since(now);
        caller.priority = match due {
            DetailsDue::Changed => Priority::Change,
            DetailsDue::Refresh => Priority::Refresh,
            _ if holders_of(&holders, &item).any(|holder| holder.active_at >= active_since) => {
                Priority::ActiveBacklog
            }
            _ => Priority::IdleBacklog,
        };
        let project = context.store.project(scope.project).await?;
        let fetch = Fetch {
            module,
            project: &project,
            item: &item,
            only_responses: item.doubtful && due == DetailsDue::Backlog,
        };
        let outcome = fetch.with_best_token(caller, &holders, worker).await;

        let mut tx = context.store.write().await?;
        match outcome {
            Ok(Some(details)) => {
                failures = 0;
                Ingest::new(&context, &project, module).details(&mut tx, &item, &details).await?;
            }
            Ok(None) => tx.postpone_details(scope, Some(item.key), now, now + UNHELD_WAIT).await?,
            Err(Fault::Autodesk(error)) => {
                tracing::warn!(module = module.name, %error, "an item's details were not fetched");
                failures += 1;
                let only = (failures < MOST_FAILURES).then_some(item.key);
                tx.postpone_details(scope, only, now, context.retry_at(item.details_failures))
                    .await?;
            }
            Err(fault) => return Err(fault),
        }
        tx.commit().await?;
    }
    Ok(())
}

/// Keeps other workers off an item until dropped.
struct Reservation {
    context: Arc<Context>,
    item: RecordKey,
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.context.being_fetched.lock().remove(&self.item);
    }
}

async fn reserve_next(
    context: &Arc<Context>,
    scope: &Scope,
    due: DetailsDue,
) -> Result<Option<(Item, Reservation)>> {
    let front = || {
        context.store.items_wanting_details(
            scope,
            due,
            context.clock.now(),
            3 * WORKERS_PER_SCOPE as u32,
        )
    };
    loop {
        let free =
            front().await?.into_iter().find(|item| context.being_fetched.lock().insert(item.key));
        let Some(Item { key, .. }) = free else { return Ok(None) };
        let reservation = Reservation { context: context.clone(), item: key };
        // Another worker may have finished it between the query and the reservation.
        if let Some(item) = front().await?.into_iter().find(|item| item.key == key) {
            return Ok(Some((item, reservation)));
        }
    }
}
