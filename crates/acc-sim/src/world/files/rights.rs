//! Who may see and download what.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::{Value, json};

use super::{File, Folder, Library, urn};
use crate::switches::Switches;
use crate::world::{Project, UserIndex, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Right {
    View,
    Download,
    /// BIM 360's "upload only", which shows nothing.
    Upload,
}

pub(super) type Rights = HashMap<UserIndex, Right>;

#[derive(Clone, Copy)]
pub(crate) enum Reader {
    /// A project admin, or the app itself.
    Admin,
    Member(UserIndex),
}

impl Reader {
    pub(crate) fn of(project: &Project, user: Option<UserIndex>) -> Self {
        user.filter(|user| !project.has_admin(*user)).map_or(Self::Admin, Self::Member)
    }
}

/// What a reader's rights add up to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Access {
    pub view: bool,
    pub download: bool,
    pub upload: bool,
}

impl Access {
    const ALL: Self = Self { view: true, download: true, upload: true };

    fn with(self, right: Option<&Right>) -> Self {
        match right {
            Some(Right::View) => Self { view: true, ..self },
            Some(Right::Download) => Self { view: true, download: true, ..self },
            Some(Right::Upload) => Self { upload: true, ..self },
            None => self,
        }
    }
}

impl Library {
    pub(crate) fn folder_access(&self, folder: &Folder, reader: Reader) -> Access {
        let Reader::Member(user) = reader else { return Access::ALL };
        self.upwards(folder).fold(Access::default(), |beneath, folder| {
            let counted = if folder.hidden { Access::default() } else { beneath };
            counted.with(folder.rights.get(&user))
        })
    }

    /// In Plans, a file's own rights replace its folder's for those who may open that folder.
    pub(crate) fn file_access(&self, file: &File, reader: Reader) -> Access {
        let folder = self.folder_of(file);
        let inherited = self.folder_access(folder, reader);
        match (&file.rights, reader) {
            (Some(own), Reader::Member(user)) if inherited.view && self.store(folder) == "plan" => {
                Access::default().with(own.get(&user))
            }
            _ => inherited,
        }
    }

    /// The highest folders that the reader may open, deleted ones included.
    pub(crate) fn top_folders(
        &self,
        project: usize,
        reader: Reader,
        switches: Switches,
    ) -> impl Iterator<Item = &Folder> {
        let positions = self.folders_by_project.get(&project).into_iter().flatten();
        positions.map(|&position| &self.folders[position]).filter(move |folder| {
            if !self.is_for_people(folder) {
                return switches.other_stores_in_top_folders && folder.parent.is_none();
            }
            let here = self.folder_access(folder, reader);
            let above = self.parent_of(folder).map(|parent| self.folder_access(parent, reader));
            let above = above.unwrap_or_default();
            let starts_upload = switches.upload_only_is_top_folder && here.upload && !above.upload;
            !above.view && (here.view || starts_upload)
        })
    }
}

impl World {
    /// Every file that `user` can reach by walking down from their top folders.
    pub(crate) fn visible_files(&self, user: UserIndex, switches: Switches) -> Vec<Value> {
        let library = &self.library;
        let mut visible = Vec::new();
        for (position, project) in self.projects.iter().enumerate() {
            if !project.has_files || !self.admits(project, Some(user)) {
                continue;
            }
            let reader = Reader::of(project, Some(user));
            let tops = library.top_folders(position, reader, switches).filter(|top| {
                library.is_for_people(top) && library.folder_access(top, reader).view
            });
            let mut pending: Vec<_> = tops.map(|top| (top, top.name.clone())).collect();
            while let Some((folder, path)) = pending.pop() {
                if folder.hidden {
                    continue;
                }
                for file in folder.files.iter().map(|&file| &library.files[file]) {
                    let access = library.file_access(file, reader);
                    if access.view && !file.is_deleted() {
                        visible.push(describe(project, file, &path, access));
                    }
                }
                let children = folder.folders.iter().map(|&child| &library.folders[child]);
                pending.extend(children.map(|child| (child, format!("{path}/{}", child.name))));
            }
        }
        visible
    }
}

fn describe(project: &Project, file: &File, path: &str, access: Access) -> Value {
    let tip = file.tip();
    json!({
        "project": project.id, "id": urn::item(&file.id), "name": tip.name, "folder": path,
        "version": tip.number, "description": file.description, "attributes": file.attributes,
        "canDownload": access.download,
        "pages": tip.stored.as_ref().and_then(|stored| stored.pages()),
    })
}
