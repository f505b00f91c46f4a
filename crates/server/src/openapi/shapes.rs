//! What each route takes and gives, from the types that its handler uses.

use std::collections::BTreeMap;

use omnisearch_import::{Line, Summary, Upserted};
use utoipa::ToSchema;
use utoipa::openapi::{
    ArrayBuilder, KnownFormat, ObjectBuilder, Ref, RefOr, Schema, SchemaFormat, Type,
};

use crate::audit::Audited;
use crate::connection::Me;
use crate::directory::Entry;
use crate::error::ErrorBody;
use crate::health::{Liveness, Readiness};
use crate::keys::{CreatedKey, ListedKey, NewKey};
use crate::native::{OrgBody, ProjectBody, ProjectReply};
use crate::oauth::ConnectedClient;
use crate::reading::WholeRecord;
use crate::search::wire::SearchResult;
use crate::site::Info;
use crate::sync::{Overview, Started, SyncStatus};

const JSON: &str = "application/json";
const FORM: &str = "application/x-www-form-urlencoded";

/// A media type and its schema.
pub(super) type Shape = (&'static str, RefOr<Schema>);
type Fields = BTreeMap<String, String>;

/// Gathers the named schemas that have been referred to.
#[derive(Default)]
pub(super) struct Shapes(pub Vec<(String, RefOr<Schema>)>);

impl Shapes {
    fn one<T: ToSchema>(&mut self) -> Shape {
        T::schemas(&mut self.0);
        self.0.push((T::name().into(), T::schema()));
        (JSON, Ref::from_schema_name(T::name()).into())
    }

    fn list<T: ToSchema>(&mut self) -> Shape {
        (JSON, ArrayBuilder::new().items(self.one::<T>().1).into())
    }

    pub(super) fn request(&mut self, route: &str) -> Option<Shape> {
        Some(match route {
            "PUT /organizations/{org}" => self.one::<OrgBody>(),
            "PUT /organizations/{org}/projects/{project}" => self.one::<ProjectBody>(),
            "POST /api/keys" => self.one::<NewKey>(),
            "POST /organizations/{org}/records" => ("application/x-ndjson", self.one::<Line>().1),
            "POST /organizations/{org}/projects/{project}/files" => (
                "multipart/form-data",
                object([(
                    "file",
                    text().format(Some(SchemaFormat::KnownFormat(KnownFormat::Binary))),
                )]),
            ),
            "POST /mcp" | "POST /oauth/register" | "POST /webhooks/autodesk" => standard(),
            "POST /oauth/token" | "POST /oauth/revoke" | "POST /oauth/consent" => {
                plain::<Fields>(FORM)
            }
            _ => return None,
        })
    }

    pub(super) fn reply(&mut self, route: &str) -> Option<Shape> {
        Some(match route {
            "GET /search" => {
                // Every event but `done` has `results` of this shape in its data.
                self.one::<SearchResult>();
                ("text/event-stream", object([("event", text()), ("data", text())]))
            }
            "GET /organizations" | "GET /organizations/{org}/projects" => self.list::<Entry>(),
            "PUT /organizations/{org}" => self.one::<Entry>(),
            "GET /organizations/{org}/projects/{project}"
            | "PUT /organizations/{org}/projects/{project}" => self.one::<ProjectReply>(),
            "POST /organizations/{org}/projects/{project}/files" => self.one::<Summary>(),
            "POST /organizations/{org}/records" => self.one::<Upserted>(),
            "GET /organizations/{org}/records/{id}" => self.one::<WholeRecord>(),
            "GET /api/info" => self.one::<Info>(),
            "GET /api/me" => self.one::<Me>(),
            "GET /api/sync" => self.one::<SyncStatus>(),
            "POST /api/sync" => self.one::<Started>(),
            "GET /api/keys" => self.list::<ListedKey>(),
            "POST /api/keys" => self.one::<CreatedKey>(),
            "GET /api/clients" => self.list::<ConnectedClient>(),
            "GET /api/admin/sync" => self.one::<Overview>(),
            "GET /api/admin/audit" => self.list::<Audited>(),
            "GET /health" => self.one::<Liveness>(),
            "GET /health/ready" => self.one::<Readiness>(),
            "GET /metrics" => plain::<String>("text/plain"),
            "GET /oauth/authorize" => plain::<String>("text/html"),
            "POST /oauth/register" | "POST /oauth/token" | "GET /openapi.json" => standard(),
            _ if route.starts_with("GET /.well-known/") => standard(),
            _ => return None,
        })
    }

    /// None where a browser is shown a page, or a protocol has errors of its own.
    pub(super) fn refusal(&mut self, path: &str) -> Option<Shape> {
        let is_other =
            ["/auth/", "/oauth/", "/mcp", "/health"].iter().any(|start| path.starts_with(start));
        (!is_other).then(|| self.one::<ErrorBody>())
    }
}

fn text() -> ObjectBuilder {
    ObjectBuilder::new().schema_type(Type::String)
}

fn object<const N: usize>(fields: [(&str, ObjectBuilder); N]) -> RefOr<Schema> {
    fields
        .into_iter()
        .fold(ObjectBuilder::new(), |object, (name, field)| {
            object.property(name, field).required(name)
        })
        .into()
}

fn plain<T: utoipa::PartialSchema>(media: &'static str) -> Shape {
    (media, T::schema())
}

/// An object that someone else's standard describes.
fn standard() -> Shape {
    (JSON, object([]))
}
