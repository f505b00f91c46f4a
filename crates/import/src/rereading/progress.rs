//! How much waits to be read, in words that `status`, `doctor` and the settings page share.

use std::fmt;

use omnisearch_store::{ReadingBacklog, Result};

use crate::importer::Importer;

#[derive(Debug)]
#[non_exhaustive]
pub struct Reading {
    pub waiting: ReadingBacklog,
    /// Here, or on another server that takes slow work.
    pub can_read_scans: bool,
    /// This server leaves slow work to others, and none of those is running.
    pub lacks_workers: bool,
    why_not: Option<String>,
}

impl Importer {
    pub async fn reading(&self) -> Result<Reading> {
        let (store, others) = (&self.store, self.store.other_workers().await?);
        let why_not = if others.has_ocr {
            None
        } else if store.takes_slow_work() {
            self.ocr().await.err()
        } else {
            Some("no server that takes slow work has tesseract, with ocr.enabled".to_owned())
        };
        Ok(Reading {
            waiting: store.reading_backlog().await?,
            can_read_scans: why_not.is_none(),
            lacks_workers: !store.takes_slow_work() && others.processes == 0,
            why_not,
        })
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ReadingBacklog { files, scanned_pages, set_aside, .. } = self.waiting;
        let pages = if scanned_pages == 1 { "page is" } else { "pages are" };
        match &self.why_not {
            _ if self.lacks_workers => write!(
                f,
                "No server takes slow work, so nothing is read or embedded. Start `omnisearch work`. {scanned_pages} scanned {pages} unread."
            )?,
            None => write!(f, "Scanned pages that wait for OCR: {scanned_pages}.")?,
            Some(why) => {
                write!(f, "Scans are not read, because {why}. {scanned_pages} {pages} unread.")?
            }
        }
        if files > 0 {
            write!(f, " Files that wait to be read again: {files}.")?;
        }
        match &self.waiting.why_set_aside {
            Some(why) => write!(f, " Files set aside: {set_aside} ({why})."),
            None => Ok(()),
        }
    }
}
