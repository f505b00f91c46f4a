//! A running server, as the commands that are its clients reach it.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use secrecy::{ExposeSecret, SecretString};
use serde_json::Value;
use url::Url;

use crate::settings::Settings;

const TIMEOUT: Duration = Duration::from_secs(60);

pub(crate) struct Remote {
    http: reqwest::Client,
    url: Url,
    token: SecretString,
}

impl Remote {
    pub(crate) fn new(settings: &Settings) -> Result<Self> {
        let token = settings
            .token
            .clone()
            .context("set OMNISEARCH_TOKEN to a key from `omnisearch token create`")?;
        let url = settings.url.clone().map_or_else(|| settings.public_url(), Ok)?;
        Ok(Self { http: omnisearch_aps::http_client(&[&url], TIMEOUT)?, url, token })
    }

    pub(crate) fn request(
        &self,
        method: reqwest::Method,
        path: &str,
    ) -> Result<reqwest::RequestBuilder> {
        Ok(self.http.request(method, self.url.join(path)?).bearer_auth(self.token.expose_secret()))
    }

    /// A refusal becomes an error with the server's own message.
    pub(crate) async fn send(&self, request: reqwest::RequestBuilder) -> Result<reqwest::Response> {
        let unreachable =
            || format!("no server answers at {}; start one, or set OMNISEARCH_URL", self.url);
        let response =
            request.send().await.map_err(reqwest::Error::without_url).with_context(unreachable)?;
        let status = response.status();
        if !status.is_success() {
            let body: Value = response.json().await.unwrap_or_default();
            bail!(
                "the server answered {status}. {}",
                body["error"]["message"].as_str().unwrap_or("Check OMNISEARCH_URL.")
            );
        }
        Ok(response)
    }

    pub(crate) async fn get(&self, path: &str) -> Result<Value> {
        let response = self.send(self.request(reqwest::Method::GET, path)?).await?;
        response.json().await.context("the reply is not JSON; check OMNISEARCH_URL")
    }
}
