//! What a model is told about each tool.

use std::sync::{Arc, LazyLock};

use omnisearch_core::{Format, Kind};
use rmcp::model::{Tool, ToolAnnotations};
use serde_json::{Value, json};

pub(super) static TOOLS: LazyLock<Vec<Tool>> = LazyLock::new(|| {
    let text = |description: &str| json!({"type": "string", "description": description});
    let count = |description: &str| json!({"type": "integer", "description": description});
    let list = |item: &Value| json!({"type": "array", "items": item});
    let org = text("An id from organizations_list.");
    let project = text("An id from projects_list. Leave it out for every project.");
    let format = json!({"type": "string", "enum": Format::ALL, "description": "Only documents of this format."});
    let status = text("Only these statuses, comma-separated, such as open,pending.");
    let source = json!({"type": "string", "enum": ["acc", "native"], "description": "Only what is from Autodesk Construction Cloud, or only what is not."});
    let offset = count("How many results to skip.");
    let events: Vec<_> = Kind::ALL.iter().map(|kind| kind.plural()).collect();

    let nullable = json!({"type": ["string", "null"]});
    let cut = json!({"type": ["string", "null"], "description": "Null, or what was left out and how to get it."});
    let result_keys = json!({
        "type": {"type": "string", "enum": Kind::ALL}, "id": text("Pass it to record_get."), "title": {"type": "string"},
        "subtitle": nullable, "projectId": nullable, "projectName": nullable, "url": text("Where a person can open it."),
        "meta": {"type": "object", "additionalProperties": nullable}, "snippet": {"type": "object", "description": "The passage that matched."},
    });
    let result = json!({"type": "object", "properties": result_keys, "required": ["type", "id", "title", "url", "meta"]});
    let entries = list(
        &json!({"type": "object", "properties": {"id": {"type": "string"}, "name": {"type": "string"}}, "required": ["id", "name"]}),
    );
    let mut groups = json!({"more": list(&text("A type that has further results.")), "errors": list(&text("A type that failed.")), "notice": nullable, "cut": cut});
    events.iter().for_each(|event| groups[event] = list(&result));
    let mut record = result_keys.clone();
    record["parts"] = list(
        &json!({"type": "object", "properties": {"in": text("question, answer, comment, page and so on."), "label": nullable, "text": {"type": "string"}, "at": nullable, "page": {"type": ["integer", "null"]}}}),
    );
    (record["lastPage"], record["nextOffset"], record["cut"]) =
        (json!({"type": ["integer", "null"]}), json!({"type": ["integer", "null"]}), cut.clone());

    vec![
        tool(
            "omnisearch",
            "Search a construction organization's RFIs, submittals, issues, drawings, specs, contacts, reports and files. Use it first for any \
             question about a project. It understands numbers (RFI 279, A-716, 03 30 00), sizes, typos, trade shorthand and \"quoted phrases\". \
             A few key words work best. It gives snippets: use record_get for a result's whole text.",
            json!({
                "orgId": org, "q": text("2 to 500 characters. Leave it out, with a type, to list the newest."), "projectId": project,
                "type": {"type": "string", "enum": events, "description": "Only this type of result."}, "format": format, "status": status, "source": source,
                "limit": count("Results of each type: 5 by default, at most 50."), "offset": offset,
            }),
            &["orgId"],
            groups,
        ),
        tool(
            "organizations_list",
            "List the organizations that this person may search. Call it first: every other tool but sync_status needs an orgId.",
            json!({}),
            &[],
            json!({"organizations": entries, "cut": cut}),
        ),
        tool(
            "projects_list",
            "List this person's projects in one organization. Use it to turn a project's name into a projectId.",
            json!({"orgId": org, "offset": offset}),
            &["orgId"],
            json!({"projects": entries, "cut": cut}),
        ),
        tool(
            "documents_list",
            "List RFIs, submittals, issues and other documents, newest first, a page at a time. Use it for questions such as \"which RFIs are \
             open?\", which are about a format or status rather than a subject.",
            json!({"orgId": org, "projectId": project, "format": format, "status": status, "source": source, "limit": count("20 by default, at most 50."), "offset": offset}),
            &["orgId"],
            json!({"documents": list(&result), "more": {"type": "boolean"}, "nextOffset": {"type": ["integer", "null"]}, "notice": nullable, "cut": cut}),
        ),
        tool(
            "record_get",
            "Read one record whole: an RFI's question, answer, responses and comments, or a PDF's pages. Use it on a result before you answer \
             from it. For a long PDF, ask for the pages around the result's meta.pageNumber.",
            json!({"orgId": org, "id": text("A result's id."), "pages": text("Only these pages, such as 7 or 7-9."), "offset": count("The nextOffset of a reply that was cut.")}),
            &["orgId", "id"],
            record,
        ),
        tool(
            "sync_status",
            "Show how current this person's Autodesk data is, for each project and module. Use it when something that should exist is not found.",
            json!({}),
            &[],
            json!({"busy": {"type": "boolean"}, "notice": nullable, "projects": list(&json!({"type": "object"})), "cut": cut}),
        ),
    ]
});

fn tool(
    name: &'static str,
    description: &'static str,
    input: Value,
    required: &[&str],
    output: Value,
) -> Tool {
    let object = |schema: Value| Arc::new(schema.as_object().cloned().unwrap_or_default());
    Tool::new(name, description, object(json!({"type": "object", "properties": input, "required": required, "additionalProperties": false})))
        .with_raw_output_schema(object(json!({"type": "object", "properties": output})))
        .with_annotations(ToolAnnotations::new().read_only(true).destructive(false).idempotent(true).open_world(false))
}
