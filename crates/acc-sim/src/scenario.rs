//! Reads and checks scenario files.

use serde::Deserialize;
use serde_json::Value;

use crate::world::files::{FileEntry, FolderEntry};
use crate::world::{
    Hub, Lookup, Module, Object, Project, ProjectType, REGIONS, User, World, without_prefix,
};

/// The users, accounts, projects and items that a simulator starts with.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) world: World,
}

/// What is wrong with a scenario, and where.
#[derive(Debug, thiserror::Error)]
#[error("invalid scenario: {0}")]
pub struct ScenarioError(String);

impl Scenario {
    pub fn from_json(json: &[u8]) -> Result<Self, ScenarioError> {
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
        Self::from_file(serde_json::from_slice(json))
    }

    /// Each project as its hub's id and name, then its own.
    pub fn projects(&self) -> impl Iterator<Item = [&str; 4]> {
        self.world.projects.iter().map(|project| {
            let hub = &self.world.hubs[project.hub];
            [&hub.id, &hub.name, &project.id, &project.name].map(String::as_str)
        })
    }

    pub fn from_value(value: Value) -> Result<Self, ScenarioError> {
        Self::from_file(serde_json::from_value(value))
    }

    fn from_file(file: serde_json::Result<File>) -> Result<Self, ScenarioError> {
        let world = file.map_err(|error| error.to_string()).and_then(build_world);
        world.map(|world| Self { world }).map_err(ScenarioError)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with \"users\" and \"hubs\"")]
struct File {
    users: Vec<User>,
    hubs: Vec<HubEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a hub object")]
struct HubEntry {
    id: String,
    name: String,
    region: Option<String>,
    provisioned: Option<bool>,
    #[serde(default)]
    projects: Vec<ProjectEntry>,
}

#[derive(Deserialize)]
#[serde(expecting = "a project object")]
struct ProjectEntry {
    id: String,
    name: String,
    #[serde(default, rename = "type")]
    kind: ProjectType,
    #[serde(default)]
    archived: bool,
    modules: Option<Vec<String>>,
    #[serde(default)]
    members: Vec<String>,
    #[serde(default)]
    admins: Vec<String>,
    #[serde(rename = "costUsers")]
    cost_users: Option<Vec<String>>,
    #[serde(rename = "exportUsers")]
    export_users: Option<Vec<String>>,
    #[serde(default)]
    folders: Vec<FolderEntry>,
    #[serde(default)]
    files: Vec<FileEntry>,
    /// Each module's items, and the lookup tables.
    #[serde(flatten)]
    tables: Object,
}

fn build_world(file: File) -> Result<World, String> {
    let mut world = World::default();
    for user in file.users {
        world.add_user(user)?;
    }
    for hub in file.hubs {
        add_hub(&mut world, hub)?;
    }
    Ok(world)
}

fn add_hub(world: &mut World, entry: HubEntry) -> Result<(), String> {
    let id = without_prefix(&entry.id).to_owned();
    if world.find_hub(&id).is_ok() {
        return Err(format!("hub {id:?} appears twice"));
    }
    let region = entry.region.unwrap_or_else(|| "US".into());
    if !REGIONS.contains(&region.as_str()) {
        return Err(format!("hub {id:?}: region {region:?} is not one of {}", REGIONS.join(", ")));
    }
    let hub = world.hubs.len();
    let provisioned = entry.provisioned.unwrap_or(true);
    world.hubs.push(Hub { id, name: entry.name, region, provisioned });
    for project in entry.projects {
        let name = project.name.clone();
        add_project(world, hub, project).map_err(|cause| format!("project {name:?}: {cause}"))?;
    }
    Ok(())
}

fn add_project(world: &mut World, hub: usize, mut entry: ProjectEntry) -> Result<(), String> {
    let id = without_prefix(&entry.id).to_owned();
    if world.find_project(&id).is_ok() {
        return Err(format!("id {id:?} appears twice"));
    }
    let lists = Module::ALL.map(|module| entry.tables.remove(module.name()));
    let modules = entry.modules.as_deref().map(Module::parse_list).transpose()?;
    let cost_users = entry.cost_users.map(|ids| world.find_users(&ids)).transpose();
    let export_users = entry.export_users.map(|ids| world.find_users(&ids)).transpose();
    let project = world.projects.len();
    world.projects.push(Project {
        id,
        hub,
        name: entry.name,
        kind: entry.kind,
        archived: entry.archived,
        hidden_from_list: false,
        modules: modules.unwrap_or_else(|| Module::ALL.into()),
        has_files: entry.modules.as_deref().is_none_or(Module::lists_files),
        members: world.find_users(&entry.members).map_err(|cause| format!("members: {cause}"))?,
        admins: world.find_users(&entry.admins).map_err(|cause| format!("admins: {cause}"))?,
        cost_users: cost_users.map_err(|cause| format!("costUsers: {cause}"))?,
        export_users: export_users.map_err(|cause| format!("exportUsers: {cause}"))?,
        lookups: Lookup::parse_tables(entry.tables)?,
        items: Default::default(),
    });
    world.load_files(project, entry.folders, entry.files)?;
    for (module, items) in Module::ALL.into_iter().zip(lists) {
        let Some(items) = items else { continue };
        let items: Vec<Object> =
            serde_json::from_value(items).map_err(|error| format!("{}: {error}", module.name()))?;
        for (number, item) in items.into_iter().enumerate() {
            add_item(world, project, module, item)
                .map_err(|cause| format!("{}[{number}]: {cause}", module.name()))?;
        }
    }
    Ok(())
}

fn add_item(world: &mut World, project: usize, module: Module, item: Object) -> Result<(), String> {
    let known = world.items.len();
    let position = world.put_item(project, module, item)?;
    if position < known {
        return Err(format!("id {:?} appears twice", world.items[position].id));
    }
    Ok(())
}
