//! A folder and those above it, which together decide what its files are called and who may see them.

use std::borrow::Borrow;

use jiff::Timestamp;
use omnisearch_store::{Audience, Folder};
use serde::{Deserialize, Serialize};

use crate::file_settings::FileSettings;

/// What is kept of a folder besides its name and its place. Stored as JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct FolderNotes {
    /// While this and the next stay the same, the branch is taken to be unchanged.
    pub changed_at: Option<Timestamp>,
    pub object_count: Option<u64>,
    pub is_in_plans: bool,
    /// The names above a top folder. They serve only to leave folders out, and are never shown.
    pub above: Vec<String>,
}

impl FolderNotes {
    pub(crate) fn of(folder: &Folder) -> Self {
        serde_json::from_str(&folder.notes).unwrap_or_default()
    }
}

/// From the highest known folder down.
pub(crate) struct Lineage<F = Folder>(pub Vec<F>);

impl<F: Borrow<Folder>> Lineage<F> {
    pub(crate) fn folders(&self) -> impl DoubleEndedIterator<Item = &Folder> {
        self.0.iter().map(Borrow::borrow)
    }

    /// False if the folder is unknown, or it or one above it is deleted or left out by the settings.
    pub(crate) fn is_synced(&self, settings: &FileSettings) -> bool {
        let Some(highest) = self.folders().next() else { return false };
        let is_excluded = || {
            let above = FolderNotes::of(highest).above;
            let names = above.iter().chain(self.folders().map(|folder| &folder.name));
            settings.excludes(&Vec::from_iter(names.map(String::as_str)))
        };
        self.folders().all(|folder| !folder.is_hidden)
            && (settings.excluded.is_empty() || !is_excluded())
    }

    pub(crate) fn is_in_plans(&self) -> bool {
        self.folders().any(|folder| FolderNotes::of(folder).is_in_plans)
    }

    /// The path that an audience is shown. None once the folder has left their top folder, which
    /// ends their access to it.
    pub(crate) fn path_for(&self, audience: &Audience) -> Option<String> {
        let shown = self.folders().skip_while(|folder| folder.id != audience.top);
        let names = Vec::from_iter(shown.map(|folder| folder.name.trim()));
        (!names.is_empty()).then(|| names.join("/"))
    }
}
