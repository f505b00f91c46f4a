//! Talks to Autodesk over HTTP: sends a request, and gets the token to send it with.
//!
//! [`Client`] is defined here, and most other files add one job to it. `oauth` signs people in with
//! the `scopes` that the app may ask for, `profile` finds out who they are, and `service_account`
//! gets a token when no person is there. `json` parses the replies.

mod json;
pub(crate) mod oauth;
pub(crate) mod profile;
mod scopes;
pub(crate) mod service_account;
pub(crate) mod service_key;

use std::sync::Arc;
use std::time::Duration;

use reqwest::header::{ACCEPT, RETRY_AFTER};
use secrecy::{ExposeSecret, SecretString};
use serde_json::Value;
use url::Url;

use json::parse_json;
use scopes::Scopes;

use crate::error::Error;
use crate::request::Request;

const MAX_REPLY_BYTES: usize = 128 << 20;
/// A longer `Retry-After` is more likely a mistake than a wish.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(3600);

/// The app's registration and where Autodesk is.
#[derive(Clone, Debug)]
pub struct Config {
    pub client_id: String,
    /// None for a public client.
    pub client_secret: Option<SecretString>,
    pub callback_url: Url,
    pub base_url: Url,
    pub userinfo_url: Url,
    /// For a whole request, body included. A download has this long for each of its pieces.
    pub timeout: Duration,
    /// Also asks people for the scopes that registering webhooks needs.
    pub webhooks: bool,
}

/// Sends requests to Autodesk. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Client {
    pub(crate) http: reqwest::Client,
    pub(crate) config: Arc<Config>,
    pub(crate) scopes: Arc<Scopes>,
    pub(crate) second_userinfo_url: Option<Arc<Url>>,
}

impl Client {
    pub fn new(config: Config) -> Result<Self, Error> {
        let http = http_client(&[&config.base_url, &config.userinfo_url], config.timeout)?;
        Ok(Self {
            http,
            config: Arc::new(config),
            scopes: Arc::default(),
            second_userinfo_url: None,
        })
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Sends `request` once.
    pub async fn send(&self, request: &Request, token: &SecretString) -> Result<Value, Error> {
        let url = request.url(&self.config.base_url);
        let mut call = self.http.request(request.method.clone(), url);
        for (name, value) in &request.headers {
            call = call.header(*name, value);
        }
        if let Some(body) = &request.body {
            call = call.json(body);
        }
        json_reply(call, token).await
    }
}

/// An HTTP client for the configured `urls`. It follows no redirect, since that would carry a
/// token to a host that we did not choose.
pub fn http_client(urls: &[&Url], timeout: Duration) -> Result<reqwest::Client, Error> {
    let mut builder = reqwest::Client::builder()
        .user_agent(concat!("omnisearch/", env!("CARGO_PKG_VERSION")))
        .redirect(reqwest::redirect::Policy::none())
        .timeout(timeout);
    if urls.iter().all(|url| is_loopback(url)) {
        builder = builder.no_proxy();
    }
    if urls.iter().all(|url| url.scheme() == "http") {
        // Lets the demo run on a machine that has no certificate store.
        builder = builder.tls_certs_only([]);
    }
    Ok(builder.build()?)
}

pub(crate) async fn json_reply(
    call: reqwest::RequestBuilder,
    token: &SecretString,
) -> Result<Value, Error> {
    let call = call.bearer_auth(token.expose_secret()).header(ACCEPT, "application/json");
    let response = call.send().await?;
    if !response.status().is_success() {
        return Err(refusal(&response));
    }
    let body = read_body(response).await?;
    if body.is_empty() {
        return Ok(Value::Null);
    }
    parse_json(&body)
}

pub(crate) fn refusal(response: &reqwest::Response) -> Error {
    let header = response.headers().get(RETRY_AFTER).and_then(|value| value.to_str().ok());
    Error::from_status(response.status().as_u16(), header.and_then(retry_after))
}

pub(crate) async fn read_body(mut response: reqwest::Response) -> Result<Vec<u8>, Error> {
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await? {
        if body.len() + chunk.len() > MAX_REPLY_BYTES {
            return Err(Error::TooLarge);
        }
        body.extend_from_slice(&chunk);
    }
    Ok(body)
}

fn retry_after(header: &str) -> Option<Duration> {
    let seconds = header.trim().parse::<f64>().ok().or_else(|| {
        let date = jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(header).ok()?;
        Some(date.duration_since(jiff::Timestamp::now()).as_secs_f64())
    })?;
    Some(Duration::try_from_secs_f64(seconds).ok()?.min(MAX_RETRY_AFTER))
}

/// Whether no one on the network can read or change what comes from `url`.
pub fn is_private_channel(url: &Url) -> bool {
    url.scheme() == "https" || url.scheme() == "http" && is_loopback(url)
}

pub(crate) fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(url::Host::Domain(name)) => name == "localhost",
        Some(url::Host::Ipv4(address)) => address.is_loopback(),
        Some(url::Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn half_an_emoji_costs_one_character() {
        let body = br#"["a\ud83d", "\ud83d\ude00", "\\ud83d", "\ude00b"]"#;
        assert_eq!(parse_json(body), Ok(json!(["a\u{fffd}", "😀", "\\ud83d", "\u{fffd}b"])));
        assert!(parse_json(br#"{"results": [{"id"#).is_err());
    }

    #[test]
    fn retry_after_is_bounded() {
        assert_eq!(retry_after(" 7 "), Some(Duration::from_secs(7)));
        assert_eq!(retry_after("999999"), Some(MAX_RETRY_AFTER));
        assert_eq!(retry_after("Fri, 01 Jan 2100 00:00:00 GMT"), Some(MAX_RETRY_AFTER));
        assert_eq!(retry_after("-1"), None);
    }
}
