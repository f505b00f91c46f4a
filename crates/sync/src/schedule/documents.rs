//! Which jobs are due that read the text of documents: attachments, sheets and files.

use jiff::Timestamp;
use omnisearch_pdf::Ocr;

use crate::context::Context;
use crate::fault::Result;
use crate::gate::caller::Caller;
use crate::jobs::attachments::Queue;
use crate::jobs::{self, files};

pub(super) enum Job {
    Attachments(Queue),
    /// With OCR, it takes those that have scanned pages.
    FileText(Option<Ocr>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum JobKey {
    Attachments,
    Sheets(usize),
    /// OCR takes a core, so attachments and files take turns at it.
    Scans,
    FileText(usize),
}

pub(super) async fn due(
    context: &Context,
    has_unread_files: bool,
    now: Timestamp,
) -> Result<Vec<(JobKey, Job)>> {
    let store = &context.store;
    let mut planned = Vec::new();
    if has_unread_files && context.has_room() {
        let workers = 0..files::text::workers();
        planned.extend(workers.map(|worker| (JobKey::FileText(worker), Job::FileText(None))));
    }
    if store.next_attachment(now).await?.is_some() {
        planned.push((JobKey::Attachments, Job::Attachments(Queue::Attachments)));
    }
    if context.files().sheet_text && !store.sheet_exports(now, 1).await?.is_empty() {
        let workers = 0..jobs::attachments::EXPORTS_AT_ONCE;
        planned.extend(
            workers.map(|worker| (JobKey::Sheets(worker), Job::Attachments(Queue::Sheets))),
        );
    }
    if context.ocr.get().is_none() {
        return Ok(planned);
    }
    let in_attachments = store.next_scanned_attachment(now).await?.is_some();
    if (in_attachments || context.settings.syncs_files() && store.has_scanned_files(now).await?)
        && let Some(ocr) = context.find_ocr().await
    {
        let job = if in_attachments {
            Job::Attachments(Queue::Scans(ocr))
        } else {
            Job::FileText(Some(ocr))
        };
        planned.push((JobKey::Scans, job));
    }
    Ok(planned)
}

impl Job {
    pub(super) async fn run(self, caller: &mut Caller) -> Result<()> {
        match self {
            Self::Attachments(queue) => jobs::attachments::run(caller, queue).await,
            Self::FileText(ocr) => files::text::run(caller, ocr).await,
        }
    }
}
