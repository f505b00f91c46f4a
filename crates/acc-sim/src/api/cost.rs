//! Cost Management v1: change orders.

use super::paging::PageRule;
use super::plain_list::PlainList;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::time::Micros;
use crate::world::{Item, Module};

const PAGES: PageRule = PageRule::clamping(100, 100);
const SINCE: &str = "filter[lastModifiedSince]";

pub(crate) fn list(state: &mut State, request: &Request) -> Outcome {
    request.grant.require_user()?;
    let module = Module::named(request.segment("kind")).filter(|module| module.is_cost());
    let module = module.ok_or_else(|| Refusal::not_found("no such kind of change order"))?;
    let list = PlainList::open(state, request, module)?;
    if request.header("region").unwrap_or("US") != state.world.hubs[list.project.hub].region {
        return Err(Refusal::not_found("no such container in this region"));
    }
    request.query.allow_only(&["limit", "offset", SINCE])?;
    let since = list.timestamp(SINCE)?.map(|at| at + Micros::from(!list.switches.inclusive_ranges));
    let listed = |order: &Item| !order.deleted && order.time("updatedAt") >= since;
    let (_, body, shown) = list.page(PAGES, listed)?;
    Ok(Reply::json(body).showing(shown))
}
