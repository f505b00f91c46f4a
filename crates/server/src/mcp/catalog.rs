//! The tools, and what a model is told about each.

use std::sync::{Arc, LazyLock};

use futures_util::future::BoxFuture;
use omnisearch_live::read_parameters;
use rmcp::model::{JsonObject, Tool, ToolAnnotations};
use schemars::transform::{RestrictFormats, Transform};
use schemars::{JsonSchema, Schema};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::session::Session;
use super::{arguments, lists, reading, related, research, search};
use crate::http::Result;

pub(super) static TOOLS: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    vec![
        Entry::new(
            "omnisearch",
            search::omnisearch,
            "Search a construction organization's RFIs, submittals, issues, drawings, specs, \
             contacts, reports and files. Use it first for any question about a project. It \
             understands numbers (RFI 279, A-716, 03 30 00), sizes, typos, trade shorthand and \
             \"quoted phrases\". A few key words work best. It gives snippets: use record_get for \
             a result's whole text.",
        ),
        Entry::new(
            "organizations_list",
            lists::organizations_list,
            "List the organizations that this person may search. Call it first: every other tool \
             but sync_status needs an orgId.",
        ),
        Entry::new(
            "projects_list",
            lists::projects_list,
            "List this person's projects in one organization. Use it to turn a project's name \
             into a projectId.",
        ),
        Entry::new(
            "documents_list",
            search::documents_list,
            "List or count RFIs, submittals, issues and other documents, a page at a time. Use it for \
             questions about state, assignee or dates rather than a subject. With counts it answers \
             \"how many RFIs are overdue, by assignee?\" in one call.",
        ),
        Entry::new(
            "record_get",
            reading::record_get,
            "Read one record whole: an RFI's question, answer, responses and comments, or a PDF's \
             pages. Use it on a result before you answer from it. For a long PDF, ask for the \
             pages around the result's meta.pageNumber.",
        ),
        Entry::new(
            "record_related",
            related::record_related,
            "List the sheets, spec sections and documents that a record cites, those that cite it, \
             and its likely duplicates. Use it for \"which RFIs affect sheet A-101?\" or \"which \
             submittals are under this section?\". `more` says that a list was cut.",
        ),
        Entry::new(
            "sync_status",
            lists::sync_status,
            "Show how current this person's Autodesk data is, for each project and module. Use it \
             when something that should exist is not found.",
        ),
        Entry::new(
            "search",
            research::search,
            "Search all of this person's construction projects, and get one ranked list. Use fetch \
             for a result's text. The omnisearch tool is the same search with filters and counts.",
        ),
        Entry::new("fetch", research::fetch, "Read a result of search as one text."),
    ]
});

type Handler = dyn Fn(Session, JsonObject) -> BoxFuture<'static, Result<Value>> + Send + Sync;

pub(super) struct Entry {
    pub tool: Tool,
    handler: Box<Handler>,
}

impl Entry {
    /// The schemas are those of what `run` takes and gives, so they cannot drift from it.
    fn new<In, Out, Work>(
        name: &'static str,
        run: fn(Session, In) -> Work,
        description: &'static str,
    ) -> Self
    where
        In: DeserializeOwned + JsonSchema + 'static,
        Out: Serialize + JsonSchema + 'static,
        Work: Future<Output = Result<Out>> + Send + 'static,
    {
        let only_reads = ToolAnnotations::new()
            .read_only(true)
            .destructive(false)
            .idempotent(true)
            .open_world(false);
        let mut tool = Tool::new(name, description, JsonObject::new())
            .with_input_schema::<In>()
            .with_output_schema::<Out>()
            .with_annotations(only_reads);
        tool.output_schema = tool.output_schema.map(without_rust_formats);
        let input = Arc::make_mut(&mut tool.input_schema);
        input.insert("additionalProperties".to_owned(), false.into());
        // Some clients refuse a tool whose schema lacks these, even when they are empty.
        input.entry("properties").or_insert(json!({}));
        input.entry("required").or_insert(json!([]));
        let handler = move |session, given| -> BoxFuture<'static, Result<Value>> {
            let work = read_parameters(given).map(|asked| run(session, asked));
            Box::pin(async move { Ok(json!(work?.await?)) })
        };
        Self { tool, handler: Box::new(handler) }
    }

    pub(super) async fn call(&self, session: Session, given: JsonObject) -> Result<Value> {
        (self.handler)(session, arguments::check(&self.tool, given)?).await
    }
}

/// Validators warn about formats such as `uint32`, which are Rust's and not JSON Schema's.
fn without_rust_formats(schema: Arc<JsonObject>) -> Arc<JsonObject> {
    let mut schema = Schema::from(Arc::unwrap_or_clone(schema));
    RestrictFormats::default().transform(&mut schema);
    Arc::new(std::mem::take(schema.ensure_object()))
}
