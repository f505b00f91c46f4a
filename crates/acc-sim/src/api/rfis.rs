//! RFIs v3.

use serde::Deserialize;
use serde_json::{Value, json};

use super::listing::{Listing, is_among, require_among, select};
use super::paging::PageRule;
use super::range;
use super::visit::Visit;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::switches::Switches;
use crate::world::{Item, Lookup, Module, Object};

const PAGES: PageRule = PageRule::documented(10, 200);

const VALUE_FILTERS: &str = "status createdBy assignedTo priority discipline category \
    costImpact scheduleImpact rfiTypeId";
const TIME_FILTERS: &str = "createdAt updatedAt closedAt dueDate";
const FIELDS: &str = "id customIdentifier title question suggestedAnswer status previousStatus \
    workflowType assignedTo managerId constructionManagerId architects reviewers coReviewers \
    watchers dueDate locationDescription locations commentsCount officialResponse \
    officialResponseStatus officialResponseActors respondedAt respondedBy answeredAt answeredBy \
    createdAt createdBy updatedAt updatedBy closedAt closedBy containerId projectId costImpact \
    scheduleImpact priority discipline category reference customAttributes rfiTypeId \
    virtualFolderUrn permittedActions";
const ATTACHMENT_TYPES: &str = "rfiResponse rfiOfficialResponse rfiWebHiddenFiles bridgeFiles";

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Search {
    limit: Option<usize>,
    offset: Option<usize>,
    search: Option<String>,
    sort: Vec<Sort>,
    filter: Object,
    fields: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Sort {
    field: String,
    order: String,
}

/// The offset that counts in a search: the body's or the query's, never both.
pub(crate) fn search_offset(request: &Request, switches: Switches) -> Option<usize> {
    match switches.rfi_offset_in_body {
        true => request.body::<Search>().ok()?.offset,
        false => request.query.number("offset").ok()?,
    }
}

pub(crate) fn list(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Rfis)?;
    request.query.allow_only(&["limit", "offset"])?;
    let search: Search = request.body()?;
    let mut listing = Listing::new(&visit);
    for (name, value) in &search.filter {
        match (name.as_str(), value) {
            ("id", _) => listing.only_ids(strings(name, value)?)?,
            ("includeHidden", Value::Bool(_)) => {}
            (_, Value::String(range)) if is_among(TIME_FILTERS, name) => {
                listing.within(name, range)?;
            }
            _ if is_among(VALUE_FILTERS, name) => listing.one_of(name, strings(name, value)?),
            _ => return Err(Refusal::unsupported("filter", name)),
        }
    }
    if let Some(text) = &search.search {
        listing.mentioning(&["title", "question", "customIdentifier"], text);
    }
    for Sort { field, order } in &search.sort {
        require_among(FIELDS, "sort field", field)?;
        require_among("ASC DESC", "sort order", order)?;
        listing.sort_by(field, order == "DESC");
    }
    search.fields.iter().try_for_each(|field| require_among(FIELDS, "field", field))?;
    let fields: Option<Vec<&str>> = (!search.fields.is_empty())
        .then(|| search.fields.iter().map(String::as_str).chain(["id"]).collect());

    let by_status = search.filter.contains_key("status");
    let listed = |rfi: &Item| rfi.is_listed(visit.switches) || by_status && !rfi.deleted;
    let page = PAGES.page(search.limit, search_offset(request, visit.switches), visit.switches)?;
    let (body, shown) = listing.page(page, listed, |rfi| select(rfi, fields.as_deref()).into());
    Ok(Reply::json(body).showing(shown))
}

fn strings<'a>(filter: &str, value: &'a Value) -> Result<Vec<&'a str>, Refusal> {
    let strings = value.as_array().and_then(|values| values.iter().map(Value::as_str).collect());
    strings.ok_or_else(|| Refusal::bad_request(format!("{filter} must be an array of strings")))
}

pub(crate) fn get(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Rfis)?;
    request.query.allow_only(&[])?;
    let rfi = visit.item(request)?;
    let shows_all = visit.world.shows_responses(rfi, visit.user, visit.switches);
    let readable = |responses: &[Value]| -> Value {
        let readable = |response: &&Value| shows_all || response["createdBy"] == visit.user_id();
        responses.iter().filter(readable).cloned().collect()
    };
    let mut body = select(rfi, None);
    body.insert("responses".into(), readable(&rfi.responses));
    body.insert("draftResponses".into(), readable(&rfi.draft_responses));
    Ok(Reply::json(body.into()).showing(vec![rfi.position]))
}

pub(crate) fn comments(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Rfis)?;
    let (query, switches) = (&request.query, visit.switches);
    query.allow_only(&["limit", "offset", "filter[createdAt]"])?;
    let rfi = visit.item(request)?;
    let created = query.get("filter[createdAt]");
    let created = created.map(|text| range::parse(text, Module::Rfis, switches)).transpose()?;
    let comments = rfi
        .comments
        .iter()
        .filter(|comment| range::admits(created.as_ref(), &comment["createdAt"]));
    Ok(Reply::json(PAGES.page_in(query, switches)?.of(comments)).showing(vec![rfi.position]))
}

pub(crate) fn attachments(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Rfis)?;
    request.query.allow_only(&["limit", "offset", "filter[attachmentTypes]"])?;
    let rfi = visit.item(request)?;
    let types = request.query.list("filter[attachmentTypes]");
    let types = types.unwrap_or_else(|| vec!["rfiResponse", "rfiOfficialResponse"]);
    types.iter().try_for_each(|name| require_among(ATTACHMENT_TYPES, "attachment type", name))?;
    let attachments = rfi.attachment_rows().filter(|attachment| {
        attachment["attachmentType"].as_str().is_none_or(|name| types.contains(&name))
    });
    let page = PAGES.page_in(&request.query, visit.switches)?;
    Ok(Reply::json(page.of(attachments)).showing(vec![rfi.position]))
}

pub(crate) fn attributes(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Rfis)?;
    request.query.allow_only(&["limit", "offset"])?;
    let page = PAGES.page_in(&request.query, visit.switches)?;
    Ok(Reply::json(page.of(visit.project.lookup(Lookup::RfiAttributes))))
}

pub(crate) fn me(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Rfis)?;
    let (role, workflow_roles): (_, &[&str]) = match visit.is_admin() {
        true => ("project_admin", &["projectSC", "projectGC"]),
        false => ("project_user", &["projectSC"]),
    };
    Ok(Reply::json(json!({
        "user": {"id": visit.user_id(), "name": visit.world.users[visit.user].name, "role": role},
        "workflow": {"type": "US", "roles": workflow_roles},
    })))
}
