//! Forms v2, and the templates of v1.

use omnisearch_core::ProjectId;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::budget::Api;
pub use crate::released::Form;
use crate::request::{Request, Window};
use crate::wire::{self, Flag, Prose, Stamp, Text};

pub const PAGE_SIZE: u64 = 50;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Item {
    pub id: Text,
    pub form_num: Text,
    pub name: Prose,
    pub description: Prose,
    pub notes: Prose,
    pub status: Text,
    pub form_template_id: Text,
    pub location_id: Text,
    pub updated_at: Stamp,
}

pub fn list(project: &ProjectId, window: Window) -> Request {
    Request::get(Api::Forms, "construction/forms/v2/projects", &[project.as_str(), "forms"])
        .window(window)
}

/// With each form's answers. The reference does not list this value, so it may be refused or ignored.
pub fn list_with_answers(project: &ProjectId, window: Window) -> Request {
    list(project, window).with("include", "nativeValues")
}

/// The label and the text of each answer and each row of a table, in a row of [`list_with_answers`].
/// None if the row does not say. Only the kinds of value that are named here are read, so a signature
/// never is.
pub fn answers(form: &Value) -> Option<Vec<(String, String)>> {
    const VALUES: [&str; 7] =
        ["textVal", "numberVal", "choiceVal", "arrayVal", "dateVal", "toggleVal", "notes"];
    fn current(rows: &Value) -> impl Iterator<Item = &Value> {
        let is_deleted =
            |row: &Value| Flag::deserialize(&row["deleted"]).is_ok_and(|it| it.is_set());
        rows.as_array().into_iter().flatten().filter(move |row| !is_deleted(row))
    }
    fn joined(values: impl Iterator<Item = String>) -> String {
        Vec::from_iter(values.filter(|text| !text.trim().is_empty())).join(", ")
    }
    let text = |row: &Value| match row["valueName"] == "svgVal" {
        true => String::new(),
        false => joined(VALUES.iter().map(|name| wire::flatten(&row[name]))),
    };
    let native = form.get("nativeForm").filter(|native| native.is_object())?;
    let fields = current(&native["customValues"]).map(|row| {
        let label = row["itemLabel"].as_str().or(row["sectionLabel"].as_str());
        (label.unwrap_or("Answer").to_owned(), text(row))
    });
    let tables = current(&native["tabularValues"]).map(|row| {
        let label = match row["schema"].as_str() {
            Some("worklogEntries") => "Work log",
            Some("materialsEntries") => "Materials",
            Some("equipmentEntries") => "Equipment",
            _ => "Table",
        };
        (label.to_owned(), joined(current(&row["columns"]).map(text)))
    });
    Some(fields.chain(tables).filter(|(_, text)| !text.is_empty()).collect())
}

pub fn templates(project: &ProjectId) -> Request {
    Request::get(
        Api::Forms,
        "construction/forms/v1/projects",
        &[project.as_str(), "form-templates"],
    )
    .with("limit", PAGE_SIZE)
}
