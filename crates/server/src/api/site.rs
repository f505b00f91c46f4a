//! The web app, embedded in the binary.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use omnisearch_core::Code;
use rust_embed::Embed;
use serde::Serialize;
use utoipa::ToSchema;

use crate::app::App;
use crate::http::Result;

#[derive(Embed)]
#[folder = "web"]
struct Assets;

pub(crate) async fn asset(method: Method, uri: Uri, headers: HeaderMap) -> Result<Response> {
    let path = Some(uri.path().trim_start_matches('/')).filter(|path| !path.is_empty());
    let is_module = path.is_some_and(|path| path.ends_with(".js") || path.ends_with(".css"));
    let asset = Assets::get(path.unwrap_or("index.html"))
        .filter(|_| matches!(method, Method::GET | Method::HEAD));
    let asset =
        asset.ok_or_else(|| Code::NotFound.because("There is no such route; see docs/api.md."))?;
    let digest = asset.metadata.sha256_hash();
    let tag =
        format!("\"{}\"", digest[..8].iter().map(|byte| format!("{byte:02x}")).collect::<String>());
    let is_cached = headers.get(header::IF_NONE_MATCH).is_some_and(|sent| *sent == tag);
    let described = [
        (header::CONTENT_TYPE, format!("{}; charset=utf-8", asset.metadata.mimetype())),
        (header::CACHE_CONTROL, "no-cache".to_owned()),
        (header::ETAG, tag),
    ];
    // The search element loads its modules into other sites' pages.
    let shared = is_module.then_some([(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*")]);
    Ok(match is_cached {
        true => (StatusCode::NOT_MODIFIED, described, shared, ()).into_response(),
        false => (described, shared, asset.data).into_response(),
    })
}

/// What the site needs to know before anyone has signed in.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Info {
    version: &'static str,
    /// Whether people can sign in with Autodesk.
    autodesk: bool,
    banner: Option<String>,
    public_url: String,
}

#[utoipa::path(
    get, path = "/api/info",
    summary = "Describe this server",
    responses((status = 200, body = Info)),
)]
pub(crate) async fn info(State(app): State<App>) -> Json<Info> {
    Json(Info {
        version: env!("CARGO_PKG_VERSION"),
        autodesk: app.engine.is_some(),
        banner: app.config.banner.clone(),
        public_url: app.config.origin(),
    })
}
