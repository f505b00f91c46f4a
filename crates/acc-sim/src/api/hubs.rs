//! Data Management: hubs and their projects, as JSON:API with `b.` before each id.

use serde_json::{Value, json};

use super::paging::{Page, PageRule};
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::world::{Container, Hub, Project, World};

const PROJECT_PAGES: PageRule = PageRule::documented(200, 200);

pub(crate) fn list(state: &mut State, request: &Request) -> Outcome {
    request.query.allow_only(&["filter[extension.type]"])?;
    let world = &state.world;
    let own = (0..world.hubs.len()).filter(|&hub| belongs_to(world, hub, request));
    let (hubs, refused): (Vec<_>, Vec<_>) =
        own.map(|hub| &world.hubs[hub]).partition(|hub| hub.provisioned);

    let mut warnings: Vec<Value> = refused.iter().map(|hub| warning(&hub.region)).collect();
    if let Some(hub) = hubs.first().filter(|_| state.switches.other_region_warnings) {
        warnings.push(warning(if hub.region == "US" { "EMEA" } else { "US" }));
    }
    let hubs = hubs.into_iter().map(|hub| hub_resource(hub, request));
    let mut body = document(request, of_extension_type(hubs, request).into());
    if !warnings.is_empty() {
        body["meta"] = json!({"warnings": warnings});
    }
    Ok(Reply::json(body))
}

pub(crate) fn get(state: &mut State, request: &Request) -> Outcome {
    let hub = &state.world.hubs[open_hub(&state.world, request)?];
    Ok(Reply::json(document(request, hub_resource(hub, request))))
}

pub(crate) fn projects(state: &mut State, request: &Request) -> Outcome {
    let (world, query) = (&state.world, &request.query);
    let hub = open_hub(world, request)?;
    query.allow_only(&["page[number]", "page[limit]", "filter[extension.type]"])?;
    let number = query.number("page[number]")?.unwrap_or(0);
    let limit = PROJECT_PAGES.page(query.number("page[limit]")?, None, state.switches)?.limit;
    let page = Page { limit, offset: number.saturating_mul(limit) };

    let listed = world.projects.iter().filter(|project| {
        project.hub == hub && !project.hidden_from_list && world.admits(project, request.grant.user)
    });
    let projects = listed.map(|project| project_resource(world, project, request));
    let projects = of_extension_type(projects, request);
    let mut body = document(request, page.slice(&projects).into());
    if page.end() < projects.len() {
        body["links"]["next"] = json!({"href": request.url_with("page[number]", number + 1)});
    }
    Ok(Reply::json(body))
}

pub(crate) fn project(state: &mut State, request: &Request) -> Outcome {
    let world = &state.world;
    let hub = open_hub(world, request)?;
    let id = request.segment("project").strip_prefix("b.");
    let project = world.projects.iter().find(|it| it.hub == hub && Some(it.id.as_str()) == id);
    let project = project.ok_or_else(|| Refusal::not_found("no such project in this hub"))?;
    if !world.admits(project, request.grant.user) {
        return Err(Refusal::forbidden("the project is archived, or the user is not in it"));
    }
    Ok(Reply::json(document(request, project_resource(world, project, request))))
}

fn belongs_to(world: &World, hub: usize, request: &Request) -> bool {
    let mut projects = world.projects.iter().filter(|project| project.hub == hub);
    request.grant.user.is_none_or(|user| projects.any(|project| project.has_member(user)))
}

fn open_hub(world: &World, request: &Request) -> Result<usize, Refusal> {
    let id = request.segment("hub").strip_prefix("b.");
    let hub = id.and_then(|id| world.find_hub(id).ok());
    let hub = hub.ok_or_else(|| Refusal::not_found("no such hub; its id starts with \"b.\""))?;
    if !world.hubs[hub].provisioned || !belongs_to(world, hub, request) {
        return Err(Refusal::forbidden("the user or the app has no access to this hub"));
    }
    Ok(hub)
}

fn of_extension_type(resources: impl Iterator<Item = Value>, request: &Request) -> Vec<Value> {
    let wanted = request.query.list("filter[extension.type]");
    let is_wanted = |resource: &Value| {
        let kind = &resource["attributes"]["extension"]["type"];
        wanted.as_ref().is_none_or(|wanted| wanted.iter().any(|name| kind == name))
    };
    resources.filter(is_wanted).collect()
}

fn document(request: &Request, data: Value) -> Value {
    json!({"jsonapi": {"version": "1.0"}, "links": {"self": {"href": request.url()}}, "data": data})
}

fn warning(region: &str) -> Value {
    json!({
        "HttpStatusCode": "403", "ErrorCode": "BIM360DM_ERROR",
        "Title": format!("Unable to get hubs from BIM360DM {region}."),
        "Detail": "The app has no permission to use this API.",
    })
}

fn hub_url(hub: &Hub, request: &Request) -> String {
    format!("{}/project/v1/hubs/b.{}", request.origin(), hub.id)
}

fn hub_resource(hub: &Hub, request: &Request) -> Value {
    let url = hub_url(hub, request);
    let extension = json!({"type": "hubs:autodesk.bim360:Account", "version": "1.0", "data": {}});
    json!({
        "type": "hubs", "id": format!("b.{}", hub.id),
        "attributes": {"name": hub.name, "region": hub.region, "extension": extension},
        "links": {"self": {"href": url}},
        "relationships": {"projects": {"links": {"related": {"href": format!("{url}/projects")}}}},
    })
}

fn project_resource(world: &World, project: &Project, request: &Request) -> Value {
    let hub = &world.hubs[project.hub];
    let extension = json!({
        "type": "projects:autodesk.bim360:Project", "version": "1.0",
        "data": {"projectType": project.kind},
    });
    let container = |kind: &str, it| json!({"data": {"type": kind, "id": project.container(it)}});
    json!({
        "type": "projects", "id": format!("b.{}", project.id),
        "attributes": {"name": project.name, "scopes": ["global"], "extension": extension},
        "links": {"self": {"href": format!("{}/projects/b.{}", hub_url(hub, request), project.id)}},
        "relationships": {
            "hub": {"data": {"type": "hubs", "id": format!("b.{}", hub.id)}},
            "issues": container("issueContainerId", Container::Issues),
            "rfis": container("rfisContainerId", Container::Rfis),
            "locations": container("locationsContainerId", Container::Locations),
            "cost": container("costContainerId", Container::Cost),
        },
    })
}
