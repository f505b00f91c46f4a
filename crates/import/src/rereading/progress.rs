//! How much waits to be read, in words that `status`, `doctor` and the settings page share.

use std::fmt;

use omnisearch_store::{JobKind, ReadingBacklog, Result};

use crate::importer::Importer;

#[derive(Debug)]
#[non_exhaustive]
pub struct Reading {
    pub waiting: ReadingBacklog,
    pub can_read_scans: bool,
    why_not: Option<String>,
    why_set_aside: Option<String>,
}

impl Importer {
    pub async fn reading(&self) -> Result<Reading> {
        let (store, why_not) = (&self.store, self.ocr().await.err());
        let of_files = store.why_set_aside(JobKind::Files).await?;
        Ok(Reading {
            waiting: store.reading_backlog().await?,
            can_read_scans: why_not.is_none(),
            why_not,
            why_set_aside: store.why_set_aside(JobKind::Ocr).await?.or(of_files),
        })
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ReadingBacklog { files, scanned_pages, set_aside, .. } = self.waiting;
        let pages = if scanned_pages == 1 { "page is" } else { "pages are" };
        match &self.why_not {
            None => write!(f, "Scanned pages that wait for OCR: {scanned_pages}.")?,
            Some(why) => {
                write!(f, "Scans are not read, because {why}. {scanned_pages} {pages} unread.")?
            }
        }
        if files > 0 {
            write!(f, " Files that wait to be read again: {files}.")?;
        }
        match self.why_set_aside.as_ref().filter(|_| set_aside > 0) {
            Some(why) => write!(f, " Files set aside: {set_aside} ({why})."),
            None => Ok(()),
        }
    }
}
