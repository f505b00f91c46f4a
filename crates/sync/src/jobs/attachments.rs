//! Reads the text of attachments, one at a time and at the lowest priority. The file is not kept.

use std::sync::Arc;
use std::time::Duration;

use omnisearch_aps::{Error, storage};
use omnisearch_pdf::{Contents, Fault as Unread, Ocr, Reader};
use omnisearch_store::WantedAttachment;
use tempfile::NamedTempFile;

use super::TOKENS_TO_TRY;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::Ingest;
use crate::mapping::readable::{Text, format_of, urn_of};
use crate::modules::Module;

const LONGEST_WAIT: Duration = Duration::from_secs(86_400);
/// A refusal may only mean that those who were asked had just lost access.
const FIRST_REFUSED_WAIT: Duration = Duration::from_secs(300);
/// After this many failures in a row the fault is Autodesk's, and the whole queue waits.
const MOST_FAILURES: u32 = 3;

struct Read {
    text: Text,
    /// How many pages wait for OCR.
    scans: u32,
}

/// With `ocr` it takes the attachments that have scanned pages, and downloads each once more. That
/// is a job of its own, so that no new attachment waits behind a long scan.
pub(crate) async fn run(caller: &mut Caller, ocr: Option<Ocr>) -> Result<()> {
    let context = caller.context.clone();
    caller.priority = Priority::Refresh;
    let mut failures = 0;
    while let Some(wanted) = match ocr {
        Some(_) => context.store.next_scanned_attachment(context.clock.now()).await?,
        None => context.store.next_attachment(context.clock.now()).await?,
    } {
        let Some(module) = Module::named(&wanted.scope.module) else { return Ok(()) };
        let outcome = read(caller, module, &wanted, ocr.as_ref()).await;
        let project = context.store.project(wanted.scope.project).await?;
        let now = context.clock.now();
        let mut tx = context.store.write().await?;
        match outcome {
            Ok(read) => {
                failures = 0;
                tx.set_attachment_scans(&wanted, read.as_ref().map_or(0, |read| read.scans))
                    .await?;
                // What OCR cannot improve on keeps the text that it has.
                if read.is_some() || ocr.is_none() {
                    let text = read.map(|read| serde_json::json!(read.text).to_string());
                    tx.put_attachment_text(&wanted, text.as_deref()).await?;
                }
                Ingest::new(&context, &project, module).remake(&mut tx, &wanted.acc_id).await?;
            }
            Err(Fault::Autodesk(error)) if error.is_transient() => {
                tracing::warn!(%error, "an attachment was not downloaded");
                failures += 1;
                let only = (failures < MOST_FAILURES || ocr.is_some()).then_some(&wanted);
                tx.postpone_attachments(
                    only,
                    now,
                    now + context.backoff(Duration::from_secs(10), wanted.failures, LONGEST_WAIT),
                )
                .await?;
            }
            Err(Fault::Autodesk(_)) => {
                let wait = context.backoff(FIRST_REFUSED_WAIT, wanted.failures, LONGEST_WAIT);
                tx.postpone_attachments(Some(&wanted), now, now + wait).await?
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
    module: &Module,
    wanted: &WantedAttachment,
    ocr: Option<&Ocr>,
) -> Result<Option<Read>> {
    let context = caller.context.clone();
    let Some((request, reader)) =
        storage::sign(urn_of(&wanted.version)).zip(context.settings.pdfs.clone())
    else {
        return Ok(None);
    };
    let mut holders = context.store.holders(&wanted.scope, context.live_since()).await?;
    holders.retain(|holder| holder.keys.contains(wanted.parent.0));
    let insiders = (module.insiders)(&wanted.item);
    holders.sort_by_key(|holder| wanted.narrow && !holder.is_insider(&insiders));

    for holder in holders.iter().take(TOKENS_TO_TRY) {
        let signed = match caller.send(holder.person, &request, Ok).await {
            Err(fault) if fault.is_denial() || fault.is_of_the_token() => continue,
            signed => signed?,
        };
        let mut file = NamedTempFile::new_in(&context.settings.spool)
            .map_err(omnisearch_store::Error::from)?;
        if !context.client.download(&signed, context.settings.largest_attachment, &mut file).await?
        {
            return Ok(None);
        }
        return text_of(reader, file, wanted, ocr).await;
    }
    Err(Error::Denied(403).into())
}

async fn text_of(
    reader: Reader,
    file: NamedTempFile,
    wanted: &WantedAttachment,
    ocr: Option<&Ocr>,
) -> Result<Option<Read>> {
    let (file, format) = (Arc::new(file), format_of(&wanted.version).to_owned());
    let child = (reader.clone(), file.clone());
    let contents = blocking(move || child.0.contents(child.1.path(), &format)).await?;
    let mut pdf = match usable(contents, wanted)? {
        Some(Contents::Pages(pdf)) => pdf,
        Some(Contents::Prose(prose)) => {
            return Ok(Some(Read { text: Text::of_prose(prose), scans: 0 }));
        }
        _ => return Ok(None),
    };
    for (page, ocr) in pdf.scans().to_vec().into_iter().zip(ocr.into_iter().cycle()) {
        let (reader, file, ocr) = (reader.clone(), file.clone(), ocr.clone());
        let read = blocking(move || reader.recognise(file.path(), page, &ocr)).await?;
        pdf.add_recognition(page, &usable(read, wanted)?.unwrap_or_default());
    }
    let text = Text::Pages(pdf.pages().map(str::to_owned).collect());
    Ok(Some(Read { text, scans: pdf.scans().len() as u32 }))
}

async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|_| Fault::CalledOff)
}

/// An error is worth trying again, and None is not.
fn usable<T>(read: std::result::Result<T, Unread>, wanted: &WantedAttachment) -> Result<Option<T>> {
    match read {
        Ok(read) => Ok(Some(read)),
        Err(Unread::CouldNotStart(cause)) => Err(Error::Unreachable(cause).into()),
        // The machine may only have been busy.
        Err(Unread::TooSlow { .. }) if wanted.failures < MOST_FAILURES => {
            Err(Error::Unreadable("its file took too long to read").into())
        }
        Err(error) => {
            tracing::info!(%error, "an attachment has no text that can be read");
            Ok(None)
        }
    }
}
