//! Downloading a document and reading it, whether it is a file, an attachment or a sheet.

use std::sync::Arc;
use std::time::Duration;

use omnisearch_aps::{Error, storage};
use omnisearch_core::PersonId;
use omnisearch_pdf::{Contents, Document, Fault as Unread, Ocr, Prose, Reader, Split};
use serde_json::Value;
use tempfile::NamedTempFile;

use super::MOST_FAILURES;
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;

const LONGEST_WAIT: Duration = Duration::from_secs(86_400);
/// A refusal may only mean that those who were asked had just lost access.
const FIRST_REFUSED_WAIT: Duration = Duration::from_secs(300);

pub(super) enum Reading {
    /// `before_ocr` is there only if OCR has added to the pages.
    Pages {
        pages: Document,
        before_ocr: Option<Document>,
    },
    Prose(Prose),
}

impl Reading {
    /// How many pages wait for OCR.
    pub(super) fn scans(&self) -> u32 {
        match self {
            Self::Pages { pages, .. } => pages.scans().len() as u32,
            Self::Prose(_) => 0,
        }
    }

    pub(super) fn has_pictures(&self) -> bool {
        matches!(self, Self::Pages { .. })
    }

    pub(super) fn split(&self, name: &str) -> Split {
        match self {
            Self::Pages { pages, before_ocr } => {
                before_ocr.as_ref().unwrap_or(pages).split(pages, name, None)
            }
            Self::Prose(prose) => prose.split(name, None),
        }
    }
}

pub(super) fn wait_after(context: &Context, error: &Error, failures: u32) -> Duration {
    let first = if error.is_transient() { Duration::from_secs(10) } else { FIRST_REFUSED_WAIT };
    context.backoff(first, failures, LONGEST_WAIT)
}

/// With the token of the first of `people` whom ACC allows. None if it has more than `limit` bytes.
pub(super) async fn download(
    caller: &mut Caller,
    people: &[PersonId],
    urn: &str,
    limit: u64,
) -> Result<Option<NamedTempFile>> {
    let Some(request) = storage::sign(urn) else { return Ok(None) };
    let signed = caller.send_as_any(people, &request, Ok).await?;
    save(&caller.context, &signed, limit).await
}

pub(super) async fn save(
    context: &Context,
    signed: &Value,
    limit: u64,
) -> Result<Option<NamedTempFile>> {
    let mut file =
        NamedTempFile::new_in(&context.settings.spool).map_err(omnisearch_store::Error::from)?;
    Ok(context.client.download(signed, limit, &mut file).await?.then_some(file))
}

/// None for a file that will never give text. One that is left with scanned pages is kept for OCR,
/// under `name`. `failures` counts the earlier attempts at it.
pub(super) async fn read(
    context: &Context,
    reader: &Reader,
    (name, file): (&str, Arc<NamedTempFile>),
    format: &str,
    ocr: Option<&Ocr>,
    failures: u32,
) -> Result<Option<Reading>> {
    let (child, path, format) = (reader.clone(), file.clone(), format.to_owned());
    let contents = blocking(move || child.contents(path.path(), &format)).await?;
    let mut pages = match usable(contents, failures)? {
        Some(Contents::Pages(pages)) => pages,
        Some(Contents::Prose(prose)) => return Ok(Some(Reading::Prose(prose))),
        _ => return Ok(None),
    };
    let before_ocr = ocr.map(|_| pages.clone());
    for (page, ocr) in pages.scans().to_vec().into_iter().zip(ocr.into_iter().cycle()) {
        let (child, path, ocr) = (reader.clone(), file.clone(), ocr.clone());
        let read = blocking(move || child.recognise(path.path(), page, &ocr)).await?;
        pages.add_recognition(page, &usable(read, failures)?.unwrap_or_default());
    }
    if !pages.scans().is_empty() && context.find_ocr().await.is_some() {
        context.awaiting_ocr.keep(name, file);
    }
    Ok(Some(Reading::Pages { pages, before_ocr }))
}

async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|_| Fault::CalledOff)
}

/// An error is worth trying again, and None is not.
fn usable<T>(read: std::result::Result<T, Unread>, failures: u32) -> Result<Option<T>> {
    match read {
        Ok(read) => Ok(Some(read)),
        Err(Unread::CouldNotStart(cause)) => Err(Error::Unreachable(cause).into()),
        // The machine may only have been busy.
        Err(Unread::TooSlow { .. }) if failures < MOST_FAILURES => {
            Err(Error::Unreadable("its file took too long to read").into())
        }
        Err(error) => {
            tracing::info!(%error, "a file from ACC has no text that can be read");
            Ok(None)
        }
    }
}
