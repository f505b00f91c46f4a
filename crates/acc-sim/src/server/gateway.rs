//! What every request passes through: faults, the token check, rate limits and the log.

use serde_json::json;

use super::routes::{self, Needs, Route};
use crate::api::files::folders;
use crate::api::rfis;
use crate::control::fault::{Effect, FaultKind};
use crate::control::log::LoggedRequest;
use crate::http::grant::Grant;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::{State, rate};
use crate::world::files::urn;
use crate::world::without_prefix;

/// The reply, and the fault that may still spoil its delivery.
pub(super) fn answer(state: &mut State, request: &mut Request) -> (Reply, Option<FaultKind>) {
    let route = routes::resolve(request);
    let mut entry = describe(state, request, route);
    let fault = if state.down { None } else { state.faults.fire(&entry) };
    let outcome = match &fault {
        Some(fault) => dispatch_with_fault(state, request, route, fault),
        None => dispatch(state, request, route),
    };
    let mut reply = outcome.unwrap_or_else(|refusal| refusal.into_reply(&entry.path));
    if let Some(user) = request.grant.user {
        state.log.mark_shown(user, &reply.shown);
        state.log.mark_members_shown(user, std::mem::take(&mut reply.shown_members));
    }
    entry.rows = reply.rows_mut().len();
    entry.status = reply.status;
    state.log.record(entry);
    (reply, fault.map(|effect| effect.kind))
}

fn describe(state: &State, request: &Request, route: Option<Route>) -> LoggedRequest {
    let route = route.map_or("unknown", |route| route.name);
    let secret = request.credentials("Bearer").or_else(|| {
        ["refresh_token", "code", "token"].into_iter().find_map(|name| request.form.get(name))
    });
    let user = secret.and_then(|secret| state.ledger.holder(secret));
    let user = user.or_else(|| state.links.holder(request.segment("link")));
    let number = |name| request.query.number(name).ok().flatten();
    let offset = match route {
        "rfis.list" => rfis::search_offset(request, state.switches),
        "projects" => number("page[number]")
            .map(|page| page.saturating_mul(number("page[limit]").unwrap_or(200))),
        "dm.contents" => (folders::page_in(request, state.switches).ok())
            .map(|(number, limit)| number.saturating_mul(limit)),
        _ => number("offset"),
    };
    let of_container = request.segments.get("container").map(|id| {
        state.world.find_container(id).map_or(id, |project| &state.world.projects[project].id)
    });
    let project = request.segments.get("project").or(of_container);
    let file = urn::parse_any(&request.decoded_segment("urn")).map(str::to_owned);
    LoggedRequest {
        at: (state.config.clock)(),
        method: request.head.method.to_string(),
        route: route.to_owned(),
        path: request.head.uri.path().to_owned(),
        query: request.head.uri.query().unwrap_or_default().to_owned(),
        user: user.map(|user| state.world.users[user].id.clone()),
        project: project.map(|id| without_prefix(id).to_owned()),
        item: request.segments.get("item").cloned().or(file),
        by_id: request.query.get("filter[id]").is_some()
            || request.json.as_ref().is_some_and(|body| body["filter"]["id"].is_array()),
        offset: offset.unwrap_or(0) as u64,
        rows: 0,
        status: 0,
    }
}

fn dispatch_with_fault(
    state: &mut State,
    request: &mut Request,
    route: Option<Route>,
    fault: &Effect,
) -> Outcome {
    match &fault.kind {
        FaultKind::Status { status, retry_after } => Ok(failure(*status, *retry_after)),
        FaultKind::Hang => Ok(Reply::empty(0)),
        FaultKind::Body { json } => Ok(Reply::json(json.clone())),
        FaultKind::CutOff | FaultKind::Delay { .. } => dispatch(state, request, route),
        FaultKind::DuplicateRow => {
            let mut reply = dispatch(state, request, route)?;
            if let Some(rows) = reply.list_mut() {
                rows.extend(rows.first().cloned());
            }
            Ok(reply)
        }
        FaultKind::MangleRow { id, set } => {
            let mut reply = dispatch(state, request, route)?;
            let row = reply.rows_mut().iter_mut().find(|row| row["id"] == *id);
            if let Some(row) = row.and_then(|row| row.as_object_mut()) {
                row.extend(set.clone());
            }
            Ok(reply)
        }
        FaultKind::Run { .. } => {
            for command in fault.commands.iter().cloned() {
                state.apply_any(command).map_err(|error| Refusal::new(500, error.to_string()))?;
            }
            dispatch(state, request, route)
        }
    }
}

fn dispatch(state: &mut State, request: &mut Request, route: Option<Route>) -> Outcome {
    if state.down {
        return Ok(failure(503, None));
    }
    let route = route.ok_or_else(|| Refusal::not_found("no such route"))?;
    request.grant = authenticate(state, request, route.needs)?;
    if route.name.starts_with("webhooks.") && !state.switches.has_webhooks_api {
        return Err(Refusal::coded(403, "AUTH-001", "the app has no access to this API"));
    }
    request.query.ignores_unknown =
        route.name.starts_with("bim.") && state.switches.bim_ignores_unknown_parameters;
    match rate::admit(state, route.name, route.budget, &request.grant) {
        Ok(()) => (route.handler)(state, request),
        Err(wait) => Ok(failure(429, state.switches.retry_after_sent.then_some(wait))),
    }
}

fn authenticate(state: &State, request: &Request, needs: Needs) -> Result<Grant, Refusal> {
    if matches!(needs, Needs::Nothing) {
        return Ok(Grant::default());
    }
    let token = request.credentials("Bearer");
    let grant = token.and_then(|token| state.ledger.access_grant(token, state.now()));
    let grant = grant.ok_or_else(|| {
        Refusal::coded(401, "AUTH-006", "the access token is missing, invalid or expired")
    })?;
    if let Needs::Scope(scope) = needs {
        grant.require_any(&[scope])?;
    }
    Ok(grant.clone())
}

fn failure(status: u16, retry_after: Option<u64>) -> Reply {
    let message = if status == 429 { "Quota limit exceeded." } else { "Simulated failure." };
    let reply = Reply::json_with_status(status, json!({"developerMessage": message}));
    match retry_after {
        Some(seconds) => reply.with_header("retry-after", seconds),
        None => reply,
    }
}
