//! Works through a queue of documents at the lowest priority: files, attachments or sheets. Their text is
//! kept, and their bytes are not.
//!
//! Only this server can ask for a document's link. It then reads the document itself, or `offers` it to
//! another server. Either way `storing` makes the records here, where sync's settings are. `wanted` is
//! all that differs between the kinds of document.

pub(crate) mod offers;
mod storing;
pub(crate) mod wanted;

use std::time::Instant;

use omnisearch_pdf::{Ocr, Reader};

use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::jobs::MOST_FAILURES;
use crate::reading::document::{self, Outcome};
use crate::reading::offer::Attempt;
use storing::Ending;
use wanted::{Located, Source, Wanted};

/// Who reads what a job takes from its queue.
#[derive(Clone)]
pub(crate) enum Readers {
    /// With OCR if the queue is of scans.
    ThisServer(Option<Ocr>),
    OtherServers,
}

pub(crate) async fn run<W: Wanted>(
    caller: &mut Caller,
    queue: W::Queue,
    readers: Readers,
) -> Result<()> {
    let context = caller.context.clone();
    caller.priority = Priority::Refresh;
    let mut failures_in_a_row = 0;
    loop {
        let is_offered = matches!(readers, Readers::OtherServers);
        if is_offered && offers::room(&context).await?.of(W::has_scans(queue)) == 0 {
            return Ok(());
        }
        let Some((mut wanted, _reservation)) = W::next(&context, queue).await? else {
            return Ok(());
        };
        if !context.store.may_attempt_reading(&wanted.id()).await? {
            storing::store(&context, &wanted, Ending::SetAside).await?;
            continue;
        }
        let began = Instant::now();
        let attempt = match begin(caller, &mut wanted, &readers).await {
            Ok(None) => {
                failures_in_a_row = 0;
                continue;
            }
            Ok(Some(outcome)) => Attempt::Ended { outcome, took: began.elapsed() },
            Err(fault @ Fault::Autodesk(_)) => Attempt::failed(&fault),
            Err(fault) => return Err(fault),
        };
        let mut stops_queue = false;
        match attempt {
            Attempt::Ended { .. } => failures_in_a_row = 0,
            Attempt::Failed { is_transient: false, .. } => {}
            Attempt::Failed { is_transient: true, .. } => {
                failures_in_a_row += 1;
                stops_queue = failures_in_a_row >= MOST_FAILURES && !wanted.is_scan();
            }
        }
        storing::store(&context, &wanted, Ending::After { attempt, stops_queue }).await?;
    }
}

/// None if it has been offered to other servers.
async fn begin<W: Wanted>(
    caller: &mut Caller,
    wanted: &mut W,
    readers: &Readers,
) -> Result<Option<Outcome>> {
    let (source, reader) = match wanted.locate(caller).await? {
        Located::At(source, reader) => (source, reader),
        Located::Settled(outcome) => return Ok(Some(outcome)),
    };
    match readers {
        Readers::ThisServer(ocr) => {
            read_here(caller, wanted, &source, &reader, ocr.as_ref()).await.map(Some)
        }
        Readers::OtherServers => {
            let Some(signed) = wanted.link(caller, &source).await? else {
                return Ok(Some(Outcome::Unreadable));
            };
            offers::make(&caller.context, wanted, source, signed).await.map(|()| None)
        }
    }
}

async fn read_here<W: Wanted>(
    caller: &mut Caller,
    wanted: &W,
    source: &Source,
    reader: &Reader,
    ocr: Option<&Ocr>,
) -> Result<Outcome> {
    let context = caller.context.clone();
    let file = match context.awaiting_ocr.take(&source.name) {
        Some(kept) => kept,
        None => {
            let Some(signed) = wanted.link(caller, source).await? else {
                return Ok(Outcome::Unreadable);
            };
            let spool = &context.settings.spool;
            match document::download(&context.client, &signed, &source.terms, spool).await? {
                Some(downloaded) => downloaded,
                None => return Ok(Outcome::TooLarge),
            }
        }
    };
    context.store.attempt_reading(&wanted.id()).await?;
    let outcome = document::read(reader, &file, &source.terms, ocr).await?;
    let has_scans = matches!(&outcome, Outcome::Read(reading) if reading.scans() > 0);
    if has_scans && context.find_ocr().await.is_some() {
        context.awaiting_ocr.keep(&source.name, file);
    }
    Ok(outcome)
}
