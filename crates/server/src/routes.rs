use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::handler::Handler;
use axum::http::{HeaderName, HeaderValue, Method, header};
use axum::response::IntoResponse;
use axum::routing::{any, delete, get, post, put};
use omnisearch_core::Code;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::cors::{AllowCredentials, AllowOrigin, CorsLayer};
use tower_http::set_header::SetResponseHeaderLayer;

use crate::app::App;
use crate::error::ApiError;
use crate::{
    audit, auth, bodies, connection, directory, health, keys, mcp, native, oauth, observe, openapi,
    prometheus, search, site, sync, webhook,
};

const CONTENT_POLICY: &str = "default-src 'self'; base-uri 'none'; object-src 'none'; form-action 'self'; frame-ancestors 'none'";
const PERMISSIONS: &str = "camera=(), geolocation=(), microphone=(), payment=(), usb=()";

pub(crate) fn router(app: App) -> Router {
    let set = |name: HeaderName, value| {
        SetResponseHeaderLayer::if_not_present(name, HeaderValue::from_static(value))
    };
    Router::new()
        .route("/auth/login", get(auth::login))
        .route("/auth/callback", get(auth::callback))
        .route("/auth/logout", post(auth::logout))
        .route("/api/info", get(site::info))
        .route("/api/me", get(connection::me))
        .route("/api/connection", delete(connection::disconnect))
        .route("/api/sync", get(sync::sync_status).post(sync::sync_now))
        .route("/api/keys", get(keys::list).post(keys::create))
        .route("/api/keys/{id}", delete(keys::revoke))
        .route("/api/admin/sync", get(sync::overview))
        .route(
            crate::WEBHOOK_PATH,
            post(webhook::receive).layer(DefaultBodyLimit::max(webhook::LARGEST_DELIVERY)),
        )
        .route("/organizations", get(directory::organizations))
        .route("/organizations/{org}/projects", get(directory::projects))
        .route("/organizations/{org}", put(native::put_org).delete(native::delete_org))
        .route(
            "/organizations/{org}/projects/{project}",
            get(native::get_project).put(native::put_project).delete(native::delete_project),
        )
        .route(
            "/organizations/{org}/projects/{project}/files",
            post(native::post_files).layer(DefaultBodyLimit::disable()),
        )
        .route("/organizations/{org}/records", post(native::post_records))
        .route(
            "/organizations/{org}/records/{id}",
            get(native::get_record).delete(native::delete_record),
        )
        .route("/organizations/{org}/records/{id}/file", get(native::get_original))
        .route(search::PATH, get(search::stream))
        .route(mcp::PATH, any(mcp::serve))
        .route(oauth::METADATA_PATH, get(oauth::resource_metadata))
        .route("/.well-known/oauth-protected-resource", get(oauth::resource_metadata))
        .route("/.well-known/oauth-authorization-server", get(oauth::server_metadata))
        .route("/oauth/register", post(oauth::register))
        .route("/oauth/authorize", get(oauth::ask))
        .route("/oauth/consent", post(oauth::decide))
        .route("/oauth/token", post(oauth::issue))
        .route("/oauth/revoke", post(oauth::revoke))
        .route("/api/clients", get(oauth::connected))
        .route("/api/clients/{id}", delete(oauth::disconnect))
        .route("/api/admin/audit", get(audit::list))
        .route("/metrics", get(prometheus::metrics))
        .route("/openapi.json", get(openapi::document))
        .route("/health", get(health::live))
        .route("/health/ready", get(health::ready))
        .fallback(site::asset.layer(CompressionLayer::new()))
        .method_not_allowed_fallback(async || {
            ApiError::from(
                Code::MethodNotAllowed
                    .because("This route does not take that method; see docs/api.md."),
            )
        })
        .layer(axum::middleware::map_request(bodies::guard))
        .layer(auth::cookies(&app))
        .layer(CatchPanicLayer::custom(|_| {
            ApiError::internal("a handler panicked").into_response()
        }))
        .layer(cors(&app))
        .layer(set(header::CACHE_CONTROL, "no-store"))
        .layer(set(header::CONTENT_SECURITY_POLICY, CONTENT_POLICY))
        .layer(set(header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
        .layer(set(header::REFERRER_POLICY, "same-origin"))
        .layer(set(HeaderName::from_static("permissions-policy"), PERMISSIONS))
        .layer(SetResponseHeaderLayer::overriding(
            header::STRICT_TRANSPORT_SECURITY,
            app.config.is_https().then(|| HeaderValue::from_static("max-age=31536000")),
        ))
        .layer(axum::middleware::from_fn(observe::trace))
        .with_state(app)
}

/// A listed origin is echoed, with credentials. Any other gets neither.
fn cors(app: &App) -> CorsLayer {
    let listed: Vec<_> =
        app.config.cors_origins.iter().map(|url| url.origin().ascii_serialization()).collect();
    let is_listed = move |origin: &HeaderValue, _: &axum::http::request::Parts| {
        listed.iter().any(|listed| origin == listed)
    };
    let mcp = ["mcp-protocol-version", "mcp-session-id", "mcp-method", "mcp-name"]
        .map(HeaderName::from_static);
    CorsLayer::new()
        .allow_origin(AllowOrigin::predicate(is_listed.clone()))
        .allow_credentials(AllowCredentials::predicate(is_listed))
        .allow_methods([Method::GET, Method::POST, Method::PUT, Method::DELETE])
        .allow_headers(
            [header::AUTHORIZATION, header::CONTENT_TYPE, header::ACCEPT, header::CACHE_CONTROL]
                .into_iter()
                .chain(mcp)
                .collect::<Vec<_>>(),
        )
        .expose_headers([header::RETRY_AFTER, header::WWW_AUTHENTICATE])
        .max_age(std::time::Duration::from_secs(600))
}
