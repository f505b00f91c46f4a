//! The state that the engine, the worker and every job share.

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::Client;
use omnisearch_core::{Clock, PersonId, ProjectKey, RecordKey};
use omnisearch_pdf::OcrSetup;
use omnisearch_store::Store;
use parking_lot::Mutex;
use tokio::sync::Notify;

use crate::auth::admission::Admission;
use crate::auth::keyring::Keyring;
use crate::settings::Settings;

pub(crate) struct Context {
    pub store: Store,
    pub client: Client,
    pub clock: Clock,
    pub settings: Settings,
    pub admission: Admission,
    pub keyring: Keyring,
    pub ocr: OnceLock<OcrSetup>,
    /// Wakes the worker when there is new work.
    pub nudge: Notify,
    /// Items whose details are being fetched.
    pub being_fetched: Mutex<HashSet<RecordKey>>,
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
            store,
            client,
            clock,
            settings,
            admission,
            ocr: OnceLock::new(),
            nudge: Notify::new(),
            being_fetched: Mutex::default(),
            roles_asked: Mutex::default(),
        }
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
