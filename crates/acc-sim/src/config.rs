//! The registered app and its rate limits.

use std::sync::Arc;

use jiff::Timestamp;
use serde::Deserialize;

use crate::released::Switches;

/// The app that signs people in, and how the simulator treats it.
#[derive(Clone)]
pub struct Config {
    pub client_id: String,
    /// `None` makes the app a public client, which must use PKCE.
    pub client_secret: Option<String>,
    /// Matched exactly.
    pub redirect_uris: Vec<String>,
    pub limits: Limits,
    pub switches: Switches,
    /// Drives expiry, rate windows and `updatedAt`.
    pub clock: Arc<dyn Fn() -> Timestamp + Send + Sync>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            client_id: "sim-client".into(),
            client_secret: Some("sim-secret".into()),
            redirect_uris: Vec::new(),
            limits: Limits::default(),
            switches: Switches::default(),
            clock: Arc::new(Timestamp::now),
        }
    }
}

/// Requests per minute, for the whole app unless stated. The default is what Autodesk publishes.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct Limits {
    /// Per user.
    pub issues: u32,
    pub rfis: u32,
    /// Autodesk's per-user limit is the same number, so it can never be the first one reached.
    pub submittals: u32,
    /// Per user. Sheets and companies allow the app as many, and locations each user twice that.
    /// Relationships allow each user a fifth more.
    pub forms: u32,
    /// For signing downloads.
    pub oss: u32,
    /// For hubs, and as many again for projects. If it is unlimited, so are the routes of Files.
    pub hubs: u32,
    /// For Account Admin, and as many again for locations.
    pub admin: u32,
    pub authorize: u32,
    pub token: u32,
    pub revoke: u32,
    pub service_account_token: u32,
}

impl Limits {
    pub(crate) const NONE: u32 = u32::MAX;

    /// For each route of Files, until a `setLimits` command says otherwise.
    pub(crate) fn files(self) -> u32 {
        if self.hubs == Self::NONE { Self::NONE } else { 300 }
    }

    pub fn unlimited() -> Self {
        Self {
            issues: Self::NONE,
            rfis: Self::NONE,
            submittals: Self::NONE,
            forms: Self::NONE,
            oss: Self::NONE,
            hubs: Self::NONE,
            admin: Self::NONE,
            authorize: Self::NONE,
            token: Self::NONE,
            revoke: Self::NONE,
            service_account_token: Self::NONE,
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            issues: 500,
            rfis: 100,
            submittals: 600,
            forms: 100,
            oss: 1000,
            hubs: 50,
            admin: 600,
            authorize: 100,
            token: 500,
            revoke: 100,
            service_account_token: 10,
        }
    }
}
