//! Forms v2.

use serde_json::json;

use super::paging::PageRule;
use super::plain_list::PlainList;
use crate::http::{Outcome, Reply, Request};
use crate::state::State;
use crate::world::{Item, Module};

const PAGES: PageRule = PageRule::documented(50, 50);

pub(crate) fn list(state: &mut State, request: &Request) -> Outcome {
    request.grant.require_user()?;
    let list = PlainList::open(state, request, Module::Forms)?;
    request.query.allow_only(&["limit", "offset", "updatedAfter"])?;
    let since = list.timestamp("updatedAfter")?;
    let listed = |form: &Item| !form.deleted && form.time("updatedAt") >= since;
    let (_, body, shown) = list.page(PAGES, listed)?;
    let body = json!({"data": body["results"], "pagination": body["pagination"]});
    Ok(Reply::json(body).showing(shown))
}
