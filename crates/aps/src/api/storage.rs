//! Downloading a file or an attachment: ask for a signed URL, then fetch that without our token.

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
        let mut room = limit;
        for url in links(signed).ok_or(Error::Unreadable("it holds no download link yet"))? {
            if !self.download_part(url, &mut room, into).await? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    async fn download_part(
        &self,
        url: Url,
        room: &mut u64,
        into: &mut (impl Write + Send),
    ) -> Result<bool, Error> {
        // A reply may name any https host, but not an address, this machine or a bare name.
        let is_public = url.scheme() == "https"
            && matches!(url.host(), Some(Host::Domain(name)) if name.contains('.'));
        let is_simulated = is_loopback(&url) && is_loopback(&self.config.base_url);
        if !is_public && !is_simulated {
            return Err(Error::Unreadable("its download link is not a public https one"));
        }
        let request = self.http.get(url).timeout(DOWNLOAD_TIMEOUT);
        let mut response = self.unless_stalled(request.send()).await?;
        if !response.status().is_success() {
            return Err(refusal(&response));
        }
        while let Some(chunk) = self.unless_stalled(response.chunk()).await? {
            let Some(left) = room.checked_sub(chunk.len() as u64) else { return Ok(false) };
            *room = left;
            into.write_all(&chunk).map_err(|error| {
                Error::Unreachable(format!("the file could not be saved: {error}"))
            })?;
        }
        Ok(true)
    }

    /// A large file may take minutes, but one that sends nothing must not hold its reader that long.
    async fn unless_stalled<T>(
        &self,
        step: impl Future<Output = reqwest::Result<T>>,
    ) -> Result<T, Error> {
        Ok(tokio::time::timeout(self.config.timeout, step).await.map_err(|_| Error::TimedOut)??)
    }
}

/// One link or, while a large upload is still in chunks, one for each range of bytes, in order.
fn links(signed: &Value) -> Option<Vec<Url>> {
    let link = |url: &Value| Url::parse(url.as_str()?).ok();
    if let Some(whole) = link(&signed["url"]) {
        return Some(vec![whole]);
    }
    let chunk = |(range, url): (&String, &Value)| {
        let start = range.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?;
        Some((start.parse::<u64>().ok()?, link(url)?))
    };
    let mut chunks: Vec<_> =
        signed["urls"].as_object()?.iter().map(chunk).collect::<Option<_>>()?;
    chunks.sort();
    (!chunks.is_empty()).then(|| chunks.into_iter().map(|(_, url)| url).collect())
}
