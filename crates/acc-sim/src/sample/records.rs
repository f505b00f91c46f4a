//! The wire shapes of the sample's sheets, forms and change orders.

use serde_json::{Value, json};

use super::items::date;
use super::log::Entry;
use crate::time::{DAY, Micros};
use crate::world::stable_uuid;

/// Each set's name, and its issue date in days from the start of the project.
const VERSION_SETS: [(&str, Micros); 3] =
    [("Permit Set", -90), ("Issued for Construction", -14), ("Bulletin 6", 120)];

pub(super) fn sheet(entry: &Entry, project: &str, started: Micros) -> Value {
    let id = |name: &str| stable_uuid(&format!("{project} {name}"));
    let set = VERSION_SETS.into_iter().find(|set| set.0 == &entry["set"]);
    let (set, day) = set.expect("a known version set");
    let collection = Some(&entry["collection"]).filter(|&name| name != "-");
    json!({
        "number": entry["number"], "tags": Vec::from_iter(entry["tags"].split(", ")),
        "versionSet": {
            "id": id(set), "name": set, "issuanceDate": date(started + day * DAY), "deleted": false,
        },
        "collection": collection.map(|name| json!({"id": id(name), "name": name})),
        "uploadFileName": format!("{set}.pdf"), "isCurrent": true, "deleted": false,
        "deletedAt": "",
    })
}

pub(super) fn form(entry: &Entry, number: usize) -> Value {
    json!({
        "formNum": number, "status": entry["status"], "formTemplateId": stable_uuid(&entry["template"]),
        "description": entry["description"], "notes": entry["notes"],
    })
}

pub(super) fn change_order(entry: &Entry, number: usize) -> Value {
    let amount: u32 = entry["amount"].parse().expect("the amount is whole dollars");
    let approved = (&entry["status"] == "approved").then(|| format!("{amount}.0000"));
    json!({
        "number": format!("{}-{number:03}", entry["kind"].to_uppercase()),
        "description": entry["description"],
        "budgetStatus": entry["status"], "costStatus": entry["status"],
        "scopeOfWork": rich_text(&json!({
            "type": "bulletList",
            "content": Vec::from_iter(entry["scope"].split("; ").map(list_item)),
        })),
        "note": rich_text(&paragraph(&entry["note"])),
        "estimated": amount, "approved": approved,
    })
}

/// A Tiptap document of one block, serialised.
fn rich_text(block: &Value) -> String {
    json!({"type": "doc", "content": [block]}).to_string()
}

fn list_item(text: &str) -> Value {
    json!({"type": "listItem", "content": [paragraph(text)]})
}

/// Text between asterisks is bold.
fn paragraph(text: &str) -> Value {
    let runs = text.split('*').enumerate().filter(|(_, run)| !run.is_empty());
    let runs = runs.map(|(position, run)| match position % 2 {
        0 => json!({"type": "text", "text": run}),
        _ => json!({"type": "text", "text": run, "marks": [{"type": "bold"}]}),
    });
    json!({"type": "paragraph", "content": Vec::from_iter(runs)})
}
