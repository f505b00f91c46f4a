//! axum's extractors, with refusals in our own shape.

use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Path, Query, Request};
use axum::http::request::Parts;
use futures_util::StreamExt;
use omnisearch_core::Code;
use serde::de::DeserializeOwned;

use super::error::{ApiError, Result};

const LARGEST_JSON: usize = 1 << 20;

/// The ids in a route's path.
pub(crate) struct Ids<T>(pub T);

pub(crate) struct Parameters<T>(pub T);

/// JSON, whatever its `Content-Type` says.
pub(crate) struct Body<T>(pub T);

impl<S: Send + Sync, T: DeserializeOwned + Send> FromRequestParts<S> for Ids<T> {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, state: &S) -> Result<Self> {
        let ids = Path::from_request_parts(request, state).await;
        Ok(Self(
            ids.map_err(|_| {
                Code::InvalidParameter.because("An id in the path is not percent-encoded UTF-8.")
            })?
            .0,
        ))
    }
}

impl<S: Send + Sync, T: DeserializeOwned> FromRequestParts<S> for Parameters<T> {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self> {
        Ok(Self(
            Query::try_from_uri(&request.uri)
                .map_err(|refusal| Code::InvalidParameter.because(refusal.body_text()))?
                .0,
        ))
    }
}

impl<S: Send + Sync, T: DeserializeOwned> FromRequest<S> for Body<T> {
    type Rejection = ApiError;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        let bytes =
            read_body(request.into_body(), LARGEST_JSON, "This body may have at most 1 MiB.")
                .await?;
        let parsed =
            serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes));
        Ok(Self(parsed.map_err(|error| {
            Code::InvalidBody
                .because(format!("The body is not the JSON that this route takes: {error}."))
        })?))
    }
}

pub(crate) async fn read_body(
    body: axum::body::Body,
    limit: usize,
    too_large: &str,
) -> Result<Bytes> {
    let (mut chunks, mut bytes) = (body.into_data_stream(), Vec::new());
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(|_| {
            Code::InvalidBody.because("The body broke off or came too slowly. Send it again.")
        })?;
        if bytes.len() + chunk.len() > limit {
            return Err(Code::TooLarge.because(too_large).into());
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes.into())
}

/// A query string's parameters by name. Of two with one name, the last counts.
pub(crate) fn query_pairs(query: Option<String>) -> serde_json::Map<String, serde_json::Value> {
    let query = query.unwrap_or_default();
    let pairs = url::form_urlencoded::parse(query.as_bytes());
    pairs.map(|(name, value)| (name.into(), value.into())).collect()
}
