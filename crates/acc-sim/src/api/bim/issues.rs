//! BIM 360 Issues v2.

use serde_json::Value;

use super::attachment_rows;
use crate::api::issues::{SORTS, TIME_FILTERS, VALUE_FILTERS, render};
use crate::api::listing::{Listing, filter_name, is_among, require_among};
use crate::api::paging::PageRule;
use crate::api::visit::Visit;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::world::{Item, Module};

const ISSUE_PAGES: PageRule = PageRule::documented(100, 100);
const CHILD_PAGES: PageRule = PageRule::documented(100, 200);
const ONLY_IN_ACC: &str = "published watchers deleted deletedAt startDate";

pub(crate) fn list(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Issues)?;
    let query = &request.query;
    let sort = if visit.switches.bim_issues_sort_is_sort_by { "sortBy" } else { "sort" };
    let mut listing = Listing::new(&visit);
    for (name, value) in query.iter() {
        let values = query.list(name).unwrap_or_default();
        match filter_name(name).filter(|field| !is_among(ONLY_IN_ACC, field)) {
            Some("id") => listing.only_ids(values)?,
            Some(field) if is_among(TIME_FILTERS, field) => listing.within(field, value)?,
            Some(field) if is_among(VALUE_FILTERS, field) => listing.one_of(field, values),
            _ if name == sort || is_among("limit offset fields", name) => {}
            _ => query.unknown(name)?,
        }
    }
    for key in query.list(sort).unwrap_or_default() {
        let field = key.strip_prefix('-').unwrap_or(key);
        require_among(SORTS, "sort field", field)?;
        listing.sort_by(field, field != key);
    }
    let fields = query.list("fields").map(|fields| [fields, vec!["id"]].concat());
    let page = ISSUE_PAGES.page_in(query, visit.switches)?;
    let (body, shown) =
        listing.page(page, |issue| !issue.deleted, |issue| in_v2(&visit, issue, fields.as_deref()));
    Ok(Reply::json(body).showing(shown))
}

fn in_v2(visit: &Visit, issue: &Item, fields: Option<&[&str]>) -> Value {
    let mut row = render(visit, issue, None);
    if let Some(row) = row.as_object_mut() {
        row.entry("ownerId").or_insert_with(|| issue.field("createdBy").clone());
        row.insert("attachmentCount".into(), issue.attachments.len().into());
        if let Some(Value::Array(pins)) = row.get_mut("linkedDocuments") {
            pins.truncate(1);
        }
        row.retain(|key, _| {
            !is_among(ONLY_IN_ACC, key) && fields.is_none_or(|it| it.contains(&key.as_str()))
        });
    }
    row
}

/// v2 has no way to say that an issue is deleted, so such a one is always a 404.
fn named<'a>(visit: &Visit<'a>, request: &Request) -> Result<&'a Item, Refusal> {
    let issue = Some(visit.item(request)?).filter(|issue| !issue.deleted);
    issue.ok_or_else(|| Refusal::not_found("no such item"))
}

pub(crate) fn get(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Issues)?;
    request.query.allow_only(&[])?;
    let issue = named(&visit, request)?;
    Ok(Reply::json(in_v2(&visit, issue, None)).showing(vec![issue.position]))
}

pub(crate) fn comments(state: &mut State, request: &Request) -> Outcome {
    children(state, request, |_, issue| issue.comments.clone())
}

pub(crate) fn attachments(state: &mut State, request: &Request) -> Outcome {
    children(state, request, attachment_rows)
}

fn children(state: &mut State, request: &Request, of: fn(&Visit, &Item) -> Vec<Value>) -> Outcome {
    let visit = Visit::open(state, request, Module::Issues)?;
    request.query.allow_only(&["limit", "offset"])?;
    let issue = named(&visit, request)?;
    let page = CHILD_PAGES.page_in(&request.query, visit.switches)?;
    Ok(Reply::json(page.of(&of(&visit, issue))).showing(vec![issue.position]))
}
