//! Sheets v1: exporting sheets as a PDF.

use serde::Deserialize;
use serde_json::json;

use super::oss::signed_url;
use super::visit::project_with;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::state::exports::Export;
use crate::time::HOUR;
use crate::world::{Module, Object, export_sheets, stable_uuid};

const MAX_SHEETS: usize = 1000;
const MARKUP_OPTIONS: [&str; 3] = ["standardMarkups", "issueMarkups", "photoMarkups"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Asked {
    sheets: Vec<String>,
    #[serde(default)]
    options: Object,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Markups {
    include_unpublished_markups: Option<bool>,
    #[serde(rename = "includePublishedMarkups")]
    _published: Option<bool>,
    #[serde(rename = "includeMarkupLinks")]
    _links: Option<bool>,
}

impl Asked {
    /// Also checks the options that make no difference here.
    fn wants_private_markups(&self) -> Result<bool, Refusal> {
        let mut wanted = true;
        for (name, value) in self.options.iter().filter(|(name, _)| *name != "outputFileName") {
            if !MARKUP_OPTIONS.contains(&name.as_str()) {
                return Err(Refusal::unsupported("option", name));
            }
            let markups = Markups::deserialize(value);
            let markups = markups.map_err(|error| Refusal::bad_request(error.to_string()))?;
            if name == "standardMarkups" {
                wanted = markups.include_unpublished_markups.unwrap_or(true);
            }
        }
        Ok(wanted)
    }
}

pub(crate) fn start(state: &mut State, request: &Request) -> Outcome {
    let (world, user) = (&state.world, request.grant.user);
    let project = project_with(Module::Sheets, world, request, state.switches)?;
    request.query.allow_only(&[])?;
    if user.is_some_and(|user| !project.lets_export(user)) {
        return Err(Refusal::coded(403, "ERR_NOT_ALLOWED", "the user may not export sheets"));
    }
    let asked: Asked = request.body()?;
    if !(1..=MAX_SHEETS).contains(&asked.sheets.len()) {
        return Err(Refusal::bad_request(format!("sheets must hold 1 to {MAX_SHEETS} ids")));
    }
    let wants_markups = asked.wants_private_markups()?;
    let find = |id: &String| {
        let sheet = world.find_item(id).ok().map(|position| &world.items[position]);
        let sheet = sheet.filter(|sheet| {
            sheet.module == Module::Sheets
                && world.projects[sheet.project].id == project.id
                && !sheet.deleted
                && user.is_none_or(|user| sheet.is_visible_to(user))
        });
        sheet.ok_or_else(|| Refusal::not_found(format!("no sheet {id:?}")))
    };
    let sheets = asked.sheets.iter().map(find).collect::<Result<Vec<_>, _>>()?;
    let markups_of = user.filter(|_| wants_markups).map(|user| world.users[user].id.as_str());
    let succeeds = sheets.iter().all(|sheet| !sheet.extras.export_fails);
    let pdf = succeeds.then(|| export_sheets(&sheets, markups_of));

    let id = stable_uuid(&format!("export {}", state.exports.len()));
    let reply = Reply::json_with_status(202, json!({"id": id, "status": "processing"}));
    state.exports.insert(id, Export { project: project.id.clone(), user, pdf, was_polled: false });
    Ok(reply)
}

pub(crate) fn status(state: &mut State, request: &Request) -> Outcome {
    let project = project_with(Module::Sheets, &state.world, request, state.switches)?;
    request.query.allow_only(&[])?;
    let id = request.segment("export");
    let export = state.exports.get_mut(id).filter(|export| export.project == project.id);
    let export = export.ok_or_else(|| Refusal::not_found("no such export"))?;
    if export.user != request.grant.user {
        return Err(Refusal::coded(403, "ERR_NOT_ALLOWED", "someone else started this export"));
    }
    let was_polled = std::mem::replace(&mut export.was_polled, true);
    if !was_polled && !state.switches.exports_finish_at_once {
        return Ok(Reply::json(json!({"id": id, "status": "processing"})));
    }
    let (status, result) = match export.pdf.clone() {
        Some(pdf) => {
            let url = signed_url(state, request, id, pdf, HOUR);
            ("successful", json!({"output": {"signedUrl": url}}))
        }
        None => {
            let detail = "A sheet could not be rendered.";
            ("failed", json!({"error": {"code": "500", "title": "ERR_EXPORT", "detail": detail}}))
        }
    };
    Ok(Reply::json(json!({"id": id, "status": status, "result": result})))
}
