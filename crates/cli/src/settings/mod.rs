//! Settings: defaults, then the TOML file, `.env`, the environment, and flags.

mod keys;
mod sources;
mod values;

use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use omnisearch_aps::ServiceAccount;
use omnisearch_core::Email;
use omnisearch_search::Shorthand;
use omnisearch_store::{AccessPolicy, SecretKey};
use omnisearch_sync::Webhooks;
use secrecy::SecretString;
use url::Url;

pub(crate) use sources::{Flags, read_text};

const DEFAULT_LISTEN: SocketAddr = SocketAddr::new(std::net::IpAddr::V4(Ipv4Addr::LOCALHOST), 8080);
const AUTODESK_API: &str = "https://developer.api.autodesk.com";
const AUTODESK_USERINFO: &str = "https://api.userprofile.autodesk.com/userinfo";

pub(crate) struct Settings {
    pub listen: Option<SocketAddr>,
    pub public_url: Option<Url>,
    pub data_dir: Option<PathBuf>,
    pub database_url: Option<SecretString>,
    pub secret_key: Option<SecretKey>,
    pub log_level: Option<tracing::Level>,
    pub log_json: Option<bool>,
    pub drain: Duration,
    pub autodesk: Autodesk,
    pub sync: omnisearch_sync::Settings,
    pub request_timeout: Duration,
    pub open_responses: bool,
    pub request_limit: u32,
    pub search_rate_limit: u32,
    pub search_timeout: Duration,
    pub search_cache: bool,
    pub shorthand: Option<PathBuf>,
    pub issuers: Vec<omnisearch_server::Issuer>,
    pub cors_origins: Vec<Url>,
    pub token_lifetime: Duration,
    pub refresh_grace: Duration,
    pub attachment_text: bool,
    pub admins: Vec<Email>,
    pub webhooks: bool,
    pub webhook_secret: Option<SecretString>,
    /// For the commands that are clients of a running server.
    pub url: Option<Url>,
    pub token: Option<SecretString>,
}

#[derive(Default)]
pub(crate) struct Autodesk {
    pub client_id: Option<String>,
    pub client_secret: Option<SecretString>,
    pub callback_url: Option<Url>,
    pub base_url: Option<Url>,
    pub userinfo_url: Option<Url>,
    pub ssa_id: Option<String>,
    pub ssa_key_id: Option<String>,
    pub ssa_key_path: Option<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            listen: None,
            public_url: None,
            data_dir: None,
            database_url: None,
            secret_key: None,
            log_level: None,
            log_json: None,
            drain: Duration::from_secs(1),
            autodesk: Autodesk::default(),
            sync: omnisearch_sync::Settings::default(),
            request_timeout: Duration::from_secs(30),
            open_responses: false,
            request_limit: 30_000,
            search_rate_limit: 1200,
            search_timeout: Duration::from_secs(15),
            search_cache: true,
            shorthand: None,
            issuers: Vec::new(),
            cors_origins: Vec::new(),
            token_lifetime: Duration::from_secs(900),
            refresh_grace: Duration::from_secs(10),
            attachment_text: true,
            admins: Vec::new(),
            webhooks: false,
            webhook_secret: None,
            url: None,
            token: None,
        }
    }
}

impl Settings {
    pub(crate) fn load(flags: &Flags) -> Result<Self> {
        let mut settings = Self::default();
        for given in sources::gather(flags)? {
            if let Err(remedy) = (given.key.set)(&mut settings, &given.value) {
                bail!("{} is not valid: {remedy}", given.place);
            }
        }
        Ok(settings)
    }

    pub(crate) fn listen(&self) -> SocketAddr {
        self.listen.unwrap_or(DEFAULT_LISTEN)
    }

    pub(crate) fn public_url(&self) -> Result<Url> {
        let derived = match self.listen() {
            everywhere if everywhere.ip().is_unspecified() => {
                format!("http://localhost:{}", everywhere.port())
            }
            address => format!("http://{address}"),
        };
        Ok(self.public_url.clone().map_or_else(|| derived.parse(), Ok)?)
    }

    pub(crate) fn data_dir(&self) -> Result<PathBuf> {
        let default = || Some(dirs::data_dir()?.join("omnisearch"));
        self.data_dir
            .clone()
            .or_else(default)
            .context("this user has no home folder; set OMNISEARCH_DATA_DIR")
    }

    /// None if no Autodesk app is set up.
    pub(crate) fn autodesk(&self) -> Result<Option<omnisearch_aps::Config>> {
        let app = &self.autodesk;
        let Some(client_id) = app.client_id.clone() else {
            if app.client_secret.is_some() {
                bail!(
                    "APS_CLIENT_SECRET is set without APS_CLIENT_ID. Set the id too, or remove the secret"
                );
            }
            return Ok(None);
        };
        // Tokens from a stand-in for Autodesk must never be sent on to Autodesk itself.
        let userinfo = match &app.base_url {
            Some(base) if *base != Url::parse(AUTODESK_API)? => base.join("userinfo")?,
            _ => AUTODESK_USERINFO.parse()?,
        };
        Ok(Some(omnisearch_aps::Config {
            client_id,
            client_secret: app.client_secret.clone(),
            callback_url: app
                .callback_url
                .clone()
                .unwrap_or(self.public_url()?.join("/auth/callback")?),
            base_url: app.base_url.clone().unwrap_or(AUTODESK_API.parse()?),
            userinfo_url: app.userinfo_url.clone().unwrap_or(userinfo),
            timeout: self.request_timeout,
            webhooks: self.webhooks,
        }))
    }

    pub(crate) fn service_account(&self) -> Result<Option<ServiceAccount>> {
        let app = &self.autodesk;
        let (id, key_id, path) = match (&app.ssa_id, &app.ssa_key_id, &app.ssa_key_path) {
            (None, None, None) => return Ok(None),
            (Some(id), Some(key_id), Some(path)) => (id, key_id, path),
            _ => bail!("SSA_ID, SSA_KEY_ID and SSA_KEY_PATH go together. Set all three, or none"),
        };
        if app.client_secret.is_none() {
            bail!("SSA_ID needs a confidential app. Set APS_CLIENT_ID and APS_CLIENT_SECRET");
        }
        let pem = read_text(path).with_context(|| {
            format!("SSA_KEY_PATH names {}, which cannot be read", path.display())
        })?;
        let account = ServiceAccount::new(id, key_id, &pem.into());
        account.map(Some).context("SSA_KEY_PATH does not hold an RSA private key. Save the PEM text that Autodesk gave for this key id")
    }

    pub(crate) fn webhooks(&self, key: &SecretKey) -> Result<Option<Webhooks>> {
        let callback = self.public_url()?.join(omnisearch_server::WEBHOOK_PATH)?;
        let secret = self.webhook_secret.clone().unwrap_or_else(|| key.derive("webhooks"));
        Ok(self.webhooks.then_some(Webhooks { callback, secret }))
    }

    pub(crate) fn shorthand(&self) -> Result<Shorthand> {
        let mut shorthand = Shorthand::default();
        if let Some(path) = &self.shorthand {
            let list = read_text(path).with_context(|| {
                format!("search.shorthand names {}, which cannot be read", path.display())
            })?;
            if list.contains('\u{fffd}') {
                bail!("{} has characters that are not UTF-8. Save it as UTF-8", path.display());
            }
            if let Err(line) = shorthand.extend(&list) {
                bail!(
                    "line {line} of {} has only one term. List terms that mean the same, with commas between",
                    path.display()
                );
            }
        }
        Ok(shorthand)
    }

    pub(crate) fn access_policy(&self) -> AccessPolicy {
        AccessPolicy { grant_ttl: self.sync.grant_ttl, open_narrow_parts: self.open_responses }
    }

    pub(crate) fn server(
        &self,
        banner: Option<String>,
        spool: PathBuf,
    ) -> Result<omnisearch_server::Config> {
        Ok(omnisearch_server::Config {
            public_url: self.public_url()?,
            admins: self.admins.clone(),
            drain: self.drain,
            token_lifetime: self.token_lifetime,
            refresh_grace: self.refresh_grace,
            issuers: self.issuers.clone(),
            cors_origins: self.cors_origins.clone(),
            spool,
            access: self.access_policy(),
            search_rate_limit: self.search_rate_limit,
            search_timeout: self.search_timeout,
            search_cache: self.search_cache,
            banner,
        })
    }
}
