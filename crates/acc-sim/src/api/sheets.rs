//! Sheets v1.

use super::listing::require_among;
use super::paging::PageRule;
use super::plain_list::PlainList;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::world::{Item, Module};

const PAGES: PageRule = PageRule::documented(100, 100);

pub(crate) fn list(state: &mut State, request: &Request) -> Outcome {
    let list = PlainList::open(state, request, Module::Sheets)?;
    let query = &request.query;
    query.allow_only(&["limit", "offset", "collectionId", "isDeleted"])?;
    let deleted = query.get("isDeleted").unwrap_or("false");
    require_among("true false", "isDeleted", deleted)?;
    let wanted = query.get("collectionId");
    if wanted == Some("") {
        return Err(Refusal::bad_request("collectionId must not be empty"));
    }
    let listed = |sheet: &Item| {
        sheet.is_current()
            && sheet.deleted == (deleted == "true")
            && (wanted == Some("*") || sheet.field("collection")["id"].as_str() == wanted)
    };
    let (page, body, shown) = list.page(PAGES, listed)?;
    let mut body = page.linked(body, request);
    for link in ["previousUrl", "nextUrl"] {
        if body["pagination"][link].is_null() {
            body["pagination"][link] = "".into();
        }
    }
    Ok(Reply::json(body).showing(shown))
}
