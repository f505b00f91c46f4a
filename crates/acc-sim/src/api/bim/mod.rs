//! BIM 360's own APIs, which take a container's id in place of the project's.
//!
//! Items are kept in the shapes of ACC. `issues` and `rfis` list them, and turn them into the
//! shapes of v2 on the way out. The issue lookups and `users/me` are ACC's handlers.

pub(crate) mod issues;
pub(crate) mod rfis;

use serde_json::{Value, json};

use super::visit::Visit;
use crate::world::files::urn;
use crate::world::{Attachment, Item};

fn attachment_rows(visit: &Visit, item: &Item) -> Vec<Value> {
    item.attachments.iter().map(|attachment| attachment_row(visit, item, attachment)).collect()
}

fn attachment_row(visit: &Visit, item: &Item, attachment: &Attachment) -> Value {
    let row = &attachment.row;
    let either = |v2: &str, acc: &str| row.get(v2).unwrap_or(&row[acc]);
    let urn = match attachment.linked_file() {
        Some((file, version)) if visit.switches.bim_attaches_versions => {
            urn::version(file, version)
        }
        Some((file, _)) => urn::item(file),
        None => either("urn", "storageUrn").as_str().unwrap_or_default().to_owned(),
    };
    let says_oss = urn.starts_with(urn::OBJECT) != visit.switches.bim_urn_types_swapped;
    let deleted_at = match row["isDeleted"] == true {
        true => row.get("deletedAt").unwrap_or(item.field("updatedAt")),
        false => &row["deletedAt"],
    };
    json!({
        "id": either("id", "attachmentId"), "name": attachment.name(), "urn": urn,
        "urnType": if says_oss { "oss" } else { "dm" },
        "status": row["status"].as_str().unwrap_or("completed"),
        "createdAt": either("createdAt", "createdOn"), "deletedAt": deleted_at,
    })
}
