//! The folders and files of every project.
//!
//! The [`Library`] indexes them by id and by parent. `entry` reads them from a scenario, `change`
//! alters them as a person would, `rights` says who may do what, and `urn` spells their ids.

mod body;
mod change;
mod entry;
mod rights;
pub(crate) mod urn;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

pub(crate) use body::{Stored, Upload};
pub(crate) use entry::{FileEntry, FolderEntry};
pub(crate) use rights::{Access, Reader, Right};

use crate::switches::Switches;
use crate::time::Micros;
use rights::Rights;

#[derive(Clone, Debug)]
pub(crate) struct Folder {
    pub id: String,
    pub position: usize,
    pub project: usize,
    pub name: String,
    /// The name that it was created with.
    pub display_name: String,
    pub parent: Option<usize>,
    pub hidden: bool,
    pub folders: Vec<usize>,
    pub files: Vec<usize>,
    pub created: Micros,
    pub modified: Micros,
    pub rollup: Micros,
    /// Only a root's counts. See [`Library::store`].
    store: String,
    rights: Rights,
}

#[derive(Clone, Debug)]
pub(crate) struct File {
    pub id: String,
    pub folder: usize,
    pub description: Option<String>,
    pub attributes: BTreeMap<String, String>,
    /// A sheet that Plans has split from an upload. It has no storage.
    pub is_document: bool,
    pub number: Option<String>,
    pub modified: Micros,
    /// Oldest first, and never empty.
    pub versions: Vec<Version>,
    rights: Option<Rights>,
}

#[derive(Clone, Debug)]
pub(crate) struct Version {
    pub number: usize,
    pub name: String,
    pub created: Micros,
    pub stored: Option<Arc<Stored>>,
    /// Whether it only marks the file as deleted.
    pub is_deletion: bool,
}

impl File {
    pub(crate) fn tip(&self) -> &Version {
        &self.versions[self.versions.len() - 1]
    }

    pub(crate) fn is_deleted(&self) -> bool {
        self.tip().is_deletion
    }
}

/// Nothing is ever removed, so positions serve as references.
#[derive(Clone, Debug, Default)]
pub(crate) struct Library {
    pub folders: Vec<Folder>,
    pub files: Vec<File>,
    folder_positions: HashMap<String, usize>,
    file_positions: HashMap<String, usize>,
    folders_by_project: HashMap<usize, Vec<usize>>,
    /// The file and the content behind each `bucket/key`.
    objects: HashMap<String, (usize, Arc<Stored>)>,
    /// The time of the latest change.
    latest: Micros,
}

impl Library {
    pub(crate) fn find_folder(&self, id: &str) -> Result<usize, String> {
        self.folder_positions.get(id).copied().ok_or_else(|| format!("unknown folder {id:?}"))
    }

    pub(crate) fn find_file(&self, id: &str) -> Result<usize, String> {
        self.file_positions.get(id).copied().ok_or_else(|| format!("unknown file {id:?}"))
    }

    pub(crate) fn find_object(&self, object: &str) -> Option<(&File, &Stored)> {
        self.objects.get(object).map(|(file, stored)| (&self.files[*file], stored.as_ref()))
    }

    pub(crate) fn folder_of(&self, file: &File) -> &Folder {
        &self.folders[file.folder]
    }

    pub(crate) fn parent_of(&self, folder: &Folder) -> Option<&Folder> {
        folder.parent.map(|parent| &self.folders[parent])
    }

    /// The folder, then each of its ancestors.
    pub(crate) fn upwards<'a>(&'a self, folder: &'a Folder) -> impl Iterator<Item = &'a Folder> {
        std::iter::successors(Some(folder), |folder| self.parent_of(folder))
    }

    /// The `folderType` of the folder's tree.
    pub(crate) fn store<'a>(&'a self, folder: &'a Folder) -> &'a str {
        &self.upwards(folder).last().unwrap_or(folder).store
    }

    /// False in a tree where another module keeps its own files.
    pub(crate) fn is_for_people(&self, folder: &Folder) -> bool {
        matches!(self.store(folder), "normal" | "plan" | "shared")
    }

    /// The folder's `hidden` on the wire.
    pub(crate) fn folder_is_marked(&self, folder: &Folder, switches: Switches) -> bool {
        folder.hidden || self.marks_children(folder, switches)
    }

    /// The file's `hidden` on the wire.
    pub(crate) fn file_is_marked(&self, file: &File, switches: Switches) -> bool {
        file.is_deleted() || self.marks_children(self.folder_of(file), switches)
    }

    fn marks_children(&self, folder: &Folder, switches: Switches) -> bool {
        switches.hidden_marks_children && self.upwards(folder).any(|folder| folder.hidden)
    }
}
