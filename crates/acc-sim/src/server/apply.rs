//! Carries out commands.

use jsonwebtoken::DecodingKey;
use serde_json::json;

use super::routes::is_route_name;
use crate::control::command::{Command, CommandError, ProjectChange};
use crate::state::State;
use crate::time::Micros;
use crate::world::{
    Content, Event, Item, Lookup, Module, Object, ProjectType, User, edit, without_prefix,
};

impl State {
    pub(crate) fn apply(&mut self, command: Command) -> Result<(), CommandError> {
        self.carry_out(command).map_err(CommandError)
    }

    fn carry_out(&mut self, command: Command) -> Result<(), String> {
        let switches = self.switches;
        match command {
            Command::PutItem { project, module, item } => self.put_item(&project, module, item)?,
            Command::EditItem { id, set, touch } => {
                self.edit_item(&id, set, touch.unwrap_or(true))?;
            }
            Command::Comment { id, body, by } => self.change_item(&id, |item, now| {
                edit::comment(item, &body, &by, now, switches.comment_bumps_updated_at)
            })?,
            Command::Attach { id, name, category, pages, base64 } => {
                self.change_item(&id, |item, now| {
                    let touch = switches.attachment_bumps_updated_at;
                    edit::attach(
                        item,
                        &name,
                        category.as_deref(),
                        Content { pages, base64, file: None },
                        now,
                        touch,
                    )
                })?
            }
            Command::Detach { id, name } => self.change_item(&id, |item, now| {
                edit::detach(item, &name, now, switches.attachment_bumps_updated_at)
            })?,
            Command::Respond { id, text, by, draft } => {
                self.respond(&id, &text, &by, draft.unwrap_or(false))?;
            }
            Command::DeleteItem { id } => {
                self.change_item(&id, |item, now| Ok(edit::delete(item, now)))?;
            }
            Command::RestoreItem { id } => {
                self.change_item(&id, |item, now| Ok(edit::restore(item, now)))?;
            }
            Command::VoidItem { id } => self.change_item(&id, edit::void)?,
            Command::SetVisibleTo { id, users } => {
                let item = self.world.find_item(&id)?;
                self.world.items[item].visible_to = Some(self.world.find_users(&users)?);
            }
            Command::SetMembers { project, members, admins } => {
                let project = self.world.find_project(without_prefix(&project))?;
                let members = members.map(|ids| self.world.find_users(&ids)).transpose()?;
                let admins = admins.map(|ids| self.world.find_users(&ids)).transpose()?;
                replace(&mut self.world.projects[project].members, members);
                replace(&mut self.world.projects[project].admins, admins);
            }
            Command::SetProject(change) => self.set_project(change)?,
            Command::SetHub { hub, name, provisioned } => {
                let hub = self.world.find_hub(without_prefix(&hub))?;
                replace(&mut self.world.hubs[hub].name, name);
                replace(&mut self.world.hubs[hub].provisioned, provisioned);
            }
            Command::ExpireAccessTokens => self.ledger.expire_access_tokens(),
            Command::RevokeUser { user } => self.ledger.revoke_user(self.world.find_user(&user)?),
            Command::AddServiceAccount { id, key_id, public_key_pem } => {
                self.add_service_account(id, key_id, &public_key_pem)?;
            }
            Command::SetSwitches { switches } => self.set_switches(switches)?,
            Command::SetDown { down } => self.down = down,
            Command::Fault(fault) => self.faults.add(fault, is_route_name)?,
            Command::ClearFaults => self.faults.clear(),
        }
        Ok(())
    }

    fn put_item(&mut self, project: &str, module: Module, item: Object) -> Result<(), String> {
        let project = self.world.find_project(without_prefix(project))?;
        let known = self.world.items.len();
        let position = self.world.put_item(project, module, item)?;
        let event = if position < known { Event::Updated(Vec::new()) } else { Event::Created };
        self.hooks.announce(&self.world, position, &event);
        Ok(())
    }

    fn respond(&mut self, id: &str, text: &str, by: &str, draft: bool) -> Result<(), String> {
        let project = self.world.items[self.world.find_item(id)?].project;
        if self.world.projects[project].kind == ProjectType::Bim360 {
            return Err("BIM 360 has no responses, only an officialResponse".into());
        }
        let touch = self.switches.response_bumps_updated_at;
        self.change_item(id, |item, now| edit::respond(item, text, by, draft, now, touch))
    }

    fn edit_item(&mut self, id: &str, set: Object, touch: bool) -> Result<(), String> {
        let position = self.world.find_item(id)?;
        let event = Event::Updated(set.keys().cloned().collect());
        // A copy, so that a bad key leaves no half-made edit.
        let mut item = self.world.items[position].clone();
        if touch {
            item.touch(self.now());
        }
        item.merge(set, &self.world)?;
        self.world.items[position] = item;
        self.hooks.announce(&self.world, position, &event);
        Ok(())
    }

    pub(super) fn change_item(
        &mut self,
        id: &str,
        change: impl FnOnce(&mut Item, Micros) -> Result<Event, String>,
    ) -> Result<(), String> {
        let position = self.world.find_item(id)?;
        let now = self.now();
        let event = change(&mut self.world.items[position], now)?;
        self.hooks.announce(&self.world, position, &event);
        Ok(())
    }

    fn set_project(&mut self, change: ProjectChange) -> Result<(), String> {
        let project = self.world.find_project(without_prefix(&change.project))?;
        let modules = change.modules.as_deref().map(Module::parse_list).transpose()?;
        let cost_users = change.cost_users.map(|ids| self.world.find_users(&ids)).transpose()?;
        let export_users =
            change.export_users.map(|ids| self.world.find_users(&ids)).transpose()?;
        let project = &mut self.world.projects[project];
        project.lookups.extend(Lookup::parse_tables(change.lookups)?);
        replace(&mut project.name, change.name);
        replace(&mut project.archived, change.archived);
        replace(&mut project.modules, modules);
        replace(&mut project.has_files, change.modules.as_deref().map(Module::lists_files));
        replace(&mut project.export_users, export_users.map(Some));
        replace(&mut project.cost_users, cost_users.map(Some));
        replace(&mut project.hidden_from_list, change.hidden_from_list);
        Ok(())
    }

    fn add_service_account(&mut self, id: String, key_id: String, pem: &str) -> Result<(), String> {
        let key = DecodingKey::from_rsa_pem(pem.as_bytes())
            .map_err(|error| format!("publicKeyPem is not an RSA key: {error}"))?;
        let user = self.world.find_user(&id).or_else(|_| {
            let email = format!("{}@service-accounts.example", id.to_lowercase());
            let name = "Service account".into();
            self.world.add_user(User { id, name, email, ..User::default() })
        })?;
        self.ledger.add_service_key(user, key_id, key);
        Ok(())
    }

    fn set_switches(&mut self, changes: Object) -> Result<(), String> {
        let mut switches = json!(self.switches);
        for (name, value) in changes {
            switches[name] = value;
        }
        self.switches = serde_json::from_value(switches).map_err(|error| error.to_string())?;
        Ok(())
    }
}

fn replace<T>(current: &mut T, new: Option<T>) {
    if let Some(new) = new {
        *current = new;
    }
}
