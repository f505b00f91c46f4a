//! The settings that say which Autodesk apps we are, and the client that they make.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use omnisearch_aps::{Client, ServiceAccount, USERINFO_URLS};
use omnisearch_core::Clock;
use omnisearch_store::{SecretKey, Store};
use omnisearch_sync::{Engine, Webhooks};
use secrecy::SecretString;
use url::Url;

use super::{Settings, read_text};

const AUTODESK_API: &str = "https://developer.api.autodesk.com";

#[derive(Default)]
pub(crate) struct Autodesk {
    pub client_id: Option<String>,
    pub client_secret: Option<SecretString>,
    pub callback_url: Option<Url>,
    pub base_url: Option<Url>,
    pub userinfo_url: Option<Url>,
    pub second_userinfo_url: Option<Url>,
    pub scopes: Option<Vec<String>>,
    pub ssa_client_id: Option<String>,
    pub ssa_client_secret: Option<SecretString>,
    pub ssa_id: Option<String>,
    pub ssa_key_id: Option<String>,
    pub ssa_key_path: Option<PathBuf>,
}

impl Settings {
    /// None if no Autodesk app is set up.
    pub(crate) fn autodesk_client(&self) -> Result<Option<Client>> {
        let Some(config) = self.autodesk()? else { return Ok(None) };
        let [current, older] = USERINFO_URLS;
        let usual_second =
            (config.userinfo_url.as_str() == current).then(|| older.parse()).transpose()?;
        let mut client = Client::new(config)?;
        if let Some(url) = self.autodesk.second_userinfo_url.clone().or(usual_second) {
            client = client.with_second_userinfo_url(url);
        }
        if let Some(scopes) = &self.autodesk.scopes {
            client = client.with_scopes(scopes.clone());
        }
        if self.files.sheet_text {
            client = client.with_export_scope();
        }
        Ok(Some(client))
    }

    pub(crate) fn engine(&self, store: &Store, client: Client) -> Result<Engine> {
        let (sync, admission) = (self.sync.clone(), self.admission.clone());
        let engine =
            Engine::with_admission(store.clone(), client, sync, Clock::system(), admission);
        let mut files = self.files.clone();
        files.reader = Some(crate::pdf_reader()?);
        engine.use_files(files);
        Ok(engine)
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
            _ => USERINFO_URLS[0].parse()?,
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
        let Some(first_app) = &app.client_id else {
            bail!("SSA_ID needs the app that signs people in too. Set APS_CLIENT_ID");
        };
        let client_id = app.ssa_client_id.as_ref().unwrap_or(first_app);
        // One app's secret is never sent under another's id.
        let first_secret = app.client_secret.as_ref().filter(|_| client_id == first_app);
        let secret = app.ssa_client_secret.as_ref().or(first_secret).context(
            "SSA_ID needs the server-to-server app that owns it. Set SSA_CLIENT_ID and SSA_CLIENT_SECRET",
        )?;
        let pem = read_text(path).with_context(|| {
            format!("SSA_KEY_PATH names {}, which cannot be read", path.display())
        })?;
        match ServiceAccount::from_pem(id, key_id, &pem.into()) {
            Ok(account) => Ok(Some(account.owned_by(client_id, secret.clone()))),
            Err(fault) => bail!(
                "SSA_KEY_PATH does not hold an RSA private key that can sign: {fault}. Save the PEM text that Autodesk gave for this key id"
            ),
        }
    }

    pub(crate) fn webhooks(&self, key: &SecretKey) -> Result<Option<Webhooks>> {
        let callback = self.public_url()?.join(omnisearch_server::WEBHOOK_PATH)?;
        let secret = self.webhook_secret.clone().unwrap_or_else(|| key.derive("webhooks"));
        Ok(self.webhooks.then_some(Webhooks { callback, secret }))
    }
}
