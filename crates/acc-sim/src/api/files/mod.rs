//! Data Management and Docs: a project's folders, files and versions.
//!
//! A handler opens a [`Browser`], which finds what the path names and checks the caller's rights.
//! `folders`, `items` and `batches` answer, and `resource` gives the JSON:API shapes.

pub(crate) mod batches;
pub(crate) mod folders;
pub(crate) mod items;
mod resource;

use super::visit::{enter, missing_module};
use crate::http::{Refusal, Request};
use crate::state::State;
use crate::switches::Switches;
use crate::world::files::{Access, File, Folder, Library, Reader, Version, urn};
use crate::world::{Project, World};

/// One caller's request for the files of one project.
struct Browser<'a> {
    world: &'a World,
    library: &'a Library,
    project: &'a Project,
    project_position: usize,
    reader: Reader,
    switches: Switches,
    request: &'a Request,
}

impl<'a> Browser<'a> {
    /// For Data Management, whose project ids start with `b.`.
    fn open(state: &'a State, request: &'a Request) -> Result<Self, Refusal> {
        let id = request.segment("project").strip_prefix("b.");
        let id = id.ok_or_else(|| Refusal::bad_request("the project id must start with \"b.\""))?;
        Self::open_project(state, request, id)
    }

    fn open_project(state: &'a State, request: &'a Request, id: &str) -> Result<Self, Refusal> {
        let (world, switches) = (&state.world, state.switches);
        let project = enter(world, request, id, World::find_project)?;
        if !project.has_files {
            return Err(missing_module("files", switches));
        }
        let project_position = world.find_project(id).map_err(Refusal::not_found)?;
        let reader = Reader::of(project, request.grant.user);
        let library = &world.library;
        Ok(Self { world, library, project, project_position, reader, switches, request })
    }

    fn find_folder(&self, folder_urn: &str) -> Option<&'a Folder> {
        let position = self.library.find_folder(urn::parse_folder(folder_urn)?).ok()?;
        Some(&self.library.folders[position]).filter(|it| it.project == self.project_position)
    }

    fn find_file(&self, id: &str) -> Option<&'a File> {
        let file = &self.library.files[self.library.find_file(id).ok()?];
        (self.library.folder_of(file).project == self.project_position).then_some(file)
    }

    fn find_item(&self, item_urn: &str) -> Option<&'a File> {
        self.find_file(urn::parse_item(item_urn)?)
    }

    fn find_version(&self, version_urn: &str) -> Option<(&'a File, &'a Version)> {
        let (id, number) = urn::parse_version(version_urn)?;
        let file = self.find_file(id)?;
        Some((file, file.versions.get(number.checked_sub(1)?)?))
    }

    fn folder_access(&self, folder: &Folder) -> Access {
        self.library.folder_access(folder, self.reader)
    }

    fn file_access(&self, file: &File) -> Access {
        self.library.file_access(file, self.reader)
    }

    fn shows_storage(&self, file: &File) -> bool {
        self.switches.viewers_see_storage || self.file_access(file).download
    }

    /// A query parameter that is `true`, `false` or absent.
    fn flag(&self, name: &str) -> Result<bool, Refusal> {
        let flag = self.request.query.get(name).map_or(Ok(false), str::parse);
        flag.map_err(|_| Refusal::bad_request(format!("{name} must be true or false")))
    }
}
