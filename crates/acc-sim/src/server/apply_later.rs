//! Carries out the commands that are given only as JSON.

use crate::control::command::CommandError;
use crate::control::later::{AnyCommand, LaterCommand, NewVersion};
use crate::state::State;
use crate::world::{edit, without_prefix};

impl State {
    pub(super) fn apply_any(&mut self, command: AnyCommand) -> Result<(), CommandError> {
        match command {
            AnyCommand::Released(command) => self.apply(command),
            AnyCommand::Later(command) => self.carry_out_later(command).map_err(CommandError),
        }
    }

    fn carry_out_later(&mut self, command: LaterCommand) -> Result<(), String> {
        let (now, switches) = (self.now(), self.switches);
        let library = &mut self.world.library;
        match command {
            LaterCommand::PutFolder { project, folder } => {
                let project = self.world.find_project(without_prefix(&project))?;
                self.world.put_folder(project, folder, Some(now))
            }
            LaterCommand::PutFile { project, file } => {
                let project = self.world.find_project(without_prefix(&project))?;
                self.world.put_file(project, *file, Some(now))
            }
            LaterCommand::NewVersion(NewVersion { id, upload }) => {
                library.new_version(&id, upload, now)
            }
            LaterCommand::RenameFile { id, name } => library.rename_file(&id, name, now, switches),
            LaterCommand::DescribeFile { id, description, attributes } => {
                library.describe_file(&id, description, attributes, now, switches)
            }
            LaterCommand::RenameFolder { id, name } => {
                library.rename_folder(&id, name, now, switches)
            }
            LaterCommand::MoveFile { id, folder } => library.move_file(&id, &folder, now, switches),
            LaterCommand::MoveFolder { id, parent } => {
                library.move_folder(&id, &parent, now, switches)
            }
            LaterCommand::HideFile { id } => library.set_file_hidden(&id, true, now, switches),
            LaterCommand::RestoreFile { id } => library.set_file_hidden(&id, false, now, switches),
            LaterCommand::HideFolder { id } => library.set_folder_hidden(&id, true, now, switches),
            LaterCommand::RestoreFolder { id } => {
                library.set_folder_hidden(&id, false, now, switches)
            }
            LaterCommand::SetRights { id, user, right } => {
                let user = self.world.find_user(&user)?;
                self.world.library.set_right(&id, user, right)
            }
            LaterCommand::Attach { id, file, name } => self.attach_file(&id, &file, name),
            LaterCommand::Review { id, text, by } => self.change_item(&id, |item, now| {
                edit::review(item, text, by, now, switches.response_bumps_updated_at)
            }),
            LaterCommand::SetLimits { files } => {
                self.files_limit = files;
                Ok(())
            }
        }
    }

    fn attach_file(&mut self, id: &str, file: &str, name: Option<String>) -> Result<(), String> {
        let project = self.world.items[self.world.find_item(id)?].project;
        let (content, file_name) = self.world.link_to_file(project, file)?;
        let name = name.unwrap_or(file_name);
        let touch = self.switches.attachment_bumps_updated_at;
        self.change_item(id, |item, now| edit::attach(item, &name, None, content, now, touch))
    }
}
