//! The state that the engine, the worker and every job share.
//!
//! `reservations` keeps workers apart, and `spool` holds on to downloads that wait for OCR.

pub(crate) mod reservations;
pub(crate) mod rest;
pub(crate) mod rounds;
mod spool;

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::{Client, Ledger};
use omnisearch_core::{Clock, PersonId, ProjectKey, RecordKey};
use omnisearch_pdf::{Ocr, OcrSetup, Reader};
use omnisearch_store::{DocumentId, Store};
use parking_lot::Mutex;
use tokio::sync::Notify;

use crate::auth::admission::Admission;
use crate::auth::keyring::Keyring;
use crate::file_settings::FileSettings;
use crate::modules::Module;
use crate::settings::Settings;
use reservations::Reservations;
use spool::Spool;

pub(crate) struct Context {
    pub store: Store,
    pub client: Client,
    pub clock: Clock,
    pub settings: Settings,
    pub admission: Admission,
    pub keyring: Keyring,
    pub ocr: OnceLock<OcrSetup>,
    pub file_settings: OnceLock<FileSettings>,
    /// Wakes the worker when there is new work.
    pub nudge: Notify,
    /// Items whose details are being fetched.
    pub being_fetched: Reservations<RecordKey>,
    /// Files and attachments that a job of this server has in hand.
    pub being_read: Reservations<DocumentId>,
    pub being_listed: Reservations<(ProjectKey, String)>,
    pub awaiting_ocr: Spool,
    /// When each top folder was last looked at for changes beneath it, by anyone.
    pub tops_watched: Mutex<HashMap<(ProjectKey, String), Timestamp>>,
    /// Who may not export sheets, and where.
    pub refused_exports: Mutex<HashSet<(PersonId, ProjectKey)>>,
    /// What has been spent on files that readers asked to see, which do not wait at the gate.
    pub spent_on_readers: Mutex<Ledger>,
    /// For which pass, and when, each person's role in each project was last asked.
    pub roles_asked: Mutex<HashMap<(PersonId, ProjectKey), (i64, Timestamp)>>,
    jitter: Mutex<fastrand::Rng>,
}

impl Context {
    pub(crate) fn new(
        store: Store,
        client: Client,
        settings: Settings,
        clock: Clock,
        admission: Admission,
    ) -> Self {
        let service_account = settings.service_account.as_ref();
        Self {
            keyring: Keyring::new(store.clone(), client.clone(), clock.clone(), service_account),
            jitter: Mutex::new(fastrand::Rng::with_seed(clock.now().as_nanosecond() as u64)),
            spent_on_readers: Mutex::new(Ledger::new(settings.rate_limits)),
            store,
            client,
            clock,
            settings,
            admission,
            ocr: OnceLock::new(),
            file_settings: OnceLock::new(),
            nudge: Notify::new(),
            being_fetched: Reservations::default(),
            being_read: Reservations::default(),
            being_listed: Reservations::default(),
            awaiting_ocr: Spool::default(),
            tops_watched: Mutex::default(),
            refused_exports: Mutex::default(),
            roles_asked: Mutex::default(),
        }
    }

    pub(crate) fn files(&self) -> &FileSettings {
        self.file_settings.get_or_init(FileSettings::default)
    }

    /// With nothing spent.
    pub(crate) fn budgets(&self) -> Ledger {
        Ledger::new(self.settings.rate_limits).with_files_limit(self.files().rate_limit)
    }

    /// None if the settings leave the module's documents unread.
    pub(crate) fn reader_for(&self, module: &Module) -> Option<&Reader> {
        match module.is_exported {
            true => self.files().reader.as_ref().filter(|_| self.files().sheet_text),
            false => self.settings.pdfs.as_ref(),
        }
    }

    /// None if OCR is off, or its program is not installed.
    pub(crate) async fn find_ocr(&self) -> Option<Ocr> {
        let setup = self.ocr.get()?.clone();
        tokio::task::spawn_blocking(move || setup.find()).await.ok()?.ok()
    }

    /// On the disk of the data folder. None if the system does not say.
    pub(crate) fn free_bytes(&self) -> Option<u64> {
        crate::reading::free_bytes(&self.settings.spool)
    }

    pub(crate) fn has_room(&self) -> bool {
        self.free_bytes().is_none_or(|free| free >= self.files().least_free)
    }

    /// Doubles `first` for each earlier failure, up to `longest`, less up to a quarter at random.
    pub(crate) fn backoff(&self, first: Duration, failures: u32, longest: Duration) -> Duration {
        let wait = first.saturating_mul(1 << failures.min(20)).min(longest);
        wait.mul_f64(1.0 - self.jitter.lock().f64() / 4.0)
    }

    /// When to try a whole job again.
    pub(crate) fn retry_at(&self, failures: u32) -> Timestamp {
        let longest = self.settings.check_period().min(Duration::from_secs(300));
        self.clock.now() + self.backoff(Duration::from_secs(10), failures, longest)
    }

    pub(crate) fn live_since(&self) -> Timestamp {
        self.settings.live_since(self.clock.now())
    }
}
