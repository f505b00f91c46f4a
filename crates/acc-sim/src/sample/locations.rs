//! A sample project's tree of locations, made from the places that its issues name.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::log::Entry;
use crate::world::stable_uuid;

/// `Level 2 corridor 2C04, east end` is the room `Level 2 > Corridor 2C04` and the free text
/// `east end`.
pub(super) struct Location<'a> {
    path: Vec<String>,
    pub details: Option<&'a str>,
}

impl<'a> Location<'a> {
    pub(super) fn of(issue: &'a Entry) -> Self {
        let mut halves = issue["location"].splitn(2, ", ");
        let place = halves.next().unwrap_or_default();
        let details = halves.next();
        let path = match Vec::from_iter(place.splitn(3, ' '))[..] {
            ["Level", number, room] => {
                vec![format!("Level {number}"), room[..1].to_uppercase() + &room[1..]]
            }
            _ => vec![place.to_owned()],
        };
        Self { path, details }
    }

    pub(super) fn id(&self) -> String {
        node_id(&self.path)
    }
}

pub(super) fn tree(issues: &[Entry]) -> Value {
    let root = json!({"id": node_id(&[]), "parentId": null, "type": "Root", "name": "Project"});
    let mut nodes = BTreeMap::from([(Vec::new(), root)]);
    for Location { path, .. } in issues.iter().map(Location::of) {
        for (depth, name) in path.iter().enumerate() {
            let id = node_id(&path[..=depth]);
            let parent = node_id(&path[..depth]);
            let node = json!({"id": id, "parentId": parent, "type": "Area", "name": name});
            nodes.insert(path[..=depth].to_vec(), node);
        }
    }
    nodes.into_values().collect()
}

fn node_id(path: &[String]) -> String {
    stable_uuid(&format!("location {}", path.join("/")))
}
