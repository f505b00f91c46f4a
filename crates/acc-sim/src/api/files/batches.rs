//! The calls that take many ids: the CheckPermission command, and Docs' `versions:batch-get`.

use serde::Deserialize;
use serde_json::{Value, json};

use super::Browser;
use super::resource::Spelling;
use crate::api::listing::require_among;
use crate::http::{JSON_API, Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::world::files::{Access, File, Reader, Version, urn};
use crate::world::{Object, stable_uuid};

const MAX_IDS: usize = 50;
const CHECK_PERMISSION: &str = "commands:autodesk.core:CheckPermission";
const ACTIONS: &str = "read view download collaborate write create upload updateMetaData delete \
    admin share";

#[derive(Deserialize)]
struct Resource {
    #[serde(rename = "type")]
    kind: String,
    id: String,
}

pub(crate) fn commands(state: &mut State, request: &Request) -> Outcome {
    let browser = Browser::open(state, request)?;
    request.query.allow_only(&[])?;
    if !request.header("content-type").is_some_and(|given| given.starts_with(JSON_API)) {
        return Err(Refusal::bad_request(format!("Content-Type must be {JSON_API}")));
    }
    let body: Value = request.body()?;
    let extension = "/data/attributes/extension";
    require_among("1.0", "JSON:API version", &part::<String>(&body, "/jsonapi/version")?)?;
    require_among("commands", "type", &part::<String>(&body, "/data/type")?)?;
    require_among(
        CHECK_PERMISSION,
        "command",
        &part::<String>(&body, &format!("{extension}/type"))?,
    )?;
    require_among("1.0.0", "version", &part::<String>(&body, &format!("{extension}/version"))?)?;
    let actions: Vec<String> = part(&body, &format!("{extension}/data/requiredActions"))?;
    if actions.is_empty() {
        return Err(Refusal::bad_request("requiredActions must not be empty"));
    }
    actions.iter().try_for_each(|action| require_among(ACTIONS, "action", action))?;
    let resources: Vec<Resource> = part(&body, "/data/relationships/resources/data")?;
    require_batch(resources.len())?;

    let rows = resources.iter().map(|resource| browser.permission(resource, &actions));
    let permissions = rows.collect::<Result<Value, _>>()?;
    let mut data = body["data"].clone();
    data["id"] = stable_uuid(&body.to_string()).into();
    data["attributes"]["extension"]["data"]["permissions"] = permissions;
    Ok(Reply::json(json!({"jsonapi": {"version": "1.0"}, "data": data})))
}

fn part<'a, T: Deserialize<'a>>(body: &'a Value, pointer: &str) -> Result<T, Refusal> {
    T::deserialize(body.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| Refusal::bad_request(format!("{pointer}: {error}")))
}

fn require_batch(count: usize) -> Result<(), Refusal> {
    let fits = (1..=MAX_IDS).contains(&count);
    fits.then_some(()).ok_or_else(|| Refusal::bad_request(format!("give 1 to {MAX_IDS} ids")))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Asked {
    urns: Vec<String>,
}

pub(crate) fn versions(state: &mut State, request: &Request) -> Outcome {
    let browser = Browser::open_project(state, request, request.segment("project"))?;
    request.query.allow_only(&[])?;
    let Asked { urns } = request.body()?;
    require_batch(urns.len())?;
    let (mut results, mut errors) = (Vec::new(), Vec::new());
    for id in &urns {
        let tip = browser.find_item(id).map(|file| (file, file.tip()));
        let found = tip.or_else(|| browser.find_version(id)).filter(|(file, version)| {
            !version.is_deletion && !browser.library.file_is_marked(file, browser.switches)
        });
        let error = |code: &str, title: &str| json!({"urn": id, "code": code, "title": title});
        match found {
            Some((file, version)) if browser.file_access(file).view => {
                results.push(browser.docs_version(file, version));
            }
            Some(_) => errors.push(error("ERR_NOT_ALLOWED", "No right to this file")),
            None => errors.push(error("ERR_RESOURCE_NOT_EXIST", "No such file or version")),
        }
    }
    Ok(Reply::json(json!({"results": results, "errors": errors})))
}

impl Browser<'_> {
    fn permission(&self, resource: &Resource, actions: &[String]) -> Result<Value, Refusal> {
        let Resource { kind, id } = resource;
        let of_file = |file: &File| {
            (!self.library.file_is_marked(file, self.switches)).then(|| self.file_access(file))
        };
        let access = match kind.as_str() {
            "folders" => (self.find_folder(id))
                .filter(|folder| !self.library.folder_is_marked(folder, self.switches))
                .map(|folder| self.folder_access(folder)),
            "items" => self.find_item(id).and_then(of_file),
            "versions" => self.find_version(id).and_then(|(file, _)| of_file(file)),
            other => return Err(Refusal::unsupported("resource type", other)),
        };
        if access.is_none() && self.switches.one_bad_id_fails_command {
            return Err(Refusal::not_found(format!("{id} does not exist")));
        }
        let allows = |action: &str| access.is_some_and(|access| self.allows(access, action));
        let details: Object = actions.iter().map(|it| (it.clone(), allows(it).into())).collect();
        let permission = actions.iter().all(|action| allows(action));
        Ok(json!({"type": kind, "id": id, "details": details, "permission": permission}))
    }

    fn allows(&self, access: Access, action: &str) -> bool {
        match action {
            "read" | "view" | "collaborate" => access.view,
            "download" => access.download,
            "create" | "upload" => access.upload,
            _ => matches!(self.reader, Reader::Admin),
        }
    }

    fn docs_version(&self, file: &File, version: &Version) -> Value {
        let filled = file.attributes.iter().zip(1..).filter(|((_, value), _)| !value.is_empty());
        let attributes = filled.map(
            |((name, value), id)| json!({"id": id, "type": "string", "name": name, "value": value}),
        );
        let mut row = self.history(version.created, version.created, Spelling::WholeSeconds);
        row["urn"] = urn::version(&file.id, version.number).into();
        row["itemUrn"] = urn::item(&file.id).into();
        row["name"] = version.name.as_str().into();
        row["title"] = file.versions[0].name.as_str().into();
        row["number"] = file.number.as_deref().unwrap_or_default().into();
        row["revisionNumber"] = version.number.into();
        row["processState"] = "PROCESSING_COMPLETE".into();
        row["entityType"] = if file.is_document { "DOCUMENT" } else { "SEED_FILE" }.into();
        row["customAttributes"] = attributes.collect();
        if let Some(stored) = &version.stored {
            row["storageSize"] = stored.reported_size().into();
            if self.shows_storage(file) {
                row["storageUrn"] = format!("{}{}", urn::OBJECT, stored.object).into();
            }
        }
        row
    }
}
