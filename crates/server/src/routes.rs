//! Every route, by who it is for, and the layers that all of them pass through.

use std::sync::Arc;

use axum::extract::DefaultBodyLimit;
use axum::handler::Handler;
use axum::http::{HeaderName, HeaderValue, Method, header};
use axum::response::{IntoResponse, Response};
use axum::routing::any;
use axum::{Extension, Json, Router};
use omnisearch_core::Code;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::cors::{AllowCredentials, AllowOrigin, CorsLayer};
use tower_http::set_header::SetResponseHeaderLayer;
use utoipa::OpenApi as _;
use utoipa::openapi::OpenApi;
use utoipa_axum::router::{OpenApiRouter, UtoipaMethodRouter, UtoipaMethodRouterExt};
use utoipa_axum::routes;

use crate::api::native::{self, lines, removal, upload};
use crate::api::{
    audit, backlog, connection, directory, export, health, keys, metrics, original, pages, records,
    related, saved_searches, search, site, sync, webhook,
};
use crate::app::App;
use crate::auth::{self, sign_in};
use crate::http::{ApiError, ErrorBody, bodies, observe};
use crate::mcp;
use crate::oauth::{authorize, clients, connected, metadata, token};
use crate::openapi::{self, Audience};

const CONTENT_POLICY: &str = "default-src 'self'; base-uri 'none'; object-src 'none'; form-action 'self'; frame-ancestors 'none'";
const PERMISSIONS: &str = "camera=(), geolocation=(), microphone=(), payment=(), usb=()";

/// The schemas that no route's own attribute names.
#[derive(utoipa::OpenApi)]
#[openapi(components(schemas(ErrorBody, search::Results, search::Done)))]
struct OtherSchemas;

/// The only way to add a route, so that none can be missing from `/openapi.json` or from the test
/// that tries each as every kind of caller.
fn table() -> Vec<(Audience, Vec<UtoipaMethodRouter<App>>)> {
    let anyone = vec![
        routes!(sign_in::login),
        routes!(sign_in::callback),
        routes!(sign_in::logout),
        routes!(site::info),
        routes!(health::live),
        routes!(health::ready),
        routes!(document),
        routes!(webhook::receive).layer(DefaultBodyLimit::max(webhook::LARGEST_DELIVERY)),
        routes!(metadata::resource_metadata),
        routes!(metadata::resource_metadata_at_root),
        routes!(metadata::server_metadata),
        routes!(clients::register),
        routes!(authorize::ask),
        routes!(token::issue),
        routes!(token::revoke),
    ];
    let callers = vec![
        routes!(connection::me),
        routes!(connection::disconnect),
        routes!(sync::sync_status, sync::sync_now),
        routes!(keys::list),
        routes!(keys::revoke),
        routes!(saved_searches::list, saved_searches::save),
        routes!(saved_searches::delete),
        routes!(connected::connected),
        routes!(connected::disconnect),
        routes!(directory::organizations),
        // The protocol has its own answer to each other method.
        routes!(mcp::serve).map(|_: axum::routing::MethodRouter<App>| any(mcp::serve)),
        routes!(mcp::serve_with_slash)
            .map(|_: axum::routing::MethodRouter<App>| any(mcp::serve_with_slash)),
    ];
    let members = vec![
        routes!(search::stream),
        routes!(export::export),
        routes!(directory::projects),
        routes!(records::get_record),
        routes!(related::get_related),
        routes!(original::get_original),
        routes!(pages::get_picture),
        routes!(pages::get_marks),
    ];
    let browsers = vec![routes!(keys::create), routes!(authorize::decide)];
    let admins = vec![
        routes!(native::directory::put_org, removal::delete_org),
        routes!(
            native::directory::get_project,
            native::directory::put_project,
            removal::delete_project
        ),
        routes!(upload::post_files).layer(DefaultBodyLimit::disable()),
        routes!(lines::post_records),
        routes!(removal::delete_record),
        routes!(sync::overview),
        routes!(backlog::backlog),
        routes!(audit::list),
        routes!(metrics::metrics),
    ];
    vec![
        (Audience::Anyone, anyone),
        (Audience::Caller, callers),
        (Audience::Member, members),
        (Audience::Browser, browsers),
        (Audience::Admin, admins),
    ]
}

#[utoipa::path(get, path = "/openapi.json", summary = "This document", responses((status = 200, body = Object)))]
async fn document(Extension(document): Extension<Arc<OpenApi>>) -> Response {
    Json(&*document).into_response()
}

pub(crate) fn router(app: App) -> Router {
    let mut all = OpenApiRouter::with_openapi(OtherSchemas::openapi());
    for (audience, routes) in table() {
        let mut group = routes.into_iter().fold(OpenApiRouter::default(), OpenApiRouter::routes);
        audience.describe(group.get_openapi_mut());
        all = all.merge(group);
    }
    let (router, mut document) = all.split_for_parts();
    openapi::finish(&mut document);

    let set = |name: HeaderName, value| {
        SetResponseHeaderLayer::if_not_present(name, HeaderValue::from_static(value))
    };
    router
        .layer(Extension(Arc::new(document)))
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
