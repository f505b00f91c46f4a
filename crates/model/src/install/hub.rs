//! Downloading from Hugging Face.

use std::time::Duration;

use url::Url;

use crate::error::{Cause, Error, Result};
use crate::files::ModelFile;

const HUB: &str = "https://huggingface.co";
const REPOSITORY: &str = "Xenova/all-MiniLM-L6-v2/resolve/main";
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);
const SILENCE_TIMEOUT: Duration = Duration::from_secs(30);
/// Enough for 15 kB a second.
const WHOLE_TIMEOUT: Duration = Duration::from_secs(1800);

pub(super) async fn download(wanted: &[&ModelFile]) -> Result<Vec<Vec<u8>>> {
    let endpoint = std::env::var("HF_ENDPOINT").ok().filter(|endpoint| !endpoint.is_empty());
    let endpoint = endpoint.as_deref().unwrap_or(HUB).trim_end_matches('/');
    let mut contents = Vec::new();
    for file in wanted {
        let url = Url::parse(&format!("{endpoint}/{REPOSITORY}/{}", file.hub_path)).ok();
        let url = url.filter(|url| matches!(url.scheme(), "http" | "https"));
        let url = url.ok_or_else(|| Error::Download {
            url: file.hub_path.to_owned(),
            cause: "HF_ENDPOINT is not a URL that starts with https:// or http://".to_owned(),
        })?;
        let failed = |cause| Error::Download { url: shown(&url), cause: described(&cause) };
        contents.push(fetch(&url, file).await.map_err(failed)?);
    }
    Ok(contents)
}

async fn fetch(url: &Url, file: &ModelFile) -> std::result::Result<Vec<u8>, Cause> {
    let client = reqwest::Client::builder()
        .user_agent(concat!("omnisearch/", env!("CARGO_PKG_VERSION")))
        .connect_timeout(CONNECT_TIMEOUT)
        .read_timeout(SILENCE_TIMEOUT)
        .timeout(WHOLE_TIMEOUT)
        .build()?;
    let mut response = client.get(url.clone()).send().await.map_err(reqwest::Error::without_url)?;
    if !response.status().is_success() {
        return Err(format!("the answer was {}", response.status()).into());
    }
    let mut bytes = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(reqwest::Error::without_url)? {
        bytes.extend_from_slice(&chunk);
        if bytes.len() as u64 > file.largest() {
            return Err("it is larger than the file that we know".into());
        }
    }
    if !file.accepts(&bytes) {
        return Err("it has the wrong SHA-256".into());
    }
    Ok(bytes)
}

/// A mirror's URL may hold a password.
fn shown(url: &Url) -> String {
    format!("{}{}", url.origin().ascii_serialization(), url.path())
}

/// reqwest says only that a request failed. The last of its sources says why.
fn described(error: &Cause) -> String {
    let deepest = std::iter::successors(error.source(), |&source| source.source()).last();
    deepest.map_or_else(|| error.to_string(), ToString::to_string)
}
