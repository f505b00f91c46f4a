//! A sample project's folders and files, and the keys that its log has no column for.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::time::{self, DAY, HOUR, Micros};
use crate::world::files::urn;
use crate::world::{Module, Object, stable_uuid};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Documents {
    folders: Vec<Value>,
    /// Newest first.
    files: Vec<Value>,
    /// The id of the file that an RFI refers to, by the RFI's title.
    #[serde(default)]
    references: BTreeMap<String, String>,
    /// Further keys, by the item's title.
    items: BTreeMap<String, Object>,
}

pub(super) fn add(project: &mut Value, json: &str, today: Micros) {
    let mut documents: Documents = serde_json::from_str(json).expect("the documents are valid");
    for (file, age_in_days) in documents.files.iter_mut().zip((3..).step_by(9)) {
        file["modifiedAt"] = time::format(today - age_in_days * DAY + 15 * HOUR, 3).into();
    }
    project["folders"] = documents.folders.into();
    project["files"] = documents.files.into();
    for (title, keys) in documents.items {
        titled(project, &title).extend(keys);
    }
    let references = documents.references.iter();
    let links = references.map(|(title, file)| reference(&titled(project, title)["id"], file));
    project["relationships"] = links.collect::<Value>();
}

fn titled<'a>(project: &'a mut Value, title: &str) -> &'a mut Object {
    let tables = project.as_object_mut().into_iter().flatten();
    let lists = tables.filter(|(key, _)| Module::named(key).is_some());
    let mut items = lists.filter_map(|(_, items)| items.as_array_mut()).flatten();
    let item = items.find(|item| item["title"] == title || item["name"] == title);
    item.and_then(Value::as_object_mut).expect("the title is in the log")
}

fn reference(rfi: &Value, file: &str) -> Value {
    let domain = "autodesk-bim360-documentmanagement";
    json!({
        "id": stable_uuid(&format!("{rfi} {file}")),
        "entities": [
            {"domain": "autodesk-bim360-rfi", "type": "rfi", "id": rfi},
            {"domain": domain, "type": "documentlineage", "id": urn::item(file)},
        ],
    })
}
