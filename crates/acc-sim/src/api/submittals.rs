//! Submittals v2.

use serde_json::{Value, json};

use super::listing::{Listing, filter_name, is_among, require_among, select};
use super::paging::PageRule;
use super::visit::Visit;
use crate::http::{Outcome, Reply, Request};
use crate::state::State;
use crate::world::{Item, Lookup, Module};

const PAGES: PageRule = PageRule::documented(20, 50);

const VALUE_FILTERS: &str = "stateId statusId specId typeId packageId responseId priority \
    identifier revision manager subcontractor createdBy ballInCourtUsers";
const TIME_FILTERS: &str = "createdAt updatedAt dueDate";
const SORTS: &str = "id identifier title priority revision stateId statusId specIdentifier \
    dueDate createdAt updatedAt";

pub(crate) fn list(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Submittals)?;
    let (query, switches) = (&request.query, visit.switches);
    let mut listing = Listing::new(&visit);
    for (name, value) in query.iter() {
        let values = query.list(name).unwrap_or_default();
        match filter_name(name) {
            Some("id") => listing.only_ids(values)?,
            Some(field) if is_among(TIME_FILTERS, field) => listing.within(field, value)?,
            Some(field) if is_among(VALUE_FILTERS, field) => listing.one_of(field, values),
            _ => require_among("limit offset sort", "parameter", name)?,
        }
    }
    for key in query.list("sort").unwrap_or_default() {
        let (field, order) = key.split_once(' ').unwrap_or((key, "asc"));
        require_among(SORTS, "sort field", field)?;
        require_among("asc desc", "sort order", order)?;
        listing.sort_by(field, order == "desc");
    }
    let has = |name| query.get(name).is_some();
    let with_void = switches.void_submittals_by_id && has("filter[id]")
        || switches.void_submittals_by_state && (has("filter[stateId]") || has("filter[statusId]"));
    let listed = |item: &Item| item.is_listed(switches) || with_void && !item.deleted;
    let page = PAGES.page_in(query, switches)?;
    let (body, shown) = listing.page(page, listed, |item| select(item, None).into());
    Ok(Reply::json(page.linked(body, request)).showing(shown))
}

pub(crate) fn get(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Submittals)?;
    request.query.allow_only(&[])?;
    let item = visit.item(request)?;
    Ok(Reply::json(select(item, None).into()).showing(vec![item.position]))
}

pub(crate) fn attachments(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Submittals)?;
    let item = visit.item(request)?;
    Ok(paged(&visit, request, item.attachment_rows())?.showing(vec![item.position]))
}

pub(crate) fn specs(state: &mut State, request: &Request) -> Outcome {
    lookup(state, request, Lookup::Specs)
}

pub(crate) fn packages(state: &mut State, request: &Request) -> Outcome {
    lookup(state, request, Lookup::Packages)
}

pub(crate) fn types(state: &mut State, request: &Request) -> Outcome {
    lookup(state, request, Lookup::SubmittalTypes)
}

pub(crate) fn responses(state: &mut State, request: &Request) -> Outcome {
    lookup(state, request, Lookup::SubmittalResponses)
}

fn lookup(state: &mut State, request: &Request, lookup: Lookup) -> Outcome {
    let visit = Visit::open(state, request, Module::Submittals)?;
    paged(&visit, request, visit.project.lookup(lookup))
}

pub(super) fn paged<'a>(
    visit: &Visit,
    request: &Request,
    rows: impl IntoIterator<Item = &'a Value>,
) -> Outcome {
    request.query.allow_only(&["limit", "offset"])?;
    let page = PAGES.page_in(&request.query, visit.switches)?;
    Ok(Reply::json(page.linked(page.of(rows), request)))
}

pub(crate) fn me(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Submittals)?;
    // 1 is a manager, 2 a user and 4 an admin.
    let roles: &[&str] = if visit.is_admin() { &["1", "2", "4"] } else { &["2"] };
    Ok(Reply::json(json!({"id": visit.user_id(), "roles": roles})))
}
