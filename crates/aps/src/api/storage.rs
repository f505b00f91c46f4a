//! Downloading an attachment: ask for a signed URL, then fetch that without our token.

use std::io::Write;
use std::time::Duration;

use serde_json::Value;
use url::{Host, Url};

use crate::budget::Api;
use crate::client::{Client, is_loopback, refusal};
use crate::error::Error;
use crate::request::Request;

const DOWNLOAD_TIMEOUT: Duration = Duration::from_secs(300);

/// None if `urn` does not name a stored object.
pub fn sign(urn: &str) -> Option<Request> {
    let (bucket, key) = urn.strip_prefix("urn:adsk.objects:os.object:")?.split_once('/')?;
    Some(Request::get(
        Api::Storage,
        "oss/v2/buckets",
        &[bucket, "objects", key, "signeds3download"],
    ))
}

impl Client {
    /// Follows the reply to [`sign`]. Gives false if the file has more than `limit` bytes.
    pub async fn download(
        &self,
        signed: &Value,
        limit: u64,
        into: &mut (impl Write + Send),
    ) -> Result<bool, Error> {
        if signed["size"].as_u64().is_some_and(|size| size > limit) {
            return Ok(false);
        }
        // A reply may name any https host, but not an address, this machine or a bare name.
        let is_public = |url: &Url| {
            url.scheme() == "https"
                && matches!(url.host(), Some(Host::Domain(name)) if name.contains('.'))
        };
        let is_simulated = |url: &Url| is_loopback(url) && is_loopback(&self.config.base_url);
        let url = signed["url"]
            .as_str()
            .and_then(|url| Url::parse(url).ok())
            .ok_or(Error::Unreadable("it holds no download link yet"))?;
        if !is_public(&url) && !is_simulated(&url) {
            return Err(Error::Unreadable("its download link is not a public https one"));
        }
        let mut response = self.http.get(url).timeout(DOWNLOAD_TIMEOUT).send().await?;
        if !response.status().is_success() {
            return Err(refusal(&response));
        }
        let mut room = limit;
        while let Some(chunk) = response.chunk().await? {
            let Some(left) = room.checked_sub(chunk.len() as u64) else { return Ok(false) };
            room = left;
            into.write_all(&chunk).map_err(|error| {
                Error::Unreachable(format!("the file could not be saved: {error}"))
            })?;
        }
        Ok(true)
    }
}
