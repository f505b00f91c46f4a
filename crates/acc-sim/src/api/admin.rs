//! Account Admin: the people and companies in a project.

use serde_json::Value;

use super::paging::PageRule;
use super::visit::construction_project;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::world::Lookup;

const PAGES: PageRule = PageRule::clamping(20, 200);
const COMPANY_PAGES: PageRule = PageRule::documented(10, 100);

pub(crate) fn users(state: &mut State, request: &Request) -> Outcome {
    let mut people = people(state, request)?;
    let query = &request.query;
    query.allow_only(&["limit", "offset", "fields", "filter[status]", "filter[autodeskId]"])?;
    for field in ["status", "autodeskId"] {
        if let Some(wanted) = query.list(&format!("filter[{field}]")) {
            people.retain(|person| wanted.iter().any(|value| person[field] == *value));
        }
    }
    if let Some(fields) = query.list("fields") {
        for person in people.iter_mut().filter_map(Value::as_object_mut) {
            person.retain(|name, _| name == "id" || fields.contains(&name.as_str()));
        }
    }
    let page = PAGES.page_in(query, state.switches)?;
    Ok(Reply::json(page.linked(page.of(&people), request)).showing_members(page.slice(&people)))
}

pub(crate) fn user(state: &mut State, request: &Request) -> Outcome {
    let id = request.segment("user");
    let mut people = people(state, request)?.into_iter();
    let person = people.find(|person| person["id"] == id || person["autodeskId"] == id);
    let person = person.ok_or_else(|| Refusal::not_found("no such user in this project"))?;
    Ok(Reply::json(person.clone()).showing_members(&[person]))
}

/// This older API answers only the app's own token, and with a bare array.
pub(crate) fn companies(state: &mut State, request: &Request) -> Outcome {
    if request.grant.user.is_some() {
        return Err(Refusal::forbidden("a two-legged token is required"));
    }
    let project = construction_project(&state.world, request)?;
    if state.world.hubs[project.hub].id != request.segment("hub") {
        return Err(Refusal::not_found("no such project in this account"));
    }
    request.query.allow_only(&["limit", "offset"])?;
    let page = COMPANY_PAGES.page_in(&request.query, state.switches)?;
    Ok(Reply::json(page.slice(project.lookup(Lookup::Companies)).into()))
}

fn people(state: &State, request: &Request) -> Result<Vec<Value>, Refusal> {
    let project = construction_project(&state.world, request)?;
    let switches = state.switches;
    if request.grant.user.is_some_and(|user| !project.lists_members_to(user, switches)) {
        return Err(Refusal::forbidden("only project admins may list users"));
    }
    Ok(state.world.member_rows(project))
}
