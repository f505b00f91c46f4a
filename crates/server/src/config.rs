use std::path::PathBuf;
use std::time::Duration;

use omnisearch_core::Email;
use omnisearch_store::AccessPolicy;
use url::Url;

use crate::http::MCP_PATH;
use crate::issuers::Issuer;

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

    /// The one resource that our OAuth tokens are for.
    pub(crate) fn oauth_resource(&self) -> String {
        format!("{}{MCP_PATH}", self.origin())
    }

    pub(crate) fn is_https(&self) -> bool {
        self.public_url.scheme() == "https"
    }
}
