//! Account Admin: the people in a project.

use serde_json::{Value, json};

use super::paging::PageRule;
use super::visit::construction_project;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::world::{User, stable_uuid};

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
    Ok(Reply::json(page.linked(page.of(&people), request)))
}

pub(crate) fn user(state: &mut State, request: &Request) -> Outcome {
    let id = request.segment("user");
    let mut people = people(state, request)?.into_iter();
    let person = people.find(|person| person["id"] == id || person["autodeskId"] == id);
    person.map(Reply::json).ok_or_else(|| Refusal::not_found("no such user in this project"))
}

fn people(state: &State, request: &Request) -> Result<Vec<Value>, Refusal> {
    let project = construction_project(&state.world, request)?;
    let allowed = state.config.switches.members_may_list_users
        || request.grant.user.is_none_or(|user| project.has_admin(user));
    if !allowed {
        return Err(Refusal::forbidden("only project admins may list users"));
    }
    let users = state.world.users.iter().enumerate();
    let members = users.filter(|(position, _)| project.has_member(*position));
    Ok(members.map(|(position, user)| person(user, project.has_admin(position))).collect())
}

fn person(user: &User, admin: bool) -> Value {
    let access = if admin { "administrator" } else { "member" };
    json!({
        "id": stable_uuid(&user.id), "autodeskId": user.id, "name": user.name, "email": user.email,
        "companyId": user.company.as_deref().map(stable_uuid), "companyName": user.company,
        "roleIds": [], "roles": [], "status": "active",
        "accessLevels": {"accountAdmin": false, "projectAdmin": admin, "executive": false},
        "products": [{"key": "build", "access": access}, {"key": "docs", "access": access}],
    })
}
