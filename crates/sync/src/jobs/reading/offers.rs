//! Offers documents to other servers as fast as they take them, and collects what they have read.

use omnisearch_store::{DocumentId, FinishedReading};
use serde_json::{Value, json};

use super::storing::{self, Ending};
use super::wanted::{Source, Wanted};
use crate::context::Context;
use crate::fault::Result;
use crate::jobs::attachments::Attachment;
use crate::jobs::files::text::WantedFile;
use crate::reading::document::blocking;
use crate::reading::offer::{Attempt, Offer};

/// One in hand and three ready, since a small file is read sooner than sync plans again. A scan can
/// outlast a link, so none of those is kept ready.
const TEXTS_PER_READER: u32 = 4;
/// Offers pause while this many outcomes wait to be stored.
const MOST_UNCOLLECTED: usize = 100;

/// How many more documents other servers should be offered now.
pub(crate) struct Room {
    texts: u32,
    scans: u32,
    pub has_outcomes: bool,
}

impl Room {
    pub(crate) fn of(&self, is_scan: bool) -> usize {
        (if is_scan { self.scans } else { self.texts }) as usize
    }
}

pub(crate) async fn room(context: &Context) -> Result<Room> {
    let open = context.store.open_readings().await?;
    let mut room = Room { texts: 0, scans: 0, has_outcomes: !open.finished.is_empty() };
    if open.finished.len() < MOST_UNCOLLECTED {
        let workers = context.store.other_workers().await?;
        room.texts = workers.readers.saturating_mul(TEXTS_PER_READER).saturating_sub(open.texts);
        room.scans = workers.scanners.saturating_sub(open.scans);
    }
    Ok(room)
}

pub(super) async fn make<W: Wanted>(
    context: &Context,
    wanted: &W,
    source: Source,
    signed: Value,
) -> Result<()> {
    // A copy that was kept here for OCR is of no use to another server.
    drop(context.awaiting_ocr.take(&source.name));
    let autodesk = context.client.config().base_url.to_string();
    let offer = json!(Offer { signed, autodesk, terms: source.terms }).to_string();
    let mut tx = context.store.write().await?;
    tx.offer_reading(&wanted.id(), wanted.is_scan(), &wanted.copy(), &offer).await?;
    Ok(tx.commit().await?)
}

/// An outcome that cannot be stored does not hold up the others.
pub(crate) async fn collect(context: &Context) -> Result<()> {
    let mut collected = Ok(());
    for id in context.store.open_readings().await?.finished {
        // A job that has taken the document anew will replace this outcome.
        let Some(_reservation) = context.being_read.take(id.clone()) else { continue };
        let Some(finished) = context.store.finished_reading(&id).await? else { continue };
        let (_, version) = &id;
        collected = collected.and(match version.is_empty() {
            true => collect_one::<WantedFile>(context, &id, finished).await,
            false => collect_one::<Attachment>(context, &id, finished).await,
        });
    }
    collected
}

async fn collect_one<W: Wanted>(
    context: &Context,
    id: &DocumentId,
    finished: FinishedReading,
) -> Result<()> {
    let Some(wanted) = W::offered(context, id, &finished).await? else {
        let mut tx = context.store.write().await?;
        tx.end_reading(id).await?;
        return Ok(tx.commit().await?);
    };
    if !context.store.may_attempt_reading(id).await? {
        return storing::store(context, &wanted, Ending::SetAside).await;
    }
    context.store.attempt_reading(id).await?;
    let parsed = blocking(move || serde_json::from_str::<Attempt>(&finished.outcome)).await?;
    let attempt = parsed.unwrap_or_else(|_| Attempt::of_another_version());
    // One server's failures say nothing of ACC, so they never stop a queue.
    storing::store(context, &wanted, Ending::After { attempt, stops_queue: false }).await
}
