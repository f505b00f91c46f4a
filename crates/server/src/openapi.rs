//! What the OpenAPI document needs beyond each handler's own attribute.

use std::marker::PhantomData;

use schemars::JsonSchema;
use utoipa::openapi::path::{Operation, Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Content, Info, OpenApi, Ref, RefOr, Required, ResponseBuilder};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use crate::http::ErrorBody;

/// Who a route is for. A test holds each route of the real router to this.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Audience {
    Anyone,
    /// Anyone with a cookie or a bearer token.
    Caller,
    /// A caller who has access to the organization.
    Member,
    /// A caller with a cookie.
    Browser,
    Admin,
}

/// The query parameters of a typed request, from the schema that its MCP tool has too.
pub(crate) struct QueryOf<T>(PhantomData<T>);

/// One server-sent event.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it is only described")]
pub(crate) struct Event {
    event: String,
    data: String,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it is only described")]
pub(crate) struct Upload {
    #[schema(format = Binary)]
    file: String,
}

impl<T: JsonSchema> IntoParams for QueryOf<T> {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let schema = schemars::schema_for!(T).to_value();
        let is_required = |name: &str| {
            schema["required"].as_array().is_some_and(|names| names.contains(&name.into()))
        };
        let parameter = |(name, own): (&String, &serde_json::Value)| {
            ParameterBuilder::new()
                .name(name)
                .parameter_in(ParameterIn::Query)
                .required(if is_required(name) { Required::True } else { Required::False })
                .description(own["description"].as_str())
                .schema(serde_json::from_value::<RefOr<_>>(own.clone()).ok())
                .build()
        };
        schema["properties"].as_object().into_iter().flatten().map(parameter).collect()
    }
}

impl Audience {
    fn name(self) -> &'static str {
        match self {
            Self::Anyone => "anyone",
            Self::Caller => "caller",
            Self::Member => "member",
            Self::Browser => "browser",
            Self::Admin => "admin",
        }
    }

    /// Adds what all of these routes have in common.
    pub(crate) fn describe(self, routes: &mut OpenApi) {
        for (path, item) in &mut routes.paths.paths {
            let operations = [&mut item.get, &mut item.put, &mut item.post, &mut item.delete];
            for operation in operations.into_iter().flatten() {
                // It would be the handler's name, which is neither unique nor a promise.
                operation.operation_id = None;
                operation.description = Some(format!("For: {}. See docs/api.md.", self.name()));
                operation.security = (self != Self::Anyone)
                    .then(|| vec![SecurityRequirement::new("bearer", [""; 0])]);
                add_ids(operation, path);
                add_refusal(operation, path);
            }
        }
    }
}

fn add_ids(operation: &mut Operation, path: &str) {
    let names = path.split('/').filter_map(|piece| piece.strip_prefix('{')?.strip_suffix('}'));
    let id = |name| {
        let parameter = ParameterBuilder::new().name(name).parameter_in(ParameterIn::Path);
        parameter.required(Required::True).schema(Some(String::schema())).build().into()
    };
    operation.parameters.get_or_insert_default().splice(0..0, names.map(id));
}

fn add_refusal(operation: &mut Operation, path: &str) {
    let mut refusal = ResponseBuilder::new().description("A refusal");
    // These show a browser a page, or follow a protocol that has errors of its own.
    if !["/auth/", "/oauth/", "/mcp", "/health"].iter().any(|start| path.starts_with(start)) {
        refusal = refusal.content(
            "application/json",
            Content::new(Some(Ref::from_schema_name(ErrorBody::name()))),
        );
    }
    operation.responses.responses.insert("default".to_owned(), refusal.build().into());
}

pub(crate) fn finish(document: &mut OpenApi) {
    document.info = Info::new("omnisearch", env!("CARGO_PKG_VERSION"));
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme("bearer", bearer);
}
