//! What exists in the simulated account, and who may see it. Knows nothing of HTTP.
//!
//! A [`World`] lists users, hubs, projects and items. Each [`Item`] belongs to one [`Module`] of
//! one [`Project`]. `edit` changes an item as a person would, and gives the [`Event`] that follows.
//! Folders and files are apart from the items, in `files`.

mod attachment;
mod drawing;
pub(crate) mod edit;
mod event;
mod extras;
pub(crate) mod files;
mod ids;
mod item;
mod members;
mod module;
mod pdf;
mod project;

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::{Map, Value, json};

pub(crate) use attachment::{Attachment, Content, extension};
pub(crate) use event::Event;
pub(crate) use extras::{Review, export_sheets};
pub(crate) use ids::{stable_uuid, without_prefix};
pub(crate) use item::Item;
pub use module::Module;
pub(crate) use project::{Container, Lookup, Project, ProjectType};

use crate::switches::Switches;
use files::Library;

pub(crate) type Object = Map<String, Value>;

/// A position in [`World::users`].
pub(crate) type UserIndex = usize;

pub(crate) const REGIONS: [&str; 8] = ["US", "EMEA", "AUS", "CAN", "DEU", "GBR", "IND", "JPN"];

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct User {
    pub id: String,
    pub name: String,
    pub email: String,
    #[serde(default)]
    pub email_unverified: bool,
    pub role: Option<String>,
    pub company: Option<String>,
    pub phone: Option<String>,
    pub job_title: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Hub {
    pub id: String,
    pub name: String,
    pub region: String,
    /// Whether an account admin has added the app under Custom Integrations.
    pub provisioned: bool,
}

/// Nothing is ever removed from these lists, so positions in them serve as references.
#[derive(Clone, Debug, Default)]
pub(crate) struct World {
    pub users: Vec<User>,
    pub hubs: Vec<Hub>,
    pub projects: Vec<Project>,
    pub items: Vec<Item>,
    pub library: Library,
    user_positions: HashMap<String, UserIndex>,
    item_positions: HashMap<String, usize>,
}

impl World {
    pub(crate) fn add_user(&mut self, user: User) -> Result<UserIndex, String> {
        if self.user_positions.contains_key(&user.id) {
            return Err(format!("user {:?} appears twice", user.id));
        }
        let position = self.users.len();
        self.user_positions.insert(user.id.clone(), position);
        self.users.push(user);
        Ok(position)
    }

    pub(crate) fn find_user(&self, id: &str) -> Result<UserIndex, String> {
        self.user_positions.get(id).copied().ok_or_else(|| format!("unknown user {id:?}"))
    }

    /// Sorted, for binary search.
    pub(crate) fn find_users(&self, ids: &[String]) -> Result<Vec<UserIndex>, String> {
        let mut users = ids.iter().map(|id| self.find_user(id)).collect::<Result<Vec<_>, _>>()?;
        users.sort_unstable();
        Ok(users)
    }

    pub(crate) fn find_hub(&self, id: &str) -> Result<usize, String> {
        self.hubs.iter().position(|hub| hub.id == id).ok_or_else(|| format!("unknown hub {id:?}"))
    }

    pub(crate) fn find_project(&self, id: &str) -> Result<usize, String> {
        let position = self.projects.iter().position(|project| project.id == id);
        position.ok_or_else(|| format!("unknown project {id:?}"))
    }

    /// The project that has this id, or a container with it.
    pub(crate) fn find_container(&self, id: &str) -> Result<usize, String> {
        let owns = |project: &Project| Container::ALL.iter().any(|it| project.container(*it) == id);
        let position = self.find_project(id).ok().or_else(|| self.projects.iter().position(owns));
        position.ok_or_else(|| format!("unknown container {id:?}"))
    }

    pub(crate) fn find_item(&self, id: &str) -> Result<usize, String> {
        self.item_positions.get(id).copied().ok_or_else(|| format!("unknown item {id:?}"))
    }

    /// Creates an item or replaces the one with its id, and returns its position.
    pub(crate) fn put_item(
        &mut self,
        project: usize,
        module: Module,
        given: Object,
    ) -> Result<usize, String> {
        let id = given.get("id").and_then(Value::as_str).filter(|id| !id.is_empty());
        let id = id.ok_or("an item needs a string \"id\"")?.to_owned();
        let position = self.find_item(&id).unwrap_or(self.items.len());
        let mut item = Item::new(id, position, project, module);
        item.attachments_made = self.items.get(position).map_or(0, |old| old.attachments_made);
        item.merge(given, self)?;
        match self.items.get_mut(position) {
            Some(old) if (old.project, old.module) == (project, module) => *old = item,
            Some(_) => return Err(format!("item {:?} is in another project or module", item.id)),
            None => {
                self.item_positions.insert(item.id.clone(), position);
                self.projects[project].items[module as usize].push(position);
                self.items.push(item);
            }
        }
        Ok(position)
    }

    pub(crate) fn items_of<'a>(
        &'a self,
        project: &'a Project,
        module: Module,
    ) -> impl Iterator<Item = &'a Item> {
        project.items[module as usize].iter().map(|&position| &self.items[position])
    }

    /// Whether the app can reach the project at all, acting for `user` or for itself.
    pub(crate) fn admits(&self, project: &Project, user: Option<UserIndex>) -> bool {
        self.hubs[project.hub].provisioned
            && !project.archived
            && user.is_none_or(|user| project.has_member(user))
    }

    pub(crate) fn shows_responses(&self, rfi: &Item, user: UserIndex, switches: Switches) -> bool {
        switches.responses_visible_to_all
            || self.projects[rfi.project].has_admin(user)
            || rfi.involves(&self.users[user].id)
    }

    /// Whether the item's project, module and own audience all let `user` in.
    pub(crate) fn may_view(&self, item: &Item, user: UserIndex) -> bool {
        let project = &self.projects[item.project];
        self.admits(project, Some(user))
            && project.offers(item.module)
            && project.entitles(user, item.module)
            && item.is_visible_to(user)
    }

    /// Every item and project member that the default lists show `user`.
    pub(crate) fn visible(&self, user: UserIndex, switches: Switches) -> Vec<Value> {
        let mut visible = Vec::new();
        for project in self.projects.iter().filter(|project| self.admits(project, Some(user))) {
            let hub = &self.hubs[project.hub].id;
            let entry = |module: &str, item: Value| json!({"hub": hub, "project": project.id, "module": module, "item": item});
            let items = Module::ALL.into_iter().flat_map(|module| self.items_of(project, module));
            for item in items.filter(|item| self.may_view(item, user) && item.is_listed(switches)) {
                visible.push(entry(item.module.name(), self.with_children(item, user, switches)));
            }
            if project.lists_members_to(user, switches) {
                let rows = self.member_rows(project).into_iter();
                visible.extend(rows.map(|row| entry("members", row)));
            }
        }
        visible
    }

    fn with_children(&self, item: &Item, user: UserIndex, switches: Switches) -> Value {
        let shows_responses = self.projects[item.project].kind == ProjectType::Acc
            && self.shows_responses(item, user, switches);
        let mut whole = Value::from(self.extras(item, user, switches));
        for (key, value) in &item.fields {
            whole[key] = value.clone();
        }
        whole["_comments"] = json!(item.comments);
        whole["_attachments"] = item.attachments.iter().map(Attachment::to_scenario).collect();
        whole["_responses"] = if shows_responses { json!(item.responses) } else { json!([]) };
        whole
    }
}
