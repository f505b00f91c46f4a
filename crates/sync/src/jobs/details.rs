//! Works through the items whose details are due, each once.

use std::time::Duration;

use jiff::Timestamp;
use omnisearch_store::{DetailsDue, FetchedDetails, Item, Scope};

use super::MOST_FAILURES;
use super::fetch::{Fetch, holders_of};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::Ingest;
use crate::modules::Module;

/// How many jobs work through one scope's queue at once.
pub(crate) const WORKERS_PER_SCOPE: usize = 4;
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
    let project = context.store.project(scope.project).await?;
    let Some(module) = Module::of_project(&project, &scope.module) else { return Ok(()) };
    let container = context.store.container(&project, module.name).await?;
    let mut holders = Vec::new();
    let mut holders_stale_at = Timestamp::MIN;
    let mut failures = 0;
    let depth = 3 * WORKERS_PER_SCOPE as u32;
    let front = || context.store.items_wanting_details(scope, due, context.clock.now(), depth);
    while let Some((item, _reservation)) =
        context.being_fetched.take_first(front, |item| item.key).await?
    {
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
        let fetch = Fetch {
            module,
            project: &project,
            container: &container,
            item: &item,
            only_responses: item.doubtful && due == DetailsDue::Backlog,
            trusts_counts: due != DetailsDue::Refresh,
        };
        let outcome = fetch.with_best_token(caller, &holders, worker).await;
        store(&context, scope, &fetch, outcome, &mut failures).await?;
    }
    Ok(())
}

/// Fetches the details of an item that someone has opened. It takes no reservation, since the worker
/// that holds one may be minutes from its turn.
pub(crate) async fn run_for_reader(caller: &mut Caller, scope: &Scope, item: &Item) -> Result<()> {
    let context = caller.context.clone();
    let project = context.store.project(scope.project).await?;
    let Some(module) = Module::of_project(&project, &scope.module) else { return Ok(()) };
    let fetch = Fetch {
        module,
        project: &project,
        container: &context.store.container(&project, module.name).await?,
        item,
        only_responses: false,
        trusts_counts: false,
    };
    let holders = context.store.holders(scope, context.live_since()).await?;
    caller.priority = Priority::Awaited;
    let outcome = fetch.with_best_token(caller, &holders, 0).await;
    store(&context, scope, &fetch, outcome, &mut 0).await
}

/// Stores the details, or when to try again. `failures` counts those in a row.
async fn store(
    context: &Context,
    scope: &Scope,
    Fetch { module, project, item, .. }: &Fetch<'_>,
    outcome: Result<Option<FetchedDetails>>,
    failures: &mut u32,
) -> Result<()> {
    let now = context.clock.now();
    let mut tx = context.store.write().await?;
    match outcome {
        Ok(Some(details)) => {
            *failures = 0;
            Ingest::new(context, project, module).details(&mut tx, item, &details).await?;
        }
        Ok(None) => tx.postpone_details(scope, Some(item.key), now, now + UNHELD_WAIT).await?,
        Err(Fault::Autodesk(error)) => {
            tracing::warn!(module = module.name, %error, "an item's details were not fetched");
            *failures += 1;
            let only = (*failures < MOST_FAILURES).then_some(item.key);
            tx.postpone_details(scope, only, now, context.retry_at(item.details_failures)).await?;
        }
        Err(fault) => return Err(fault),
    }
    Ok(tx.commit().await?)
}
