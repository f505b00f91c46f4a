//! Fetches comments, responses and attachment names: once per item, with the token of someone
//! who has been granted it.

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::{Error, rfis, wire};
use omnisearch_core::{PersonId, RecordKey};
use omnisearch_store::{DetailsDue, DetailsView, FetchedDetails, Holder, Item, Project, Scope};

use crate::Fault;
use crate::engine::Context;
use crate::fault::Result;
use crate::ingest::Ingest;
use crate::modules::{Detail, Details, Module};
use crate::schedule::{Caller, Priority};

/// Jobs that share one scope's queue.
pub(crate) const HANDS: usize = 4;
/// After this many failures in a row the fault is ACC's, and the whole queue waits.
const MOST_FAILURES: u32 = 3;
const TOKENS_TO_TRY: usize = 3;
const HOLDERS_STAY_FRESH: Duration = Duration::from_secs(5);
/// A listing that grants the item ends this wait early.
const UNHELD_WAIT: Duration = Duration::from_secs(86_400);

pub(crate) async fn run(
    caller: &mut Caller,
    scope: &Scope,
    due: DetailsDue,
    hand: usize,
) -> Result<()> {
    let context = caller.context.clone();
    let Some(module) = Module::named(&scope.module) else { return Ok(()) };
    let mut holders = Vec::new();
    let mut holders_stale_at = Timestamp::MIN;
    let mut failures = 0;
    while let Some((item, _claim)) = claim_next(&context, scope, due).await? {
        let now = context.clock.now();
        if holders_stale_at <= now || able(&holders, &item).next().is_none() {
            holders = context.store.holders(scope, context.live_since()).await?;
            holders_stale_at = now + HOLDERS_STAY_FRESH;
        }
        let active_since = context.settings.due(now).active_since;
        caller.priority = match due {
            DetailsDue::Changed => Priority::Change,
            DetailsDue::Refresh => Priority::Refresh,
            _ if able(&holders, &item).any(|holder| holder.active_at >= active_since) => {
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
        let outcome = fetch.with_best_token(caller, &holders, hand).await;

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

fn able<'a>(holders: &'a [Holder], item: &Item) -> impl Iterator<Item = &'a Holder> {
    holders.iter().filter(|holder| holder.keys.contains(item.key.0))
}

/// Keeps other hands off an item until dropped.
struct Claim(Arc<Context>, RecordKey);

impl Drop for Claim {
    fn drop(&mut self) {
        self.0.claimed.lock().remove(&self.1);
    }
}

async fn claim_next(
    context: &Arc<Context>,
    scope: &Scope,
    due: DetailsDue,
) -> Result<Option<(Item, Claim)>> {
    let front =
        || context.store.items_wanting_details(scope, due, context.clock.now(), 3 * HANDS as u32);
    loop {
        let free = front().await?.into_iter().find(|item| context.claimed.lock().insert(item.key));
        let Some(Item { key, .. }) = free else { return Ok(None) };
        let claim = Claim(context.clone(), key);
        // Another hand may have finished it between the query and the claim.
        if let Some(item) = front().await?.into_iter().find(|item| item.key == key) {
            return Ok(Some((item, claim)));
        }
    }
}

struct Fetch<'a> {
    module: &'a Module,
    project: &'a Project,
    item: &'a Item,
    /// The rest is in hand, but an insider may be shown responses that an outsider was not.
    only_responses: bool,
}

impl Fetch<'_> {
    /// None if no connected person holds the item.
    async fn with_best_token(
        &self,
        caller: &mut Caller,
        holders: &[Holder],
        hand: usize,
    ) -> Result<Option<FetchedDetails>> {
        let insiders = (self.module.insiders)(&self.item.item);
        let mut able: Vec<_> = able(holders, self.item).collect();
        if self.module.has_narrow_parts {
            able.sort_by_key(|holder| !holder.is_insider(&insiders));
        } else if !able.is_empty() {
            // Spreads the load where each person has a budget of their own.
            let turn = hand % able.len();
            able.rotate_left(turn);
        }
        let mut details = Details::from_json(self.item.details.as_deref());
        let wanted = (self.module.details)(&self.project.id, &self.item.item);
        details.keep_only(&wanted);
        let hides_responses = wanted.iter().any(|detail| matches!(detail, Detail::Responses(_)));

        let mut refused = wanted;
        refused.retain(|detail| !self.only_responses || matches!(detail, Detail::Responses(_)));
        let mut view = None;
        for holder in able.into_iter().take(TOKENS_TO_TRY) {
            for detail in std::mem::take(&mut refused) {
                match self.one(caller, holder.person, &detail, &mut details).await {
                    Err(fault) if fault.is_denial() => refused.push(detail),
                    other => other?,
                }
            }
            let by_others = |response: &rfis::Response| response.created_by.0 != holder.autodesk_id;
            view = Some(if !refused.is_empty() {
                DetailsView::Refused
            } else if !hides_responses || holder.is_insider(&insiders) {
                DetailsView::Whole
            } else if details.responses.iter().any(by_others) {
                DetailsView::Open
            } else {
                DetailsView::Doubtful
            });
            if refused.is_empty() {
                break;
            }
        }
        let at = caller.context.clock.now();
        let periods = if (self.module.is_closed)(&self.item.item) { 7 } else { 1 };
        let stale_at = at + caller.context.settings.detail_refresh * periods;
        let json = serde_json::json!(details).to_string();
        Ok(view.map(|view| FetchedDetails { json, view, at, stale_at }))
    }

    async fn one(
        &self,
        caller: &mut Caller,
        person: PersonId,
        detail: &Detail,
        details: &mut Details,
    ) -> Result<()> {
        let (Detail::Comments(request) | Detail::Attachments(request) | Detail::Responses(request)) =
            detail;
        let request = request.clone().in_region(self.project.org.region.as_deref());
        match detail {
            Detail::Comments(_) => {
                details.comments = read_all(&caller.all_rows(person, &request).await?);
                details.comments.retain(|comment| comment.deleted_at.0.is_none());
                details.comments.sort_by_key(|comment| comment.created_at.0);
            }
            Detail::Attachments(_) => {
                details.attachments = read_all(&caller.all_rows(person, &request).await?);
                details.attachments.retain(|attachment| !attachment.is_deleted.is_set());
            }
            Detail::Responses(_) => {
                let read = |reply| match wire::read::<rfis::Thread>(&reply).value {
                    thread if thread.id.0.is_some() => Ok(thread),
                    _ => Err(Error::Unreadable("it holds no RFI")),
                };
                let thread = caller.send(person, &request, read).await?;
                let readings = thread.responses.iter().map(wire::read::<rfis::Response>);
                let certain = readings
                    .filter(|reading| reading.surprises.iter().all(|field| field != "state"));
                details.responses = certain.map(|reading| reading.value).collect();
                details.responses.retain(rfis::Response::is_published);
            }
        }
        Ok(())
    }
}

fn read_all<T: serde::de::DeserializeOwned + Default>(rows: &[serde_json::Value]) -> Vec<T> {
    rows.iter().map(|row| wire::read(row).value).collect()
}
