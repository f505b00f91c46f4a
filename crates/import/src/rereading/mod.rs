//! The slow work on kept files: reading their scanned pages, and reading again those that were kept
//! before their format could be read.
//!
//! A step takes one job, and reads one page or one file, so a new file never waits behind a long one
//! and a restart loses little. `remaking` then puts the new text in the file's records, and
//! `progress` says how much is left.

pub(crate) mod progress;
mod remaking;

use std::path::{Path, PathBuf};
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_core::{Original, RecordKey};
use omnisearch_pdf::{Fault, Ocr};
use omnisearch_store::{JobKind, KeptFile, Store};
use tempfile::NamedTempFile;

use crate::importer::Importer;

const IDLE: Duration = Duration::from_millis(500);
const AFTER_A_FAULT: Duration = Duration::from_secs(5);
/// Longer than the three child processes of one step may take.
const LEASE: Duration = Duration::from_secs(420);
/// A large set can be searched in part long before its last page is read.
const PAGES_PER_REMAKE: u32 = 25;

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// How a step ended.
enum Outcome {
    /// Its job is gone, or has been queued anew.
    Done,
    GoesOn,
    SetAside(String),
}

struct Worker {
    importer: Importer,
    store: Store,
    spool: PathBuf,
    /// The last file, on disk, with its hash. The next job is likely to be its next page.
    copy: Option<(String, NamedTempFile)>,
}

impl Importer {
    /// Does the slow work until dropped. `spool` is a folder for a copy of the file in hand.
    pub async fn read_in_background(self, spool: PathBuf) {
        let mut worker = Worker { store: self.store.clone(), importer: self, spool, copy: None };
        if let Err(error) = worker.end_leases().await {
            tracing::error!(%error, "files that were being read will wait for their leases to end");
        }
        loop {
            let wait = match worker.step().await {
                Ok(true) => continue,
                Ok(false) => IDLE,
                Err(error) => {
                    tracing::error!(%error, "kept files could not be read");
                    AFTER_A_FAULT
                }
            };
            worker.copy = None;
            tokio::time::sleep(wait).await;
        }
    }
}

impl Worker {
    /// A server that has the database to itself knows that no lease has a living holder.
    async fn end_leases(&self) -> Result<(), Failure> {
        if self.store.is_shared() {
            return Ok(());
        }
        let mut tx = self.store.write().await?;
        tx.end_leases(JobKind::Files).await?;
        tx.end_leases(JobKind::Ocr).await?;
        Ok(tx.commit().await?)
    }

    /// False if there was no job to take.
    async fn step(&mut self) -> Result<bool, Failure> {
        let has_free = async |kind| self.store.has_free_job(kind, Timestamp::now()).await;
        let (kind, ocr) = if has_free(JobKind::Files).await? {
            (JobKind::Files, None)
        } else if has_free(JobKind::Ocr).await?
            && let Ok(ocr) = self.importer.ocr().await
        {
            (JobKind::Ocr, Some(ocr))
        } else {
            return Ok(false);
        };
        let mut tx = self.store.write().await?;
        let Some(key) = tx.take_jobs(kind, 1, Timestamp::now(), LEASE).await?.pop() else {
            return Ok(tx.commit().await.map(|()| true)?);
        };
        let kept = tx.file_to_reread(key).await?;
        let original = kept.iter().flat_map(|kept| [&kept.file].into_iter().chain(&kept.pieces));
        let original = original.filter_map(|record| record.original.clone()).next();
        // A file from which a part has been withdrawn no longer has its bytes.
        let Some((kept, original)) = kept.zip(original) else {
            tx.end_rereading(key).await?;
            return Ok(tx.commit().await.map(|()| true)?);
        };
        tx.commit().await?;

        let outcome = self.work(key, kept, original, ocr).await;
        let mut tx = self.store.write().await?;
        match outcome {
            Ok(Outcome::Done) => {}
            Ok(Outcome::GoesOn) => tx.give_back_jobs(kind, &[key]).await?,
            Ok(Outcome::SetAside(why)) => tx.set_job_aside(kind, key, &why).await?,
            Err(error) => {
                tracing::warn!(key = key.0, %error, "a kept file could not be read");
                tx.fail_job(kind, key, &error.to_string(), Timestamp::now()).await?;
            }
        }
        tx.commit().await?;
        Ok(true)
    }

    async fn work(
        &mut self,
        key: RecordKey,
        kept: KeptFile,
        original: Original,
        ocr: Option<Ocr>,
    ) -> Result<Outcome, Failure> {
        if !original.is_pdf
            && !omnisearch_pdf::is_document(&original.name)
            && !omnisearch_pdf::is_picture(&original.name)
        {
            return self.leave(key).await;
        }
        let path = self.copy_of(&original).await?;
        if let Some(ocr) = ocr
            && let Some(page) = self.store.next_scan_of(&original.hash).await?
        {
            self.recognise(&original, &path, page, ocr).await?;
            let has_more = self.store.next_scan_of(&original.hash).await?.is_some();
            if has_more && !page.is_multiple_of(PAGES_PER_REMAKE) {
                return Ok(Outcome::GoesOn);
            }
        }
        self.remake(key, kept, original, path).await
    }

    async fn leave(&self, key: RecordKey) -> Result<Outcome, Failure> {
        let mut tx = self.store.write().await?;
        tx.end_rereading(key).await?;
        tx.commit().await?;
        Ok(Outcome::Done)
    }

    async fn recognise(
        &self,
        original: &Original,
        path: &Path,
        page: u32,
        ocr: Ocr,
    ) -> Result<(), Failure> {
        let (reader, path) = (self.importer.reader.clone(), path.to_owned());
        let read =
            match tokio::task::spawn_blocking(move || reader.recognise(&path, page, &ocr)).await? {
                // The machine may only have been busy.
                Err(fault @ (Fault::CouldNotStart(_) | Fault::TooSlow { .. })) => {
                    return Err(fault.into());
                }
                read => {
                    read.inspect_err(|fault| tracing::warn!(page, %fault, "OCR cannot read a page"))
                }
            };
        let mut tx = self.store.write().await?;
        tx.put_scan(&original.hash, page, &serde_json::to_string(&read.unwrap_or_default())?)
            .await?;
        Ok(tx.commit().await?)
    }

    async fn copy_of(&mut self, original: &Original) -> Result<PathBuf, Failure> {
        if let Some((_, file)) = self.copy.as_ref().filter(|(hash, _)| *hash == original.hash) {
            return Ok(file.path().to_owned());
        }
        let mut file = NamedTempFile::new_in(&self.spool)?;
        self.store.copy_original(original, file.as_file_mut()).await?;
        Ok(self.copy.insert((original.hash.clone(), file)).1.path().to_owned())
    }
}
