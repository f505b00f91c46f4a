use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::http::{HeaderName, HeaderValue, header};
use axum::response::IntoResponse;
use axum::routing::{delete, get, post};
use omnisearch_core::Code;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::set_header::SetResponseHeaderLayer;

use crate::app::App;
use crate::error::ApiError;
use crate::{auth, connection, directory, health, search, site, webhook};

const CONTENT_POLICY: &str =
    "default-src 'self'; base-uri 'none'; object-src 'none'; frame-ancestors 'none'";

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
        .route("/api/sync", get(connection::sync_status).post(connection::sync_now))
        .route("/api/admin/sync", get(connection::overview))
        .route(
            crate::WEBHOOK_PATH,
            post(webhook::receive).layer(DefaultBodyLimit::max(webhook::LARGEST_DELIVERY)),
        )
        .route("/organizations", get(directory::organizations))
        .route("/organizations/{org}/projects", get(directory::projects))
        .route("/search", get(search::stream))
        .route("/health", get(health::live))
        .route("/health/ready", get(health::ready))
        .fallback(site::asset)
        .method_not_allowed_fallback(async || {
            ApiError::from(
                Code::MethodNotAllowed
                    .because("This route does not take that method; see docs/api.md."),
            )
        })
        .layer(auth::cookies(&app))
        .layer(CatchPanicLayer::custom(|_| {
            ApiError::internal("a handler panicked").into_response()
        }))
        .layer(set(header::CACHE_CONTROL, "no-store"))
        .layer(set(header::CONTENT_SECURITY_POLICY, CONTENT_POLICY))
        .layer(set(header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
        .layer(set(header::REFERRER_POLICY, "same-origin"))
        .with_state(app)
}
