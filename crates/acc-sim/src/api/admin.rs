//! Account Admin: the people in a project.

use serde_json::Value;

use super::paging::PageRule;
use super::visit::construction_project;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;

const PAGES: PageRule = PageRule::clamping(20, 200);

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
    let page = PAGES.page_in(query, state.config.switches)?;
    Ok(Reply::json(page.linked(page.of(&people), request)).showing_members(page.slice(&people)))
}

pub(crate) fn user(state: &mut State, request: &Request) -> Outcome {
    let id = request.segment("user");
    let mut people = people(state, request)?.into_iter();
    let person = people.find(|person| person["id"] == id || person["autodeskId"] == id);
    let person = person.ok_or_else(|| Refusal::not_found("no such user in this project"))?;
    Ok(Reply::json(person.clone()).showing_members(&[person]))
}

fn people(state: &State, request: &Request) -> Result<Vec<Value>, Refusal> {
    let project = construction_project(&state.world, request)?;
    let switches = state.config.switches;
    if request.grant.user.is_some_and(|user| !project.lists_members_to(user, switches)) {
        return Err(Refusal::forbidden("only project admins may list users"));
    }
    Ok(state.world.member_rows(project))
}
