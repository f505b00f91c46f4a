//! Downloading a document and reading it, whether it is a file, an attachment or a sheet.

use std::path::Path;
use std::sync::Arc;

use omnisearch_aps::{Client, Error};
use omnisearch_pdf::{Contents, Document, Fault as Unread, Ocr, Prose, Reader, Split};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tempfile::NamedTempFile;

use crate::fault::{Fault, Result};

/// How a document is to be read.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Terms {
    /// Its extension, with the dot.
    pub format: String,
    /// In bytes.
    pub largest: u64,
    /// Running out of time is then the document's fault, and not that of a busy machine.
    pub is_last_try: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Outcome {
    Read(Reading),
    TooLarge,
    /// The settings leave it out.
    PassedOver,
    /// It will never give text.
    Unreadable,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Reading {
    /// `before_ocr` is there only if OCR has added to the pages.
    Pages {
        pages: Document,
        before_ocr: Option<Document>,
    },
    Prose(Prose),
}

impl Reading {
    /// How many pages wait for OCR.
    pub(crate) fn scans(&self) -> u32 {
        match self {
            Self::Pages { pages, .. } => pages.scans().len() as u32,
            Self::Prose(_) => 0,
        }
    }

    pub(crate) fn has_pictures(&self) -> bool {
        matches!(self, Self::Pages { .. })
    }

    pub(crate) fn split(&self, name: &str) -> Split {
        match self {
            Self::Pages { pages, before_ocr } => {
                before_ocr.as_ref().unwrap_or(pages).split(pages, name, None)
            }
            Self::Prose(prose) => prose.split(name, None),
        }
    }
}

/// Into a file in `spool`. None if it is too large.
pub(crate) async fn download(
    client: &Client,
    signed: &Value,
    terms: &Terms,
    spool: &Path,
) -> Result<Option<Arc<NamedTempFile>>> {
    let mut file = NamedTempFile::new_in(spool).map_err(omnisearch_store::Error::from)?;
    Ok(client.download(signed, terms.largest, &mut file).await?.then(|| Arc::new(file)))
}

pub(crate) async fn read(
    reader: &Reader,
    file: &Arc<NamedTempFile>,
    terms: &Terms,
    ocr: Option<&Ocr>,
) -> Result<Outcome> {
    let (child, path, format) = (reader.clone(), file.clone(), terms.format.clone());
    let contents = blocking(move || child.contents(path.path(), &format)).await?;
    let contents = usable(contents, terms)?;
    if ocr.is_none() {
        metrics::counter!("omnisearch_jobs_done_total", "work" => "files").increment(1);
    }
    let mut pages = match contents {
        Some(Contents::Pages(pages)) => pages,
        Some(Contents::Prose(prose)) => return Ok(Outcome::Read(Reading::Prose(prose))),
        _ => return Ok(Outcome::Unreadable),
    };
    let before_ocr = ocr.map(|_| pages.clone());
    for (page, ocr) in pages.scans().to_vec().into_iter().zip(ocr.into_iter().cycle()) {
        let (child, path, ocr) = (reader.clone(), file.clone(), ocr.clone());
        let read = blocking(move || child.recognise(path.path(), page, &ocr)).await?;
        pages.add_recognition(page, &usable(read, terms)?.unwrap_or_default());
        metrics::counter!("omnisearch_jobs_done_total", "work" => "ocr").increment(1);
    }
    Ok(Outcome::Read(Reading::Pages { pages, before_ocr }))
}

pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|_| Fault::CalledOff)
}

/// An error is worth trying again, and None is not.
fn usable<T>(read: std::result::Result<T, Unread>, terms: &Terms) -> Result<Option<T>> {
    match read {
        Ok(read) => Ok(Some(read)),
        Err(Unread::CouldNotStart(cause)) => Err(Error::Unreachable(cause).into()),
        Err(Unread::TooSlow { .. }) if !terms.is_last_try => {
            Err(Error::Unreadable("its file took too long to read").into())
        }
        Err(error) => {
            tracing::info!(%error, "a file from ACC has no text that can be read");
            Ok(None)
        }
    }
}
