//! What an admin can set, and the periods that follow from it.

use std::path::PathBuf;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::{RateLimits, ServiceAccount};
use omnisearch_core::{OrgId, ProjectId};
use omnisearch_store::{FILES_MODULE, Org};
use secrecy::{ExposeSecret, SecretString};
use sha2::{Digest, Sha256};
use url::Url;

use crate::links::Links;
use crate::modules::{MODULES, Module};

const MINUTE: Duration = Duration::from_secs(60);
const HOUR: Duration = Duration::from_secs(3600);
const DAY: Duration = Duration::from_secs(86_400);
/// Leaves time to ask and to index, so that someone who keeps searching is under ten seconds behind.
const SHORTEST_POLL: Duration = Duration::from_secs(6);
/// Each idle check spends a refresh token, and so gets a new one well before it would
/// expire, which takes 15 days.
const LONGEST_IDLE: Duration = Duration::from_secs(5 * 86_400);

#[derive(Clone, Debug)]
pub struct Settings {
    /// How often to look for changes for people who are active.
    pub interval: Duration,
    /// How often an active person's access is checked in full. None: 15 intervals, or 15 minutes.
    pub access_check: Option<Duration>,
    pub grant_ttl: Duration,
    /// How long content stays after its last grant has gone.
    pub purge_after: Duration,
    /// How often an open item's details are fetched although nothing shows a change.
    pub detail_refresh: Duration,
    /// Account names or ids to sync. Empty means all.
    pub accounts: Vec<String>,
    /// Projects to sync. Empty means all.
    pub projects: Vec<ProjectId>,
    pub rate_limits: RateLimits,
    /// Requests in flight at once.
    pub concurrency: usize,
    /// The most rows to ask for at once, where Autodesk allows more.
    pub page_size: u64,
    /// The settings' names of the modules that are not synced.
    pub modules_off: Vec<&'static str>,
    /// None leaves the text of attachments unread.
    pub pdfs: Option<omnisearch_pdf::Reader>,
    pub largest_attachment: u64,
    /// Where an attachment lies while it is read.
    pub spool: PathBuf,
    pub links: Links,
    pub service_account: Option<ServiceAccount>,
    pub webhooks: Option<Webhooks>,
}

#[derive(Clone, Debug)]
pub struct Webhooks {
    pub callback: Url,
    pub secret: SecretString,
}

impl Webhooks {
    /// Changes when hooks must be registered again.
    pub(crate) fn target(&self) -> String {
        hex::encode(
            Sha256::new()
                .chain_update(self.callback.as_str())
                .chain_update(self.secret.expose_secret())
                .finalize(),
        )
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            interval: MINUTE,
            access_check: None,
            grant_ttl: DAY,
            purge_after: 7 * DAY,
            detail_refresh: DAY,
            accounts: Vec::new(),
            projects: Vec::new(),
            rate_limits: RateLimits::default(),
            concurrency: 16,
            page_size: 200,
            modules_off: Vec::new(),
            pdfs: None,
            largest_attachment: 50 << 20,
            spool: std::env::temp_dir(),
            links: Links::default(),
            service_account: None,
            webhooks: None,
        }
    }
}

impl Settings {
    /// Just under half a grant's life, so that one check can fail or queue without a lapse.
    pub(crate) fn idle_check_period(&self) -> Duration {
        self.grant_ttl.mul_f64(0.46).min(LONGEST_IDLE)
    }

    pub(crate) fn check_period(&self) -> Duration {
        let default = self.interval.min(MINUTE) * 15;
        self.access_check.unwrap_or(default).min(self.idle_check_period())
    }

    pub(crate) fn poll_period(&self) -> Duration {
        self.interval.min(self.check_period())
    }

    /// When an active person's check falls due, so that it ends within [`Self::check_period`].
    pub(crate) fn early_check_period(&self) -> Duration {
        self.check_period() - self.check_period() / 30
    }

    /// How long a quiet project may go unwatched. With the wait for a turn, and the polls of its
    /// other members that follow a change, that is still under two intervals.
    pub(crate) fn quiet_watch_period(&self) -> Duration {
        self.poll_period() * 3 / 2
    }

    /// The least time between two looks at one list, however good the reason.
    pub(crate) fn shortest_poll_period(&self) -> Duration {
        self.poll_period().min(SHORTEST_POLL)
    }

    /// A search before this time no longer puts its person first.
    pub(crate) fn searching_since(&self, now: Timestamp) -> Timestamp {
        ago(now, MINUTE)
    }

    /// Someone counts as active if they have been at or after this time.
    pub(crate) fn active_since(&self, now: Timestamp) -> Timestamp {
        ago(now, HOUR)
    }

    /// Confirmations made at or before this time have expired.
    pub(crate) fn live_since(&self, now: Timestamp) -> Timestamp {
        ago(now, self.grant_ttl)
    }

    pub(crate) fn modules(&self) -> impl Iterator<Item = &'static Module> {
        MODULES.iter().filter(|module| !self.modules_off.contains(&module.group))
    }

    pub(crate) fn syncs_files(&self) -> bool {
        !self.modules_off.contains(&FILES_MODULE)
    }

    /// Of the modules that are synced, Files among them.
    pub(crate) fn module_names(&self) -> impl Iterator<Item = &'static str> {
        self.modules().map(|module| module.name).chain(self.syncs_files().then_some(FILES_MODULE))
    }

    pub(crate) fn covers_account(&self, org: &Org) -> bool {
        let names_it = |entry: &String| {
            OrgId::new(entry) == org.id || entry.trim().to_lowercase() == org.name.to_lowercase()
        };
        self.accounts.is_empty() || self.accounts.iter().any(names_it)
    }

    pub(crate) fn covers(&self, org: &Org, project: &ProjectId) -> bool {
        self.covers_account(org) && (self.projects.is_empty() || self.projects.contains(project))
    }
}

pub(crate) fn ago(now: Timestamp, span: Duration) -> Timestamp {
    now.checked_sub(span).unwrap_or(Timestamp::UNIX_EPOCH).max(Timestamp::UNIX_EPOCH)
}
