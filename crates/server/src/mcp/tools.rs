//! The tools. Each is a thin layer over what the HTTP routes use.

use omnisearch_core::{Code, Kind};
use rmcp::model::{JsonObject, Tool};
use serde_json::{Value, json};

use super::arguments::Arguments;
use super::bounds::{ROOM, clip, fit, window};
use crate::app::App;
use crate::auth::Caller;
use crate::error::Result;
use crate::reading::whole_record;
use crate::{directory, search, sync};

pub(super) async fn call(
    app: &App,
    caller: &Caller,
    tool: &Tool,
    given: JsonObject,
) -> Result<Value> {
    let mut arguments = Arguments::check(tool, given)?;
    match &*tool.name {
        "omnisearch" => omnisearch(app, caller, &arguments).await,
        "documents_list" => {
            arguments.0.splice(
                0..0,
                [("type", "documents"), ("limit", "20")]
                    .map(|(name, value)| (name.to_owned(), value.to_owned())),
            );
            let mut found = omnisearch(app, caller, &arguments).await?;
            if found["errors"] != json!([]) {
                return Err(Code::Unavailable.because("The list failed. Try again.").into());
            }
            let (documents, more) = (found["documents"].take(), found["more"] != json!([]));
            let next = more.then(|| arguments.offset() + documents.as_array().map_or(0, Vec::len));
            Ok(
                json!({"documents": documents, "more": more, "nextOffset": next, "notice": found["notice"], "cut": found["cut"]}),
            )
        }
        "record_get" => record(app, caller, &arguments).await,
        "organizations_list" => Ok(bounded(
            "organizations",
            json!({"organizations": directory::organizations_of(app, caller).await?}),
            "",
        )),
        "projects_list" => {
            let projects = directory::projects_of(app, caller, arguments.get("orgId")).await?;
            Ok(bounded(
                "projects",
                json!({"projects": projects.get(arguments.offset()..).unwrap_or_default()}),
                " Use offset for the rest.",
            ))
        }
        _ => Ok(bounded("projects", json!(sync::status_of(app, caller).await?), "")),
    }
}

/// A model has tools where the routes' messages name routes.
pub(super) fn in_tool_terms(message: &str) -> String {
    message
        .replace("GET /organizations/{org}/projects", "projects_list")
        .replace("GET /organizations", "organizations_list")
        .replace("GET /api/sync", "sync_status")
}

fn bounded(list: &str, mut reply: Value, remedy: &str) -> Value {
    clip(&mut reply);
    let kept = reply[list].as_array_mut().and_then(|items| fit(items, ROOM).then_some(items.len()));
    reply["cut"] = json!(kept.map(|kept| format!("Only the first {kept} are shown.{remedy}")));
    reply
}

async fn omnisearch(app: &App, caller: &Caller, arguments: &Arguments) -> Result<Value> {
    let query =
        url::form_urlencoded::Serializer::new(String::new()).extend_pairs(&arguments.0).finish();
    let (mut answers, notice) = search::collect(app, caller, &query).await?;
    // The smallest go first, so that what they do not use is left for the larger.
    answers.sort_by_key(|(_, answer)| answer.as_ref().map(|answer| answer.results.len()));
    let mut reply = json!({"notice": notice.map(in_tool_terms)});
    let (mut more, mut errors, mut cut, mut room, mut left) =
        (Vec::new(), Vec::new(), false, ROOM, answers.len());
    for (kind, answer) in answers {
        let mut results: Vec<Value> = answer
            .as_ref()
            .and_then(|answer| serde_json::from_str(&answer.results).ok())
            .unwrap_or_default();
        for result in &mut results {
            cut |= for_model(app, arguments.get("orgId"), result);
        }
        let dropped = fit(&mut results, room / left);
        reply[kind.plural()] = results.into();
        (cut, room, left) =
            (cut | dropped, room.saturating_sub(reply[kind.plural()].to_string().len()), left - 1);
        more.extend((dropped || answer.as_ref().is_some_and(|answer| answer.more)).then_some(kind));
        errors.extend(answer.is_none().then_some(kind));
    }
    let names = |kinds: Vec<Kind>| kinds.into_iter().map(Kind::plural).collect();
    (reply["more"], reply["errors"]) = (names(more), names(errors));
    reply["cut"] = json!(cut.then_some("The output was cut to fit. Use type and offset for further results, and record_get for whole texts."));
    Ok(reply)
}

async fn record(app: &App, caller: &Caller, arguments: &Arguments) -> Result<Value> {
    let ids = (arguments.get("orgId"), arguments.get("id"));
    let mut record = whole_record(app, caller, ids, arguments.get("pages"), None).await?;
    let (parts, next) = window(
        serde_json::from_value(record["parts"].take()).unwrap_or_default(),
        arguments.offset(),
    );
    let clipped = for_model(app, arguments.get("orgId"), &mut record)
        .then(|| "Overlong fields were cut.".to_owned());
    let cut = next
        .map(|next| {
            format!("The text was cut. Call again with offset {next}, or ask for fewer pages.")
        })
        .or(clipped);
    (record["parts"], record["nextOffset"], record["cut"]) =
        (parts.into(), json!(next), json!(cut));
    Ok(record)
}

/// Adds a link, and drops what only a page needs. Gives whether any text was cut.
fn for_model(app: &App, org: &str, result: &mut Value) -> bool {
    let mut own = app.config.public_url.clone();
    if let Ok(mut path) = own.path_segments_mut() {
        path.clear().extend([
            "organizations",
            org,
            "records",
            result["id"].as_str().unwrap_or_default(),
        ]);
    }
    result["url"] = result["meta"]["url"]
        .as_str()
        .filter(|url| url.starts_with("https://") || url.starts_with("http://"))
        .unwrap_or(own.as_str())
        .into();
    result.as_object_mut().and_then(|fields| fields.remove("titleRanges"));
    let crowded = result["meta"].as_object_mut().filter(|meta| meta.len() > 30).map(|meta| {
        meta.retain(|key, _| {
            ["source", "sourceId", "url", "documentId", "status"].contains(&key.as_str())
        })
    });
    clip(result) | crowded.is_some()
}
