//! Folders and files as a scenario or a `put` command gives them.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::rights::Rights;
use super::{File, Folder, Library, Right, Upload};
use crate::time::{self, Micros, SECOND};
use crate::world::World;

/// When a scenario's folders and undated files were made: the start of 2026.
const LONG_AGO: Micros = 1_767_225_600 * SECOND;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FolderEntry {
    id: String,
    name: String,
    parent: Option<String>,
    #[serde(rename = "type")]
    store: Option<String>,
    #[serde(default)]
    hidden: bool,
    #[serde(default)]
    rights: BTreeMap<String, Right>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    #[default]
    File,
    Document,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct FileEntry {
    id: String,
    folder: String,
    name: String,
    description: Option<String>,
    #[serde(default)]
    attributes: BTreeMap<String, String>,
    modified_at: Option<String>,
    #[serde(default)]
    hidden: bool,
    #[serde(default)]
    kind: Kind,
    number: Option<String>,
    rights: Option<BTreeMap<String, Right>>,
    #[serde(flatten)]
    upload: Upload,
}

impl World {
    /// Adds a scenario's lists, in which a folder may come before its parent.
    pub(crate) fn load_files(
        &mut self,
        project: usize,
        mut folders: Vec<FolderEntry>,
        files: Vec<FileEntry>,
    ) -> Result<(), String> {
        while !folders.is_empty() {
            let mut waiting = Vec::new();
            let count = folders.len();
            for entry in folders {
                if entry.parent.as_ref().is_some_and(|id| self.library.find_folder(id).is_err()) {
                    waiting.push(entry);
                    continue;
                }
                let id = entry.id.clone();
                let outcome = self.library.require_new(&id);
                (outcome.and_then(|()| self.put_folder(project, entry, None)))
                    .map_err(|cause| format!("folder {id:?}: {cause}"))?;
            }
            if waiting.len() == count {
                return Err(format!("folder {:?}: its parent leads to no root", waiting[0].id));
            }
            folders = waiting;
        }
        for entry in files {
            let id = entry.id.clone();
            (self.library.require_new(&id).and_then(|()| self.put_file(project, entry, None)))
                .map_err(|cause| format!("file {id:?}: {cause}"))?;
        }
        Ok(())
    }

    /// Creates a folder, or replaces all but the contents of one. A scenario has no `now`.
    pub(crate) fn put_folder(
        &mut self,
        project: usize,
        entry: FolderEntry,
        now: Option<Micros>,
    ) -> Result<(), String> {
        let rights = self.parse_rights(&entry.rights)?;
        let library = &mut self.library;
        let parent = entry.parent.map(|id| library.folder_in(project, &id)).transpose()?;
        let position = if library.find_folder(&entry.id).is_ok() {
            let position = library.folder_in(project, &entry.id)?;
            if library.folders[position].parent != parent {
                return Err("only moveFolder changes a folder's parent".into());
            }
            position
        } else {
            library.require_new(&entry.id)?;
            library.folders.len()
        };
        let at = now.map_or(LONG_AGO, |now| library.stamp(now));
        if position == library.folders.len() {
            library.add_folder(project, parent, entry.id, entry.name.clone(), at);
        }
        let folder = &mut library.folders[position];
        folder.name = entry.name;
        folder.store = entry.store.unwrap_or_else(|| "normal".into());
        folder.hidden = entry.hidden;
        folder.rights = rights;
        folder.modified = at;
        library.roll_up(position, at);
        Ok(())
    }

    /// Creates a file, or replaces one by way of a new version. A scenario has no `now`.
    pub(crate) fn put_file(
        &mut self,
        project: usize,
        entry: FileEntry,
        now: Option<Micros>,
    ) -> Result<(), String> {
        let rights = entry.rights.map(|rights| self.parse_rights(&rights)).transpose()?;
        let library = &mut self.library;
        let folder = library.folder_in(project, &entry.folder)?;
        let parse = |text| time::parse_timestamp(text).ok_or("modifiedAt is not a timestamp");
        let given_time = entry.modified_at.as_deref().map(parse).transpose()?;
        let old = library.find_file(&entry.id).ok().map(|old| (old, &library.files[old]));
        let (position, versions) = match old {
            Some((_, old)) if old.folder != folder => {
                return Err("only moveFile changes a file's folder".into());
            }
            Some((position, old)) => (position, old.versions.clone()),
            None => {
                library.require_new(&entry.id)?;
                (library.files.len(), Vec::new())
            }
        };
        let mut file = File {
            id: entry.id,
            folder,
            description: entry.description,
            attributes: entry.attributes,
            is_document: entry.kind == Kind::Document,
            number: entry.number,
            modified: LONG_AGO,
            versions,
            rights,
        };
        let stored = file.store(&entry.name, entry.upload)?;
        let stamp = now.map(|now| library.stamp(now));
        let at = given_time.or(stamp).unwrap_or(LONG_AGO);
        file.add_version(entry.name, stored, at);
        library.place_file(position, file);
        library.index_tip(position);
        if entry.hidden {
            library.files[position].add_deletion(at);
        }
        library.roll_up(folder, at.max(stamp.unwrap_or(at)));
        Ok(())
    }

    fn parse_rights(&self, given: &BTreeMap<String, Right>) -> Result<Rights, String> {
        given.iter().map(|(user, right)| Ok((self.find_user(user)?, *right))).collect()
    }
}

impl Library {
    /// Folders and files share their ids, since `setRights` takes either.
    fn require_new(&self, id: &str) -> Result<(), String> {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
        if id.is_empty() || !id.chars().all(is_plain) {
            return Err("an id holds only letters, digits, - and _".into());
        }
        if self.folder_positions.contains_key(id) || self.file_positions.contains_key(id) {
            return Err(format!("id {id:?} appears twice"));
        }
        Ok(())
    }

    fn add_folder(
        &mut self,
        project: usize,
        parent: Option<usize>,
        id: String,
        name: String,
        at: Micros,
    ) {
        let position = self.folders.len();
        self.folder_positions.insert(id.clone(), position);
        self.folders_by_project.entry(project).or_default().push(position);
        if let Some(parent) = parent {
            self.folders[parent].folders.push(position);
        }
        self.folders.push(Folder {
            id,
            position,
            project,
            display_name: name.clone(),
            name,
            parent,
            hidden: false,
            folders: Vec::new(),
            files: Vec::new(),
            created: at,
            modified: at,
            rollup: at,
            store: String::new(),
            rights: Rights::new(),
        });
    }

    fn place_file(&mut self, position: usize, file: File) {
        if let Some(old) = self.files.get_mut(position) {
            *old = file;
            return;
        }
        self.file_positions.insert(file.id.clone(), position);
        self.folders[file.folder].files.push(position);
        self.files.push(file);
    }
}
