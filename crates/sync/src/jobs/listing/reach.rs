//! The part of a tree that lies under one person's top folders, and how they see each guard in it.

use std::collections::{HashMap, HashSet, VecDeque};

use omnisearch_core::RecordKey;
use omnisearch_store::{Folder, Guard};

use crate::file_settings::FileSettings;
use crate::mapping::lineage::Lineage;

/// A folder, or a file with rights of its own.
pub(super) struct Node {
    pub id: String,
    /// Its place among the nodes. None for a top folder.
    pub parent: Option<usize>,
    pub is_file: bool,
    /// The edition of the tree in which it took its place.
    pub placed: i64,
    /// None while the person may not view it.
    pub view: Option<View>,
}

/// An audience that the person is in.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct View {
    pub key: RecordKey,
    pub top: String,
    pub has_text: bool,
}

/// Each comes after its parent. Whatever is deleted or left out by the settings is not among them.
pub(super) fn nodes(
    tops: &HashSet<&str>,
    folders: &[Folder],
    files: Vec<Guard>,
    settings: &FileSettings,
) -> Vec<Node> {
    let by_id: HashMap<_, _> = folders.iter().map(|folder| (folder.id.as_str(), folder)).collect();
    let mut children = HashMap::<_, Vec<_>>::new();
    for folder in folders {
        children.entry(folder.parent.as_deref()).or_default().push(folder);
    }
    let lineage = |folder| {
        let mut met = HashSet::new();
        let parent = |it: &&Folder| by_id.get(it.parent.as_deref()?).copied();
        let upwards =
            std::iter::successors(Some(folder), parent).take_while(|it| met.insert(&it.id));
        Lineage(Vec::from_iter(upwards).into_iter().rev().collect::<Vec<&Folder>>())
    };
    let is_highest = |folder: &&Folder| {
        tops.contains(folder.id.as_str())
            && lineage(by_id[folder.id.as_str()])
                .folders()
                .filter(|it| tops.contains(it.id.as_str()))
                .count()
                == 1
    };

    let mut waiting: VecDeque<_> =
        folders.iter().filter(is_highest).map(|top| (top, None)).collect();
    let mut places = HashMap::new();
    let mut nodes = Vec::new();
    while let Some((folder, parent)) = waiting.pop_front() {
        let id = folder.id.as_str();
        if places.contains_key(id) || !lineage(folder).is_synced(settings) {
            continue;
        }
        places.insert(id, nodes.len());
        let beneath = children.get(&Some(id)).into_iter().flatten();
        waiting.extend(beneath.map(|child| (*child, Some(nodes.len()))));
        nodes.push(Node {
            id: id.to_owned(),
            parent,
            is_file: false,
            placed: folder.placed,
            view: None,
        });
    }
    nodes.extend(files.into_iter().filter_map(|Guard { id, folder, placed, .. }| {
        let parent = Some(*places.get(folder.as_str())?);
        Some(Node { id, parent, is_file: true, placed, view: None })
    }));
    nodes
}
