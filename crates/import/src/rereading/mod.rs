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
use omnisearch_pdf::{Fault, Ocr, Recognition};
use omnisearch_store::{JobKind, KeptFile, LeasedJobs, Store, Tx};
use tempfile::NamedTempFile;

use crate::importer::Importer;

const IDLE: Duration = Duration::from_millis(500);
const AFTER_A_FAULT: Duration = Duration::from_secs(5);
/// A server with a fault of its own would otherwise use up every job's attempts, faster than the others
/// do those jobs. The rest doubles with each failure in a row.
const FIRST_REST: Duration = Duration::from_secs(1);
const LONGEST_REST: Duration = Duration::from_secs(60);
/// A large set can be searched in part long before its last page is read.
const PAGES_PER_REMAKE: u32 = 25;

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// How a step ended.
enum Outcome {
    /// Its job is gone, has been queued anew, or is another server's.
    Done,
    GoesOn,
    /// The file stays as it is.
    Left,
    SetAside(String),
    /// It may work the next time.
    Failed(String),
}

struct Job {
    key: RecordKey,
    leased: LeasedJobs,
}

struct Worker {
    importer: Importer,
    store: Store,
    spool: PathBuf,
    /// The last file, on disk, with its hash. The next job is likely to be its next page.
    copy: Option<(String, NamedTempFile)>,
    /// Before the next step. Zero unless the last one failed.
    rest: Duration,
}

impl Importer {
    /// Does the slow work until dropped. `spool` is a folder for a copy of the file in hand.
    pub async fn read_in_background(self, spool: PathBuf) {
        if !self.store.takes_slow_work() {
            return std::future::pending().await;
        }
        let store = self.store.clone();
        let mut worker = Worker { store, importer: self, spool, copy: None, rest: Duration::ZERO };
        if let Err(error) = worker.end_leases().await {
            tracing::error!(%error, "files that were being read will wait for their leases to end");
        }
        loop {
            let wait = match worker.step().await {
                Ok(true) if worker.rest.is_zero() => continue,
                Ok(true) => worker.rest,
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
        let Some(leased) = self.store.lease_jobs(kind, 1).await? else { return Ok(false) };
        let job = Job { key: leased.records()[0], leased };
        let kept = self.store.file_to_reread(job.key).await?;
        let original = kept.iter().flat_map(|kept| [&kept.file].into_iter().chain(&kept.pieces));
        let original = original.filter_map(|record| record.original.clone()).next();
        let outcome = match kept.zip(original) {
            Some((kept, original)) => {
                let name = original.name.clone();
                let worked = self.work(&job, kept, original, ocr).await;
                worked.unwrap_or_else(|error| {
                    tracing::warn!(key = job.key.0, %error, "a kept file could not be read");
                    Outcome::Failed(format!("{name}: {error}"))
                })
            }
            // A file from which a part has been withdrawn no longer has its bytes.
            None => Outcome::Left,
        };
        self.rest = match outcome {
            Outcome::Failed(_) => (2 * self.rest).clamp(FIRST_REST, LONGEST_REST),
            _ => Duration::ZERO,
        };

        let Some(mut tx) = self.write_for(&job).await? else { return Ok(true) };
        match outcome {
            Outcome::Done => {}
            Outcome::GoesOn => tx.give_back_jobs(kind, &[job.key]).await?,
            Outcome::Left => tx.end_rereading(job.key).await?,
            Outcome::SetAside(why) => tx.set_job_aside(kind, job.key, &why).await?,
            Outcome::Failed(why) => {
                let now = tx.now().await?;
                tx.fail_job(kind, job.key, &why, now).await?;
            }
        }
        tx.commit().await?;
        Ok(true)
    }

    /// None once the job has ended, been queued anew or gone to another server.
    async fn write_for(&self, job: &Job) -> Result<Option<Tx>, Failure> {
        let mut tx = self.store.write().await?;
        let is_held = !tx.still_held(&job.leased).await?.is_empty();
        Ok(is_held.then_some(tx))
    }

    async fn work(
        &mut self,
        job: &Job,
        kept: KeptFile,
        original: Original,
        ocr: Option<Ocr>,
    ) -> Result<Outcome, Failure> {
        if !original.is_pdf
            && !omnisearch_pdf::is_document(&original.name)
            && !omnisearch_pdf::is_picture(&original.name)
        {
            return Ok(Outcome::Left);
        }
        let path = self.copy_of(&original).await?;
        if let Some(ocr) = ocr
            && let Some(page) = self.store.next_scan_of(&original.hash).await?
        {
            let recognition = serde_json::to_string(&self.recognise(&path, page, ocr).await?)?;
            let Some(mut tx) = self.write_for(job).await? else { return Ok(Outcome::Done) };
            tx.put_scan(&original.hash, page, &recognition).await?;
            tx.commit().await?;
            metrics::counter!("omnisearch_jobs_done_total", "work" => "ocr").increment(1);
            let has_more = self.store.next_scan_of(&original.hash).await?.is_some();
            if has_more && !page.is_multiple_of(PAGES_PER_REMAKE) {
                return Ok(Outcome::GoesOn);
            }
        }
        self.remake(job, kept, original, path).await
    }

    async fn recognise(&self, path: &Path, page: u32, ocr: Ocr) -> Result<Recognition, Failure> {
        let (reader, path) = (self.importer.reader.clone(), path.to_owned());
        match tokio::task::spawn_blocking(move || reader.recognise(&path, page, &ocr)).await? {
            Ok(recognition) => Ok(recognition),
            // The machine may only have been busy.
            Err(fault @ (Fault::CouldNotStart(_) | Fault::TooSlow { .. })) => Err(fault.into()),
            Err(fault) => {
                tracing::warn!(page, %fault, "OCR cannot read a page");
                Ok(Recognition::default())
            }
        }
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
