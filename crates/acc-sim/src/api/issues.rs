//! Issues v1.

use serde_json::{Value, json};

use super::listing::{Listing, filter_name, is_among, require_among, select};
use super::paging::PageRule;
use super::range;
use super::visit::Visit;
use crate::http::{Outcome, Params, Refusal, Reply, Request};
use crate::state::State;
use crate::world::{Item, Lookup, Module};

const ISSUE_PAGES: PageRule = PageRule::documented(100, 100);
const ATTRIBUTE_PAGES: PageRule = PageRule::documented(200, 200);

pub(super) const VALUE_FILTERS: &str = "issueTypeId issueSubtypeId status createdBy updatedBy closedBy \
    assignedTo assignedToType rootCauseId locationId displayId";
pub(super) const TIME_FILTERS: &str = "createdAt updatedAt closedAt dueDate startDate";
pub(super) const SORTS: &str = "createdAt updatedAt createdBy displayId title description status assignedTo \
    assignedToType dueDate startDate locationDetails published closedBy closedAt";
const FIELDS: &str = "id displayId title description issueTypeId issueSubtypeId status assignedTo \
    assignedToType dueDate startDate locationId locationDetails rootCauseTitle rootCauseId \
    permittedStatuses permittedAttributes permittedActions published commentCount openedBy \
    openedAt closedBy closedAt createdBy createdAt updatedBy updatedAt customAttributes";
const ALWAYS_SENT: [&str; 4] = ["id", "title", "status", "issueTypeId"];

pub(crate) fn list(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Issues)?;
    let query = &request.query;
    let mut listing = Listing::new(&visit);
    for (name, value) in query.iter() {
        let values = query.list(name).unwrap_or_default();
        match filter_name(name) {
            Some("id") => listing.only_ids(values)?,
            Some("search") => listing.mentioning(&["title", "displayId"], value),
            Some("deleted") if matches!(value, "true" | "false") => {}
            Some(field) if is_among(TIME_FILTERS, field) => listing.within(field, value)?,
            Some(field) if is_among(VALUE_FILTERS, field) => listing.one_of(field, values),
            _ => require_among("limit offset sortBy fields", "parameter", name)?,
        }
    }
    for key in query.list("sortBy").unwrap_or_default() {
        let field = key.strip_prefix('-').unwrap_or(key);
        require_among(SORTS, "sort field", field)?;
        listing.sort_by(field, field != key);
    }
    let fields = chosen_fields(query)?;
    let wants_deleted = query.get("filter[deleted]") == Some("true");
    let listed = |issue: &Item| match wants_deleted {
        true => issue.deleted && (visit.is_admin() || issue.field("createdBy") == visit.user_id()),
        false => issue.is_listed(visit.switches),
    };
    let page = ISSUE_PAGES.page_in(query, visit.switches)?;
    let (body, shown) =
        listing.page(page, listed, |issue| render(&visit, issue, fields.as_deref()));
    Ok(Reply::json(body).showing(shown))
}

fn chosen_fields(query: &Params) -> Result<Option<Vec<&str>>, Refusal> {
    let Some(mut fields) = query.list("fields") else { return Ok(None) };
    fields.iter().try_for_each(|field| require_among(FIELDS, "field", field))?;
    fields.extend(ALWAYS_SENT);
    Ok(Some(fields))
}

pub(super) fn render(visit: &Visit, issue: &Item, fields: Option<&[&str]>) -> Value {
    let mut issue = select(issue, fields);
    if !visit.switches.list_value_is_option_id
        && let Some(Value::Array(attributes)) = issue.get_mut("customAttributes")
    {
        for attribute in attributes {
            if let Some(text) = option_text(visit, attribute) {
                attribute["value"] = text;
            }
        }
    }
    issue.into()
}

fn option_text(visit: &Visit, attribute: &Value) -> Option<Value> {
    let mut definitions = visit.project.lookup(Lookup::IssueAttributes).iter();
    let id = attribute.get("attributeDefinitionId")?;
    let definition = definitions.find(|definition| definition["id"] == *id)?;
    let mut options = definition["metadata"]["list"]["options"].as_array()?.iter();
    options.find(|option| option["id"] == attribute["value"]).map(|option| option["value"].clone())
}

pub(crate) fn get(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Issues)?;
    request.query.allow_only(&[])?;
    let issue = visit.item(request)?;
    Ok(Reply::json(render(&visit, issue, None)).showing(vec![issue.position]))
}

pub(crate) fn comments(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Issues)?;
    request.query.allow_only(&["limit", "offset", "sortBy"])?;
    let issue = visit.item(request)?;
    let mut comments: Vec<&Value> = issue.comments.iter().collect();
    if let Some(key) = request.query.get("sortBy") {
        require_among("createdAt -createdAt", "sort field", key)?;
        comments.sort_by_key(|comment| comment["createdAt"].as_str());
        if key.starts_with('-') {
            comments.reverse();
        }
    }
    let pages = undocumented_pages(visit.switches.small_comment_pages);
    let page = pages.page_in(&request.query, visit.switches)?;
    Ok(Reply::json(page.of(comments)).showing(vec![issue.position]))
}

fn undocumented_pages(small: bool) -> PageRule {
    if small { PageRule::clamping(2, 2) } else { PageRule::clamping(100, 100) }
}

pub(crate) fn attachments(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Issues)?;
    request.query.allow_only(&[])?;
    let issue = visit.item(request)?;
    let rows = Vec::from_iter(issue.attachment_rows());
    Ok(Reply::json(json!({"attachments": rows})).showing(vec![issue.position]))
}

pub(crate) fn types(state: &mut State, request: &Request) -> Outcome {
    nested_lookup(state, request, Lookup::IssueTypes, "subtypes")
}

pub(crate) fn root_causes(state: &mut State, request: &Request) -> Outcome {
    nested_lookup(state, request, Lookup::RootCauseCategories, "rootCauses")
}

/// A table whose rows carry their `children` only if `include` names them, in lower case.
fn nested_lookup(state: &mut State, request: &Request, lookup: Lookup, children: &str) -> Outcome {
    let visit = Visit::open(state, request, Module::Issues)?;
    let (query, switches) = (&request.query, visit.switches);
    query.allow_only(&["limit", "offset", "include", "filter[updatedAt]", "filter[isActive]"])?;
    let include = query.get("include");
    include.map_or(Ok(()), |name| require_among(&children.to_lowercase(), "include", name))?;
    let updated = query.get("filter[updatedAt]");
    let updated = updated.map(|text| range::parse(text, Module::Issues, switches)).transpose()?;
    let active = query.get("filter[isActive]").map(|flag| flag == "true");

    let mut rows = visit.project.lookup(lookup).to_vec();
    rows.retain(|row| {
        range::admits(updated.as_ref(), &row["updatedAt"])
            && active.is_none_or(|active| row["isActive"] == active)
    });
    if include.is_none() {
        for row in rows.iter_mut().filter_map(Value::as_object_mut) {
            row.remove(children);
        }
    }
    let page = undocumented_pages(switches.small_lookup_pages).page_in(query, switches)?;
    Ok(Reply::json(page.of(&rows)))
}

pub(crate) fn attributes(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Issues)?;
    request.query.allow_only(&["limit", "offset"])?;
    let page = ATTRIBUTE_PAGES.page_in(&request.query, visit.switches)?;
    Ok(Reply::json(page.of(visit.project.lookup(Lookup::IssueAttributes))))
}

pub(crate) fn me(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Issues)?;
    let levels: &[&str] = if visit.is_admin() { &["create", "read", "write"] } else { &["create"] };
    Ok(Reply::json(json!({
        "id": visit.user_id(), "isProjectAdmin": visit.is_admin(), "permissionLevels": levels,
    })))
}
