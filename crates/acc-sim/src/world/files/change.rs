//! What people do to folders and files, and the rollups that this moves.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{File, Library, Right, Stored, Upload, Version, urn};
use crate::switches::Switches;
use crate::time::{Micros, SECOND};
use crate::world::{UserIndex, extension};

const MILLISECOND: Micros = SECOND / 1000;

/// A change that is refused alters nothing.
type Change = Result<(), String>;

impl File {
    /// The storage for the next version. Its key names the file, so that the request log does.
    pub(super) fn store(&self, name: &str, upload: Upload) -> Result<Option<Arc<Stored>>, String> {
        let number = self.versions.len() + 1;
        let object = format!("{}/{}-v{number}.{}", urn::BUCKET, self.id, extension(name));
        let stored = upload.store_as(object)?;
        Ok((!self.is_document).then(|| Arc::new(stored)))
    }

    pub(super) fn add_version(&mut self, name: String, stored: Option<Arc<Stored>>, at: Micros) {
        let number = self.versions.len() + 1;
        self.versions.push(Version { number, name, created: at, stored, is_deletion: false });
        self.modified = at;
    }

    pub(super) fn add_deletion(&mut self, at: Micros) {
        let number = self.versions.len() + 1;
        let name = self.tip().name.clone();
        self.versions.push(Version { number, name, created: at, stored: None, is_deletion: true });
        self.modified = at;
    }
}

impl Library {
    pub(crate) fn new_version(&mut self, id: &str, upload: Upload, now: Micros) -> Change {
        let position = self.undeleted_file(id)?;
        let name = self.files[position].tip().name.clone();
        let stored = self.files[position].store(&name, upload)?;
        let at = self.stamp(now);
        self.files[position].add_version(name, stored, at);
        self.index_tip(position);
        self.roll_up(self.files[position].folder, at);
        Ok(())
    }

    pub(crate) fn rename_file(
        &mut self,
        id: &str,
        name: String,
        now: Micros,
        switches: Switches,
    ) -> Change {
        let position = self.undeleted_file(id)?;
        let at = self.stamp(now);
        let file = &mut self.files[position];
        file.add_version(name, file.tip().stored.clone(), at);
        if switches.rename_moves_rollup {
            self.roll_up(self.files[position].folder, at);
        }
        Ok(())
    }

    pub(crate) fn describe_file(
        &mut self,
        id: &str,
        description: Option<String>,
        attributes: Option<BTreeMap<String, String>>,
        now: Micros,
        switches: Switches,
    ) -> Change {
        let position = self.find_file(id)?;
        let file = &mut self.files[position];
        file.description = description.or(file.description.take());
        if let Some(attributes) = attributes {
            file.attributes = attributes;
        }
        if switches.describing_moves_rollup {
            let at = self.stamp(now);
            self.files[position].modified = at;
            self.roll_up(self.files[position].folder, at);
        }
        Ok(())
    }

    pub(crate) fn rename_folder(
        &mut self,
        id: &str,
        name: String,
        now: Micros,
        switches: Switches,
    ) -> Change {
        let position = self.find_folder(id)?;
        let at = self.stamp(now);
        self.folders[position].name = name;
        self.folders[position].modified = at;
        if switches.rename_moves_rollup {
            self.roll_up(position, at);
        }
        Ok(())
    }

    pub(crate) fn move_file(
        &mut self,
        id: &str,
        to: &str,
        now: Micros,
        switches: Switches,
    ) -> Change {
        let position = self.find_file(id)?;
        let source = self.files[position].folder;
        let destination = self.folder_in(self.folders[source].project, to)?;
        self.folders[source].files.retain(|file| *file != position);
        self.folders[destination].files.push(position);
        self.files[position].folder = destination;
        self.mark_move(source, destination, now, switches);
        Ok(())
    }

    pub(crate) fn move_folder(
        &mut self,
        id: &str,
        to: &str,
        now: Micros,
        switches: Switches,
    ) -> Change {
        let position = self.find_folder(id)?;
        let source = self.folders[position].parent.ok_or("a root cannot be moved")?;
        let destination = self.folder_in(self.folders[source].project, to)?;
        if self.upwards(&self.folders[destination]).any(|above| above.position == position) {
            return Err("a folder cannot be moved into itself".into());
        }
        self.folders[source].folders.retain(|folder| *folder != position);
        self.folders[destination].folders.push(position);
        self.folders[position].parent = Some(destination);
        self.mark_move(source, destination, now, switches);
        Ok(())
    }

    fn mark_move(&mut self, source: usize, destination: usize, now: Micros, switches: Switches) {
        let at = self.stamp(now);
        if switches.move_marks_source {
            self.roll_up(source, at);
        }
        if switches.move_marks_destination {
            self.roll_up(destination, at);
        }
    }

    /// Restoring copies the last real version to the tip.
    pub(crate) fn set_file_hidden(
        &mut self,
        id: &str,
        hidden: bool,
        now: Micros,
        switches: Switches,
    ) -> Change {
        let position = self.find_file(id)?;
        if self.files[position].is_deleted() == hidden {
            return Ok(());
        }
        let at = self.stamp(now);
        let file = &mut self.files[position];
        if hidden {
            file.add_deletion(at);
        } else {
            let last = file.versions[file.versions.len() - 2].clone();
            file.add_version(last.name, last.stored, at);
        }
        if switches.deletion_moves_rollup {
            self.roll_up(self.files[position].folder, at);
        }
        Ok(())
    }

    pub(crate) fn set_folder_hidden(
        &mut self,
        id: &str,
        hidden: bool,
        now: Micros,
        switches: Switches,
    ) -> Change {
        let position = self.find_folder(id)?;
        if self.folders[position].hidden == hidden {
            return Ok(());
        }
        let at = self.stamp(now);
        self.folders[position].hidden = hidden;
        self.folders[position].modified = at;
        if switches.deletion_moves_rollup {
            self.roll_up(position, at);
        }
        Ok(())
    }

    /// No timestamp moves, as none is documented for a change of rights.
    pub(crate) fn set_right(&mut self, id: &str, user: UserIndex, right: Option<Right>) -> Change {
        let rights = match (self.find_folder(id), self.find_file(id)) {
            (Ok(folder), _) => &mut self.folders[folder].rights,
            (_, Ok(file)) => self.files[file].rights.get_or_insert_default(),
            _ => return Err(format!("unknown folder or file {id:?}")),
        };
        match right {
            Some(right) => rights.insert(user, right),
            None => rights.remove(&user),
        };
        Ok(())
    }

    pub(super) fn folder_in(&self, project: usize, id: &str) -> Result<usize, String> {
        let position = self.find_folder(id)?;
        let is_here = self.folders[position].project == project;
        is_here.then_some(position).ok_or_else(|| format!("folder {id:?} is in another project"))
    }

    fn undeleted_file(&self, id: &str) -> Result<usize, String> {
        let position = self.find_file(id)?;
        let is_there = !self.files[position].is_deleted();
        is_there.then_some(position).ok_or_else(|| format!("file {id:?} is deleted"))
    }

    pub(super) fn index_tip(&mut self, file: usize) {
        if let Some(stored) = &self.files[file].tip().stored {
            self.objects.insert(stored.object.clone(), (file, stored.clone()));
        }
    }

    /// A time that reads as later than every earlier change, even if the clock stands still.
    pub(super) fn stamp(&mut self, now: Micros) -> Micros {
        let at = now.max(self.latest + MILLISECOND);
        self.latest = at - at.rem_euclid(MILLISECOND);
        self.latest
    }

    pub(super) fn roll_up(&mut self, folder: usize, at: Micros) {
        self.latest = self.latest.max(at);
        let mut next = Some(folder);
        while let Some(position) = next {
            let folder = &mut self.folders[position];
            folder.rollup = folder.rollup.max(at);
            next = folder.parent;
        }
    }
}
