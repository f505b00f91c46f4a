//! Reads the text of PDF attachments, one at a time and at the lowest priority. The file is not kept.

use std::time::Duration;

use omnisearch_aps::{Error, storage};
use omnisearch_store::WantedAttachment;

use super::TOKENS_TO_TRY;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::Ingest;
use crate::mapping::pdf::urn_of;
use crate::modules::Module;

const LONGEST_WAIT: Duration = Duration::from_secs(86_400);
/// A refusal may only mean that those who were asked had just lost access.
const FIRST_REFUSED_WAIT: Duration = Duration::from_secs(300);
/// After this many failures in a row the fault is Autodesk's, and the whole queue waits.
const MOST_FAILURES: u32 = 3;

pub(crate) async fn run(caller: &mut Caller) -> Result<()> {
    let context = caller.context.clone();
    caller.priority = Priority::Refresh;
    let mut failures = 0;
    while let Some(wanted) = context.store.next_attachment(context.clock.now()).await? {
        let Some(module) = Module::named(&wanted.scope.module) else { return Ok(()) };
        let outcome = read(caller, module, &wanted).await;
        let project = context.store.project(wanted.scope.project).await?;
        let now = context.clock.now();
        let mut tx = context.store.write().await?;
        match outcome {
            Ok(pages) => {
                failures = 0;
                tx.put_attachment_text(
                    &wanted,
                    pages.map(|pages| serde_json::json!(pages).to_string()).as_deref(),
                )
                .await?;
                Ingest::new(&context, &project, module).remake(&mut tx, &wanted.acc_id).await?;
            }
            Err(Fault::Autodesk(error)) if error.is_transient() => {
                tracing::warn!(%error, "an attachment was not downloaded");
                failures += 1;
                let only = (failures < MOST_FAILURES).then_some(&wanted);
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
) -> Result<Option<Vec<String>>> {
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
        let mut file = tempfile::NamedTempFile::new_in(&context.settings.spool)
            .map_err(omnisearch_store::Error::from)?;
        if !context.client.download(&signed, context.settings.largest_attachment, &mut file).await?
        {
            return Ok(None);
        }
        return match tokio::task::spawn_blocking(move || reader.read(file.path()))
            .await
            .map_err(|_| Fault::CalledOff)?
        {
            Ok(pdf) => Ok(Some(pdf.pages().map(str::to_owned).collect())),
            Err(omnisearch_pdf::Error::CouldNotStart(cause)) => {
                Err(Error::Unreachable(cause).into())
            }
            // The machine may only have been busy.
            Err(omnisearch_pdf::Error::TooSlow { .. }) if wanted.failures < MOST_FAILURES => {
                Err(Error::Unreadable("its PDF took too long to read").into())
            }
            Err(error) => {
                tracing::info!(%error, "an attachment has no text that can be read");
                Ok(None)
            }
        };
    }
    Err(Error::Denied(403).into())
}
