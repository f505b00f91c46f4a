//! One person's request to one module of a project, once access has been checked.

use crate::http::{Refusal, Request};
use crate::state::State;
use crate::switches::Switches;
use crate::world::{Container, Item, Module, Project, ProjectType, REGIONS, UserIndex, World};

pub(super) struct Visit<'a> {
    pub world: &'a World,
    pub project: &'a Project,
    pub module: Module,
    pub user: UserIndex,
    pub switches: Switches,
    /// Decides the order of tied rows when ties are not stable.
    pub tie_seed: u64,
}

impl<'a> Visit<'a> {
    pub(super) fn open(
        state: &'a mut State,
        request: &Request,
        module: Module,
    ) -> Result<Self, Refusal> {
        let user = request.grant.require_user()?;
        let (world, switches) = (&state.world, state.switches);
        let project = project_with(module, world, request, switches)?;
        Ok(Self { world, project, module, user, switches, tie_seed: state.tie_breaker.u64(..) })
    }

    pub(super) fn user_id(&self) -> &'a str {
        &self.world.users[self.user].id
    }

    pub(super) fn is_admin(&self) -> bool {
        self.project.has_admin(self.user)
    }

    /// The item with this id, if it belongs to this project and module.
    pub(super) fn find(&self, id: &str) -> Option<&'a Item> {
        let item = &self.world.items[self.world.find_item(id).ok()?];
        let here = self.world.projects[item.project].id == self.project.id;
        (here && item.module == self.module).then_some(item)
    }

    /// The item named in the path.
    pub(super) fn item(&self, request: &Request) -> Result<&'a Item, Refusal> {
        let item = self.find(request.segment("item")).filter(|item| !item.is_gone(self.switches));
        let item = item.ok_or_else(|| Refusal::not_found("no such item"))?;
        if !item.is_visible_to(self.user) {
            return Err(Refusal::forbidden("the user may not view this item"));
        }
        Ok(item)
    }
}

/// The project named in the path, if the caller may use this module of it.
pub(super) fn project_with<'a>(
    module: Module,
    world: &'a World,
    request: &Request,
    switches: Switches,
) -> Result<&'a Project, Refusal> {
    let project = match request.segments.contains_key("container") {
        true => container_project(world, request, Container::of(module))?,
        false => {
            Some(construction_project(world, request)?).filter(|it| it.kind == ProjectType::Acc)
        }
    };
    let project = project.filter(|project| project.offers(module));
    let project = project.ok_or_else(|| missing_module(module.name(), switches))?;
    if request.grant.user.is_some_and(|user| !project.entitles(user, module)) {
        return Err(Refusal::forbidden("the user has no access to Cost Management"));
    }
    Ok(project)
}

pub(super) fn missing_module(name: &str, switches: Switches) -> Refusal {
    let status = match switches {
        Switches { missing_module_is_401: true, .. } => 401,
        Switches { missing_module_is_404: true, .. } => 404,
        _ => 403,
    };
    Refusal::new(status, format!("the project has no {name}"))
}

/// The project whose container the path names. `None` if it is not the `wanted` container.
pub(super) fn container_project<'a>(
    world: &'a World,
    request: &Request,
    wanted: Option<Container>,
) -> Result<Option<&'a Project>, Refusal> {
    let id = request.segment("container");
    let project = enter(world, request, id, World::find_container)?;
    let is_served = match wanted {
        Some(Container::Issues | Container::Locations) => project.kind == ProjectType::Bim360,
        _ => true,
    };
    Ok((is_served && wanted.is_some_and(|it| project.container(it) == id)).then_some(project))
}

/// The project named in a `/construction` path, if the caller may enter it.
pub(super) fn construction_project<'a>(
    world: &'a World,
    request: &Request,
) -> Result<&'a Project, Refusal> {
    enter(world, request, request.segment("project"), World::find_project)
}

/// The project that `find` gives for `id`, if the caller may enter it.
pub(super) fn enter<'a>(
    world: &'a World,
    request: &Request,
    id: &str,
    find: fn(&World, &str) -> Result<usize, String>,
) -> Result<&'a Project, Refusal> {
    if id.starts_with("b.") {
        return Err(Refusal::bad_request("the project id must not start with \"b.\""));
    }
    let region = request.header("x-ads-region").or(request.header("region"));
    if let Some(region) = region.filter(|region| !REGIONS.contains(region)) {
        return Err(Refusal::unsupported("region", region));
    }
    let project = &world.projects[find(world, id).map_err(Refusal::not_found)?];
    if !world.admits(project, request.grant.user) {
        return Err(Refusal::forbidden("the user or the app has no access to this project"));
    }
    Ok(project)
}
