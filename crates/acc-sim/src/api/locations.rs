//! Locations v2: a project's tree of levels, areas and rooms.

use super::paging::PageRule;
use super::visit::construction_project;
use crate::http::{Outcome, Reply, Request};
use crate::state::State;
use crate::world::Lookup;

const PAGES: PageRule = PageRule::documented(10_000, 10_000);

pub(crate) fn nodes(state: &mut State, request: &Request) -> Outcome {
    request.grant.require_user()?;
    let project = construction_project(&state.world, request)?;
    request.query.allow_only(&["limit", "offset"])?;
    let page = PAGES.page_in(&request.query, state.switches)?;
    Ok(Reply::json(page.of(project.lookup(Lookup::Locations))))
}
