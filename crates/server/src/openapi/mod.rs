//! `/openapi.json`. A test holds this list against the routes that are tried for access.

mod shapes;

use axum::Json;
use omnisearch_core::{Format, Kind};
use utoipa::PartialSchema;
use utoipa::openapi::path::{OperationBuilder, ParameterBuilder, ParameterIn};
use utoipa::openapi::request_body::RequestBodyBuilder;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{
    ComponentsBuilder, Content, HttpMethod, Info, ObjectBuilder, OpenApi, Paths, Required,
    ResponseBuilder, Type,
};

use shapes::Shapes;

/// Method and path with query parameters, who may call, usual status, and summary.
#[rustfmt::skip]
const ROUTES: &[(&str, &str, u16, &str)] = &[
    ("GET /search?orgId&q&projectId&type&format&status&source&limit&offset", "member", 200, "Stream SearchResults as server-sent events"),
    ("GET /organizations", "caller", 200, "List your organizations"),
    ("PUT /organizations/{org}", "admin", 200, "Create or rename an organization"),
    ("DELETE /organizations/{org}", "admin", 204, "Remove an organization, apart from what ACC has"),
    ("GET /organizations/{org}/projects", "member", 200, "List your projects"),
    ("GET /organizations/{org}/projects/{project}", "admin", 200, "Read a project with its members"),
    ("PUT /organizations/{org}/projects/{project}", "admin", 200, "Create or change a project"),
    ("DELETE /organizations/{org}/projects/{project}", "admin", 204, "Remove a project, apart from what ACC has"),
    ("POST /organizations/{org}/projects/{project}/files?as&map&dateOrder&encoding&dryRun", "admin", 200, "Import files"),
    ("POST /organizations/{org}/records", "admin", 200, "Upsert records, one on each line"),
    ("GET /organizations/{org}/records/{id}?q&pages", "member", 200, "Read a whole record"),
    ("DELETE /organizations/{org}/records/{id}", "admin", 204, "Delete a native record"),
    ("GET /organizations/{org}/records/{id}/file", "member", 200, "Fetch the file that a record was made from"),
    ("GET /api/info", "anyone", 200, "Describe this server"),
    ("GET /api/me", "caller", 200, "Describe the caller"),
    ("GET /api/sync", "caller", 200, "Show your sync's progress"),
    ("POST /api/sync", "caller", 202, "Start a full pass"),
    ("DELETE /api/connection", "caller", 204, "Disconnect from Autodesk"),
    ("GET /api/keys", "caller", 200, "List your API keys"),
    ("POST /api/keys", "browser", 201, "Create an API key"),
    ("DELETE /api/keys/{id}", "caller", 204, "Revoke an API key"),
    ("GET /api/clients", "caller", 200, "List your connected AI clients"),
    ("DELETE /api/clients/{id}", "caller", 204, "Disconnect an AI client"),
    ("GET /api/admin/sync", "admin", 200, "Show every project's sync"),
    ("GET /api/admin/audit?before", "admin", 200, "Read the audit log, newest first"),
    ("GET /auth/login?next", "anyone", 303, "Begin signing in with Autodesk"),
    ("GET /auth/callback?code&state&error", "anyone", 303, "Finish signing in"),
    ("POST /auth/logout", "anyone", 204, "Sign this browser out"),
    ("POST /mcp", "caller", 200, "MCP over Streamable HTTP"),
    ("GET /.well-known/oauth-protected-resource/mcp", "anyone", 200, "RFC 9728 metadata"),
    ("GET /.well-known/oauth-authorization-server", "anyone", 200, "RFC 8414 metadata"),
    ("POST /oauth/register", "anyone", 201, "Register a client"),
    ("GET /oauth/authorize?response_type&client_id&redirect_uri&state&code_challenge&code_challenge_method&resource", "anyone", 200, "Ask a person for consent"),
    ("POST /oauth/consent", "browser", 303, "Answer the consent page"),
    ("POST /oauth/token", "anyone", 200, "Get tokens"),
    ("POST /oauth/revoke", "anyone", 200, "Revoke a token"),
    ("POST /webhooks/autodesk", "anyone", 200, "Take a signed delivery from Autodesk"),
    ("GET /health", "anyone", 200, "Liveness"),
    ("GET /health/ready", "anyone", 200, "Readiness"),
    ("GET /metrics", "admin", 200, "Prometheus metrics"),
    ("GET /openapi.json", "anyone", 200, "This document"),
];

fn parameter(name: &str, place: ParameterIn) -> ParameterBuilder {
    let choices = |names: Vec<&str>| {
        ObjectBuilder::new().schema_type(Type::String).enum_values(Some(names)).into()
    };
    let schema = match name {
        "type" => choices(Kind::ALL.iter().map(|kind| kind.plural()).collect()),
        "format" => choices(Format::ALL.iter().map(|format| format.name()).collect()),
        "source" => choices(vec!["acc", "native"]),
        "limit" | "offset" | "before" => i64::schema(),
        _ => String::schema(),
    };
    let required = if place == ParameterIn::Path || name == "orgId" {
        Required::True
    } else {
        Required::False
    };
    ParameterBuilder::new().name(name).parameter_in(place).required(required).schema(Some(schema))
}

pub(crate) async fn document() -> Json<OpenApi> {
    let (mut paths, mut shapes) = (Paths::new(), Shapes::default());
    for (signature, who, status, summary) in ROUTES {
        let (route, query) = signature.split_once('?').unwrap_or((signature, ""));
        let (method, path) = route.split_once(' ').unwrap_or_default();
        let response = |description: &str, shape: Option<shapes::Shape>| {
            let described = ResponseBuilder::new().description(description);
            shape.into_iter().fold(described, |response, (kind, schema)| {
                response.content(kind, Content::new(Some(schema)))
            })
        };
        let body = shapes.request(route).map(|(kind, schema)| {
            RequestBodyBuilder::new().content(kind, Content::new(Some(schema))).build()
        });
        let in_path = path
            .split('/')
            .filter_map(|piece| piece.strip_prefix('{')?.strip_suffix('}'))
            .map(|name| parameter(name, ParameterIn::Path));
        let in_query = query.split_terminator('&').map(|name| parameter(name, ParameterIn::Query));
        let operation = OperationBuilder::new()
            .summary(Some(*summary))
            .description(Some(format!("For: {who}. See docs/api.md.")))
            .parameters(Some(in_path.chain(in_query).map(ParameterBuilder::build)))
            .request_body(body)
            .securities((*who != "anyone").then(|| [SecurityRequirement::new("bearer", [""; 0])]))
            .response(status.to_string(), response(summary, shapes.reply(route)))
            .response("default", response("A refusal", shapes.refusal(path)));
        let method = match method {
            "PUT" => HttpMethod::Put,
            "POST" => HttpMethod::Post,
            "DELETE" => HttpMethod::Delete,
            _ => HttpMethod::Get,
        };
        paths.add_path_operation(path, vec![method], operation);
    }
    let mut document = OpenApi::new(Info::new("omnisearch", env!("CARGO_PKG_VERSION")), paths);
    document.components = Some(
        ComponentsBuilder::new()
            .schemas_from_iter(shapes.0)
            .security_scheme("bearer", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)))
            .build(),
    );
    Json(document)
}
