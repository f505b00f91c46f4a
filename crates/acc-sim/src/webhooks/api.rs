//! Webhooks v1: registering hooks and the secret that signs their deliveries.

use serde::Deserialize;
use serde_json::{Value, json};

use super::delivery::loopback_url;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::state::hooks::{Hook, SYSTEM};
use crate::world::{REGIONS, stable_uuid};

const EVENTS: [&str; 8] = [
    "issue.created-1.0",
    "issue.updated-1.0",
    "issue.deleted-1.0",
    "issue.restored-1.0",
    "issue.unlinked-1.0",
    "comment.created-1.0",
    "attachment.created-1.0",
    "attachment.deleted-1.0",
];
const HOOKS_PER_PAGE: usize = 200;
const MAX_ATTRIBUTE_BYTES: usize = 1024;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct NewHook {
    callback_url: String,
    scope: Scope,
    token: Option<String>,
    hook_attribute: Option<Value>,
    #[serde(default)]
    auto_reactivate_hook: bool,
}

#[derive(Deserialize)]
struct Scope {
    project: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct HookChange {
    status: Option<Status>,
    token: Option<String>,
    hook_attribute: Option<Value>,
    auto_reactivate_hook: Option<bool>,
}

#[derive(PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Active,
    Inactive,
}

#[derive(Deserialize)]
struct Secret {
    token: String,
}

pub(crate) fn create(state: &mut State, request: &Request) -> Outcome {
    require_write(request)?;
    let owner = request.grant.require_user()?;
    let event = request.segment("event");
    if request.segment("system") != SYSTEM || !EVENTS.contains(&event) {
        return Err(Refusal::not_found("no such system or event"));
    }
    let new: NewHook = request.body()?;
    let callback = loopback_url(&new.callback_url)
        .ok_or_else(|| Refusal::bad_request("the simulator calls only http URLs on loopback"))?;
    if new.hook_attribute.as_ref().is_some_and(|it| it.to_string().len() >= MAX_ATTRIBUTE_BYTES) {
        return Err(Refusal::bad_request("hookAttribute must be under 1 KB"));
    }
    let (world, hooks) = (&state.world, &mut state.hooks);
    let project = world.find_project(&new.scope.project).map_err(Refusal::bad_request)?;
    let target = &world.projects[project];
    if !world.admits(target, Some(owner)) || !target.has_admin(owner) {
        return Err(Refusal::forbidden("only a project admin may create a hook"));
    }
    let region = region(request)?;
    let duplicate = |hook: &Hook| {
        is_addressed(hook, request, region) && hook.project == project && hook.callback == callback
    };
    if hooks.registered.iter().any(duplicate) {
        return Err(Refusal::new(409, "this hook already exists"));
    }
    hooks.ids_issued += 1;
    let hook = Hook {
        id: stable_uuid(&format!("hook {}", hooks.ids_issued)),
        event: event.to_owned(),
        project,
        region: region.to_owned(),
        owner,
        callback,
        secret: new.token,
        attribute: new.hook_attribute,
        auto_reactivate: new.auto_reactivate_hook,
        active: true,
        failures: 0,
    };
    let location = format!("{}/webhooks/v1{}", request.origin(), hook.path());
    hooks.registered.push(hook);
    Ok(Reply::empty(201).with_header("location", location))
}

pub(crate) fn list(state: &mut State, request: &Request) -> Outcome {
    let region = region(request)?;
    let skipped = request.query.number("pageState")?.unwrap_or(0);
    let active = request.query.get("status").map(|status| status == "active");
    let hooks = state.hooks.registered.iter().filter(|hook| {
        is_addressed(hook, request, region) && active.is_none_or(|active| hook.active == active)
    });
    let mut hooks = hooks.skip(skipped).map(|hook| hook.to_json(&state.world));
    let page: Vec<Value> = hooks.by_ref().take(HOOKS_PER_PAGE).collect();
    if page.is_empty() {
        return Ok(Reply::empty(204));
    }
    let next = hooks.next().map(|_| request.url_with("pageState", skipped + page.len()));
    Ok(Reply::json(json!({"data": page, "links": {"next": next}})))
}

pub(crate) fn get(state: &mut State, request: &Request) -> Outcome {
    Ok(Reply::json(state.hooks.registered[find(state, request)?].to_json(&state.world)))
}

pub(crate) fn update(state: &mut State, request: &Request) -> Outcome {
    require_write(request)?;
    let position = find(state, request)?;
    let change = request.body::<HookChange>()?;
    let hook = &mut state.hooks.registered[position];
    if let Some(status) = change.status {
        hook.active = status == Status::Active;
        hook.failures = 0;
    }
    hook.secret = change.token.or(hook.secret.take());
    hook.attribute = change.hook_attribute.or(hook.attribute.take());
    hook.auto_reactivate = change.auto_reactivate_hook.unwrap_or(hook.auto_reactivate);
    Ok(Reply::empty(200))
}

pub(crate) fn delete(state: &mut State, request: &Request) -> Outcome {
    require_write(request)?;
    let position = find(state, request)?;
    state.hooks.registered.remove(position);
    Ok(Reply::empty(204))
}

pub(crate) fn create_secret(state: &mut State, request: &Request) -> Outcome {
    require_write(request)?;
    if state.hooks.secrets.contains_key(&request.grant.user) {
        return Err(Refusal::bad_request("a secret already exists"));
    }
    state.hooks.secrets.insert(request.grant.user, request.body::<Secret>()?.token);
    Ok(Reply::json(json!({"status": 200, "detail": ["Token created"]})))
}

pub(crate) fn replace_secret(state: &mut State, request: &Request) -> Outcome {
    require_write(request)?;
    let secret = state.hooks.secrets.get_mut(&request.grant.user).ok_or_else(no_secret)?;
    *secret = request.body::<Secret>()?.token;
    Ok(Reply::empty(204))
}

pub(crate) fn delete_secret(state: &mut State, request: &Request) -> Outcome {
    require_write(request)?;
    state.hooks.secrets.remove(&request.grant.user).ok_or_else(no_secret)?;
    Ok(Reply::empty(204))
}

fn no_secret() -> Refusal {
    Refusal::not_found("no secret is set")
}

/// Autodesk's reference asks for the first scope and its tutorial for the second.
fn require_write(request: &Request) -> Result<(), Refusal> {
    request.grant.require_any(&["data:write", "data:create"])
}

fn region(request: &Request) -> Result<&str, Refusal> {
    let header = request.header("x-ads-region").or(request.header("region"));
    let region = header.or(request.query.get("region")).unwrap_or("US");
    if REGIONS.contains(&region) { Ok(region) } else { Err(Refusal::unsupported("region", region)) }
}

/// Whether the hook is the caller's, in this region, and fits each segment that the path has.
fn is_addressed(hook: &Hook, request: &Request, region: &str) -> bool {
    let fits = |name, value: &str| request.segments.get(name).is_none_or(|given| given == value);
    request.grant.user == Some(hook.owner)
        && hook.region == region
        && fits("system", SYSTEM)
        && fits("event", &hook.event)
        && fits("hook", &hook.id)
}

fn find(state: &State, request: &Request) -> Result<usize, Refusal> {
    let region = region(request)?;
    let position = state.hooks.registered.iter().position(|it| is_addressed(it, request, region));
    position.ok_or_else(|| Refusal::not_found("no such hook"))
}
