//! Autodesk's deliveries. A signed one only tells sync where to look.

use axum::body::Bytes;
use axum::extract::State;
use axum::extract::rejection::BytesRejection;
use axum::http::{HeaderMap, StatusCode};
use omnisearch_aps::webhooks::{self, Hint};
use omnisearch_core::Code;

use crate::app::App;
use crate::http::{Result, WEBHOOK_PATH};

pub(crate) const LARGEST_DELIVERY: usize = 256 << 10;

#[utoipa::path(
    post, path = WEBHOOK_PATH,
    summary = "Take a signed delivery from Autodesk",
    request_body = Object,
    responses((status = 200)),
)]
pub(crate) async fn receive(
    State(app): State<App>,
    headers: HeaderMap,
    body: std::result::Result<Bytes, BytesRejection>,
) -> Result<StatusCode> {
    let on =
        app.engine.as_ref().and_then(|engine| Some((engine.clone(), engine.webhook_secret()?)));
    let (engine, secret) = on.ok_or_else(|| {
        Code::NotFound.because("Webhooks are off. Set webhooks.enabled to turn them on.")
    })?;
    let body = body.map_err(|_| Code::TooLarge.because("A delivery may have at most 256 KiB."))?;
    let signature = headers.get(webhooks::SIGNATURE_HEADER).and_then(|value| value.to_str().ok());
    if !signature.is_some_and(|signature| webhooks::is_signed(secret, &body, signature)) {
        return Err(Code::Unauthenticated
            .because("The x-adsk-signature header does not match the body.")
            .into());
    }
    // Autodesk waits only seven seconds. A hint that is lost costs nothing: polling follows.
    if let Some(hint) = Hint::from_delivery(&body) {
        tokio::spawn(async move { engine.take_hint(&hint).await });
    }
    Ok(StatusCode::OK)
}
