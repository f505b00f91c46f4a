//! Which jobs are due that read the text of documents: attachments, sheets and files.

use jiff::Timestamp;

use crate::context::Context;
use crate::fault::Result;
use crate::gate::caller::Caller;
use crate::jobs::attachments::{self, Attachment};
use crate::jobs::files::text::{self, WantedFile};
use crate::jobs::reading::{self, Readers, offers};

/// An export is mostly waiting, and so is a request for a link to offer.
const REQUESTS_AT_ONCE: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Queue {
    Attachments(attachments::Queue),
    Files(text::Queue),
}

pub(super) enum Job {
    Read(Queue, Readers),
    Collect,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum JobKey {
    Read(Queue, usize),
    Offer(Queue, usize),
    /// OCR takes a core, so attachments and files take turns at it.
    ReadScans,
    OfferScans,
    Collect,
}

pub(super) async fn due(
    context: &Context,
    has_unread_files: bool,
    now: Timestamp,
) -> Result<Vec<(JobKey, Job)>> {
    let (room, reads_here) = (offers::room(context).await?, context.store.takes_slow_work());
    let mut planned = Vec::from_iter(room.has_outcomes.then_some((JobKey::Collect, Job::Collect)));
    for (queue, readers) in waiting_for_text(context, has_unread_files, now).await? {
        let readers = if reads_here { readers } else { 0 };
        for at in 0..readers {
            planned.push((JobKey::Read(queue, at), Job::Read(queue, Readers::ThisServer(None))));
        }
        for at in 0..room.of(false).min(REQUESTS_AT_ONCE) {
            planned.push((JobKey::Offer(queue, at), Job::Read(queue, Readers::OtherServers)));
        }
    }
    let (scans_here, offers_scans) = (reads_here && context.ocr.get().is_some(), room.of(true) > 0);
    if (scans_here || offers_scans)
        && let Some(queue) = waiting_for_ocr(context, now).await?
    {
        if scans_here && let Some(ocr) = context.find_ocr().await {
            planned.push((JobKey::ReadScans, Job::Read(queue, Readers::ThisServer(Some(ocr)))));
        }
        if offers_scans {
            planned.push((JobKey::OfferScans, Job::Read(queue, Readers::OtherServers)));
        }
    }
    Ok(planned)
}

/// Each queue with how many of its documents this server reads at once.
async fn waiting_for_text(
    context: &Context,
    has_unread_files: bool,
    now: Timestamp,
) -> Result<Vec<(Queue, usize)>> {
    let store = &context.store;
    let mut queues = Vec::new();
    if has_unread_files && context.has_room() {
        queues.push((Queue::Files(text::Queue::Text), text::workers()));
    }
    if store.next_attachment(now).await?.is_some() {
        queues.push((Queue::Attachments(attachments::Queue::Attachments), 1));
    }
    if context.files().sheet_text && !store.sheet_exports(now, 1).await?.is_empty() {
        queues.push((Queue::Attachments(attachments::Queue::Sheets), REQUESTS_AT_ONCE));
    }
    Ok(queues)
}

async fn waiting_for_ocr(context: &Context, now: Timestamp) -> Result<Option<Queue>> {
    if context.store.next_scanned_attachment(now).await?.is_some() {
        return Ok(Some(Queue::Attachments(attachments::Queue::Scans)));
    }
    let in_files = context.settings.syncs_files() && context.store.has_scanned_files(now).await?;
    Ok(in_files.then_some(Queue::Files(text::Queue::Scans)))
}

impl Job {
    pub(super) async fn run(self, caller: &mut Caller) -> Result<()> {
        match self {
            Self::Read(Queue::Attachments(queue), readers) => {
                reading::run::<Attachment>(caller, queue, readers).await
            }
            Self::Read(Queue::Files(queue), readers) => {
                reading::run::<WantedFile>(caller, queue, readers).await
            }
            Self::Collect => offers::collect(&caller.context).await,
        }
    }
}
