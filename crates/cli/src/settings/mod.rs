//! Settings come from defaults, then the TOML file, `.env`, the environment, and flags.
//!
//! `sources` gathers what was given and where, `keys` is the one table of settings, and `values`
//! parses them. The result is a `Settings`, whose methods give each crate its own configuration;
//! those for Autodesk are in `autodesk`.

mod autodesk;
mod keys;
mod sources;
mod values;

use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use omnisearch_core::Email;
use omnisearch_pdf::OcrSetup;
use omnisearch_search::Shorthand;
use omnisearch_store::{AccessPolicy, SecretKey, Store};
use omnisearch_sync::{Admission, Taker};
use secrecy::{ExposeSecret, SecretString};
use url::Url;

pub(crate) use autodesk::Autodesk;
pub(crate) use sources::{Flags, read_text};

const DEFAULT_LISTEN: SocketAddr = SocketAddr::new(std::net::IpAddr::V4(Ipv4Addr::LOCALHOST), 8080);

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
    pub admission: Admission,
    pub sync: omnisearch_sync::Settings,
    pub files: omnisearch_sync::FileSettings,
    pub request_timeout: Duration,
    pub open_responses: bool,
    pub request_limit: u32,
    pub search_rate_limit: u32,
    pub search_timeout: Duration,
    pub search_cache: bool,
    pub shorthand: Option<PathBuf>,
    pub meaning: bool,
    pub model: Option<PathBuf>,
    /// No key sets it: only the demo downloads unasked.
    pub downloads_model: bool,
    pub ocr: bool,
    pub ocr_program: PathBuf,
    pub ocr_languages: String,
    pub works_while_serving: bool,
    work_concurrency: Option<usize>,
    pub picture_cache_bytes: u64,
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
            admission: Admission::default(),
            sync: omnisearch_sync::Settings::default(),
            files: omnisearch_sync::FileSettings::default(),
            request_timeout: Duration::from_secs(30),
            open_responses: false,
            request_limit: 30_000,
            search_rate_limit: 1200,
            search_timeout: Duration::from_secs(15),
            search_cache: true,
            shorthand: None,
            meaning: true,
            model: None,
            downloads_model: false,
            ocr: true,
            ocr_program: "tesseract".into(),
            ocr_languages: "eng".to_owned(),
            works_while_serving: true,
            work_concurrency: None,
            picture_cache_bytes: 64 << 20,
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
        settings.admission.admins.clone_from(&settings.admins);
        let Admission { domains, addresses, accounts, .. } = &settings.admission;
        if settings.sync.accounts.is_empty() && domains.is_empty() && addresses.is_empty() {
            // Otherwise each member's other accounts would still draw on our budgets.
            settings.sync.accounts = accounts.iter().map(ToString::to_string).collect();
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

    pub(crate) fn model_folder(&self) -> Result<PathBuf> {
        self.model
            .clone()
            .or_else(omnisearch_model::default_folder)
            .context("this user has no home folder; set OMNISEARCH_MEANING__MODEL")
    }

    pub(crate) fn ocr(&self) -> Option<OcrSetup> {
        self.ocr.then(|| OcrSetup::new(&self.ocr_program, &self.ocr_languages))
    }

    pub(crate) fn has_shared_database(&self) -> bool {
        self.database_url.as_ref().is_some_and(|url| url.expose_secret().starts_with("postgres"))
    }

    pub(crate) fn work_concurrency(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.work_concurrency.unwrap_or_else(cores)
    }

    pub(crate) fn taker(&self, store: &Store, spool: PathBuf) -> Result<Taker> {
        let taker = Taker::new(store.clone(), crate::pdf_reader()?, spool, self.files.least_free);
        Ok(taker.with_ocr(self.ocr()))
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
