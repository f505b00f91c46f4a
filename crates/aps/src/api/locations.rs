//! Locations v2: the tree of levels, areas and rooms in which items are placed.

use std::collections::HashMap;

use omnisearch_core::ProjectId;
use serde::Deserialize;
use serde_json::Value;

use crate::budget::Api;
use crate::request::Request;
use crate::wire::{self, Text};

const PAGE_SIZE: u64 = 10_000;
/// Far deeper than any real tree. It ends a path that runs in a circle.
const DEEPEST: usize = 32;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Node {
    id: Text,
    parent_id: Text,
    #[serde(rename = "type")]
    kind: Text,
    name: Text,
}

impl Node {
    fn is_root(&self) -> bool {
        self.parent_id.get().is_none() && matches!(self.kind.get(), None | Some("Root"))
    }
}

pub fn nodes(project: &ProjectId) -> Request {
    let path = [project.as_str(), "trees", "default", "nodes"];
    Request::get(Api::Locations, "construction/locations/v2/projects", &path)
        .with("limit", PAGE_SIZE)
}

/// Each node's id and whole path, such as `Level 2 > Room 204`. The root is the project itself,
/// so it is left out.
pub fn paths(rows: &[Value]) -> Vec<(String, String)> {
    let nodes: Vec<Node> = rows.iter().map(|row| wire::read(row).value).collect();
    let by_id: HashMap<_, _> =
        nodes.iter().filter_map(|node| Some((node.id.get()?, node))).collect();
    let path = |node: &Node| {
        let lineage =
            std::iter::successors(Some(node), |node| by_id.get(node.parent_id.get()?).copied());
        let below_root = lineage.take(DEEPEST).filter(|node| !node.is_root());
        let mut names: Vec<_> = below_root.filter_map(|node| node.name.get()).collect();
        names.reverse();
        Some((node.id.0.clone()?, names.join(" > ")))
    };
    nodes.iter().filter_map(path).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_path_needs_no_order_and_survives_a_missing_parent_and_a_circle() {
        let node =
            |id: &str, parent: Option<&str>| json!({"id": id, "parentId": parent, "name": id});
        let found = paths(&[
            node("Room", Some("Level")),
            node("Level", Some("Project")),
            node("Project", None),
            node("Orphan", Some("gone")),
            node("Loop", Some("Loop")),
        ]);
        let found: Vec<_> = found.iter().map(|(_, path)| path.as_str()).collect();
        assert_eq!(found[..4], ["Level > Room", "Level", "", "Orphan"]);
        assert!(found[4].starts_with("Loop"));
    }
}
