//! Reads the text of attachments and of sheets, at the lowest priority. The file is
//! not kept.

use std::sync::Arc;

use omnisearch_pdf::Ocr;
use omnisearch_store::{Project, WantedAttachment};

use super::reading::{self, Reading};
use super::{MOST_FAILURES, TOKENS_TO_TRY, export};
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::Ingest;
use crate::mapping::readable::{Text, format_of, urn_of};
use crate::modules::Module;

/// An export is mostly waiting. Attachments and scans go one at a time.
pub(crate) const EXPORTS_AT_ONCE: usize = 4;

/// Each has a job of its own, so that no new attachment waits behind a long scan or a slow export.
pub(crate) enum Queue {
    Attachments,
    Sheets,
    /// Those of both that have scanned pages.
    Scans(Ocr),
}

pub(crate) async fn run(caller: &mut Caller, queue: Queue) -> Result<()> {
    let context = caller.context.clone();
    caller.priority = Priority::Refresh;
    let ocr = if let Queue::Scans(ocr) = &queue { Some(ocr) } else { None };
    let mut failures = 0;
    let front = || async {
        let (store, now) = (&context.store, context.clock.now());
        match queue {
            Queue::Attachments => store.next_attachment(now).await.map(Vec::from_iter),
            Queue::Sheets => store.sheet_exports(now, EXPORTS_AT_ONCE as u32).await,
            Queue::Scans(_) => store.next_scanned_attachment(now).await.map(Vec::from_iter),
        }
    };
    let key = |wanted: &WantedAttachment| (wanted.parent, wanted.version.clone());
    while let Some((wanted, _reservation)) = context.being_read.take_first(front, key).await? {
        let project = context.store.project(wanted.scope.project).await?;
        let Some(module) = Module::of_project(&project, &wanted.scope.module) else {
            return Ok(());
        };
        let outcome = read(caller, (&project, module), &wanted, ocr).await;
        let now = context.clock.now();
        let mut tx = context.store.write().await?;
        match outcome {
            Ok(read) => {
                failures = 0;
                tx.set_attachment_scans(&wanted, read.as_ref().map_or(0, Reading::scans)).await?;
                // What OCR cannot improve on keeps the text that it has.
                if read.is_some() || ocr.is_none() {
                    let text = read.map(|read| serde_json::json!(text_of(read)).to_string());
                    tx.put_attachment_text(&wanted, text.as_deref()).await?;
                }
                Ingest::new(&context, &project, module).remake(&mut tx, &wanted.acc_id).await?;
            }
            Err(Fault::Autodesk(error)) => {
                if error.is_transient() {
                    tracing::warn!(%error, module = module.name, "a document was not downloaded");
                    failures += 1;
                }
                let stops_all = failures >= MOST_FAILURES && error.is_transient() && ocr.is_none();
                let wait = reading::wait_after(&context, &error, wanted.failures);
                tx.postpone_attachments((!stops_all).then_some(&wanted), now, now + wait).await?;
            }
            Err(fault) => return Err(fault),
        }
        tx.commit().await?;
    }
    Ok(())
}

/// None for a file that will never give text.
async fn read(
    caller: &mut Caller,
    (project, module): (&Project, &Module),
    wanted: &WantedAttachment,
    ocr: Option<&Ocr>,
) -> Result<Option<Reading>> {
    let context = caller.context.clone();
    let Some(reader) = context.reader_for(module) else { return Ok(None) };
    let mut holders = context.store.holders(&wanted.scope, context.live_since()).await?;
    holders.retain(|holder| holder.keys.contains(wanted.parent.0));
    let insiders = (module.insiders)(&wanted.item);
    holders.sort_by_key(|holder| wanted.narrow && !holder.is_insider(&insiders));
    let people = Vec::from_iter(holders.iter().map(|holder| holder.person));

    let (name, limit) = (urn_of(&wanted.version), context.settings.largest_attachment);
    let file = match context.awaiting_ocr.take(name) {
        Some(kept) => Some(kept),
        None if module.is_exported => {
            export::run(caller, project, wanted, &people).await?.map(Arc::new)
        }
        None => {
            let first_few = &people[..people.len().min(TOKENS_TO_TRY)];
            reading::download(caller, first_few, name, limit).await?.map(Arc::new)
        }
    };
    let Some(file) = file else { return Ok(None) };
    let format = format_of(&wanted.version);
    reading::read(&context, reader, (name, file), format, ocr, wanted.failures).await
}

fn text_of(read: Reading) -> Text {
    match read {
        Reading::Pages { pages, .. } => Text::Pages(pages.pages().map(str::to_owned).collect()),
        Reading::Prose(prose) => Text::of_prose(prose),
    }
}
