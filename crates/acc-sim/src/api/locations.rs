//! Locations v2: a project's tree of levels, areas and rooms.

use super::paging::PageRule;
use super::visit::{construction_project, container_project, missing_module};
use crate::http::{Outcome, Reply, Request};
use crate::state::State;
use crate::world::{Container, Lookup, ProjectType};

const PAGES: PageRule = PageRule::documented(10_000, 10_000);

pub(crate) fn nodes(state: &mut State, request: &Request) -> Outcome {
    request.grant.require_user()?;
    let world = &state.world;
    let project = match request.segments.contains_key("container") {
        true => container_project(world, request, Some(Container::Locations))?,
        false => {
            Some(construction_project(world, request)?).filter(|it| it.kind == ProjectType::Acc)
        }
    };
    let project = project.ok_or_else(|| missing_module("locations", state.switches))?;
    request.query.allow_only(&["limit", "offset"])?;
    let page = PAGES.page_in(&request.query, state.switches)?;
    Ok(Reply::json(page.of(project.lookup(Lookup::Locations))))
}
