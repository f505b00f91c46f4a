use std::path::PathBuf;
use std::time::Duration;

use omnisearch_core::Email;
use omnisearch_store::AccessPolicy;
use url::Url;

use crate::Issuer;

pub const WEBHOOK_PATH: &str = "/webhooks/autodesk";

#[derive(Clone, Debug)]
pub struct Config {
    /// Where browsers reach the server.
    pub public_url: Url,
    pub admins: Vec<Email>,
    pub issuers: Vec<Issuer>,
    /// Other origins whose pages may call us.
    pub cors_origins: Vec<Url>,
    /// Where uploads wait to be imported.
    pub spool: PathBuf,
    pub access: AccessPolicy,
    /// Of our OAuth access tokens.
    pub token_lifetime: Duration,
    /// How long a refresh token still works after its first use.
    pub refresh_grace: Duration,
    /// Between being asked to stop and ceasing to accept.
    pub drain: Duration,
    /// Searches per minute per caller. 0 means no limit.
    pub search_rate_limit: u32,
    /// For each type of result.
    pub search_timeout: Duration,
    pub search_cache: bool,
    /// Shown on every page of the demo.
    pub banner: Option<String>,
}

impl Config {
    pub(crate) fn origin(&self) -> String {
        self.public_url.origin().ascii_serialization()
    }

    pub(crate) fn is_https(&self) -> bool {
        self.public_url.scheme() == "https"
    }
}
