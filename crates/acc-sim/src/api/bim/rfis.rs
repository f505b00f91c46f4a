//! BIM 360 RFIs v2.

use serde_json::{Value, json};

use super::attachment_rows;
use crate::api::listing::{Listing, filter_name, is_among, require_among};
use crate::api::paging::{Page, PageRule};
use crate::api::visit::Visit;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::switches::Switches;
use crate::world::{Item, Module};

const SORTS: &str = "createdAt dueDate status title customIdentifier";

fn page_in(request: &Request, switches: Switches) -> Result<Page, Refusal> {
    let rule = match switches.bim_rfi_limit_is_100 {
        true => PageRule::documented(100, 100),
        false => PageRule::documented(10, 200),
    };
    let mut page = rule.page_in(&request.query, switches)?;
    if switches.bim_rfi_offset_is_page {
        page.offset = page.offset.saturating_mul(page.limit);
    }
    Ok(page)
}

/// The envelope repeats the `offset` that was asked for, and so does not tell what it counts.
fn reply(mut body: Value, request: &Request, shown: Vec<usize>) -> Outcome {
    body["pagination"]["offset"] = request.query.number("offset")?.unwrap_or(0).into();
    Ok(Reply::json(body).showing(shown))
}

pub(crate) fn list(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Rfis)?;
    let (query, switches) = (&request.query, visit.switches);
    let mut listing = Listing::new(&visit);
    for (name, value) in query.iter() {
        let values = query.list(name).unwrap_or_default();
        match filter_name(name) {
            Some("id") => listing.only_ids(values)?,
            Some("status") => listing.one_of("status", values),
            Some("createdAt") => listing.within("createdAt", value)?,
            _ if is_among("limit offset sort", name) => {}
            _ => query.unknown(name)?,
        }
    }
    for key in query.list("sort").unwrap_or_default() {
        let (field, order) = key.split_once(' ').unwrap_or((key, "ASC"));
        require_among("ASC DESC", "sort order", order)?;
        if is_among(SORTS, field) || field == "updatedAt" && switches.bim_rfis_sort_by_updated_at {
            listing.sort_by(field, order == "DESC");
        } else {
            query.unknown(&format!("sort={field}"))?;
        }
    }
    let by_status = query.get("filter[status]").is_some();
    let listed = |rfi: &Item| rfi.is_listed(switches) || by_status && !rfi.deleted;
    let (body, shown) = listing.page(page_in(request, switches)?, listed, in_v2);
    reply(body, request, shown)
}

/// Keys that a scenario already gives in the shape of v2 are left as they are.
fn in_v2(rfi: &Item) -> Value {
    let id_of = |actor: &Value| actor.get("id").unwrap_or(actor).clone();
    let mut row = rfi.fields.clone();
    if let Value::Array(actors) = rfi.field("assignedTo") {
        let first = actors.first().unwrap_or(&Value::Null);
        row.insert("assignedTo".into(), id_of(first));
        row.insert("assignedToType".into(), first["type"].clone());
    }
    for (list, single) in [("reviewers", "reviewerId"), ("architects", "architectId")] {
        if let Some(actors) = row.remove(list) {
            row.entry(single).or_insert_with(|| id_of(&actors[0]));
        }
    }
    for (from, to) in [("coReviewers", "coReviewers"), ("watchers", "distributionList")] {
        if let Some(Value::Array(actors)) = row.remove(from) {
            row.insert(to.into(), actors.iter().map(id_of).collect());
        }
    }
    if let Some(description) = row.remove("locationDescription") {
        row.insert("location".into(), json!({"description": description}));
    }
    row.insert("attachmentsCount".into(), rfi.attachments.len().into());
    row.into()
}

pub(crate) fn get(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Rfis)?;
    request.query.allow_only(&[])?;
    let rfi = visit.item(request)?;
    Ok(Reply::json(in_v2(rfi)).showing(vec![rfi.position]))
}

pub(crate) fn comments(state: &mut State, request: &Request) -> Outcome {
    children(state, request, |_, rfi| rfi.comments.clone())
}

pub(crate) fn attachments(state: &mut State, request: &Request) -> Outcome {
    children(state, request, attachment_rows)
}

fn children(state: &mut State, request: &Request, of: fn(&Visit, &Item) -> Vec<Value>) -> Outcome {
    let visit = Visit::open(state, request, Module::Rfis)?;
    request.query.allow_only(&["limit", "offset"])?;
    let rfi = visit.item(request)?;
    reply(page_in(request, visit.switches)?.of(&of(&visit, rfi)), request, vec![rfi.position])
}
