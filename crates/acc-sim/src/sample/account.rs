//! The people and the lookup tables that all sample projects share.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::world::stable_uuid;

pub(super) const TRADE: &str = "Trade";
pub(super) const PHASE: &str = "Phase";
pub(super) const PHASES: [&str; 2] = ["Core and shell", "Fit-out"];

type Tree = BTreeMap<String, Vec<String>>;

/// Each row's id is the [`stable_uuid`] of its name, so items can refer to rows by name.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Account {
    pub name: String,
    pub users: Vec<Value>,
    /// Titles by section number.
    pub specs: BTreeMap<String, String>,
    /// Titles by spec division.
    pub packages: BTreeMap<String, String>,
    issue_types: Tree,
    root_causes: Tree,
    /// Member groups by name.
    companies: BTreeMap<String, String>,
    form_templates: Vec<String>,
    trades: Vec<String>,
    submittal_types: Vec<String>,
    verdicts: BTreeMap<String, String>,
}

impl Account {
    pub(super) fn load() -> Self {
        serde_json::from_str(include_str!("data/account.json")).expect("account.json is valid")
    }

    pub(super) fn type_of_subtype(&self, subtype: &str) -> Option<&String> {
        let mut types = self.issue_types.iter();
        types.find_map(|(name, subtypes)| subtypes.iter().any(|it| it == subtype).then_some(name))
    }

    pub(super) fn lookup_tables(&self) -> Value {
        let trades: Value = self.trades.iter().map(|name| row(name, "value", [])).collect();
        let phases: Value = PHASES.iter().map(|name| row(name, "name", [])).collect();
        let types = self.submittal_types.iter().map(|name| row(name, "value", []));
        let verdicts = (self.verdicts.iter())
            .map(|(name, category)| row(name, "value", [("categoryId", json!(category))]));
        let specs = (self.specs.iter())
            .map(|(number, title)| row(number, "identifier", [("title", json!(title))]));
        let packages = (self.packages.values().zip(1..))
            .map(|(title, number)| row(title, "title", [("identifier", json!(number))]));
        let companies = (self.companies.iter())
            .map(|(name, group)| row(name, "name", [("member_group_id", json!(group))]));
        let templates = self.form_templates.iter().map(|name| row(name, "name", []));
        let options = json!({"list": {"options": trades}});
        json!({
            "issueTypes": nested(&self.issue_types, "subtypes"),
            "rootCauseCategories": nested(&self.root_causes, "rootCauses"),
            "issueAttributes": [row(TRADE, "title", [("dataType", json!("list")), ("metadata", options)])],
            "rfiAttributes": [row(PHASE, "name", [("type", json!("text")), ("possibleValues", phases)])],
            "submittalTypes": Value::from_iter(types),
            "submittalResponses": Value::from_iter(verdicts),
            "companies": Value::from_iter(companies),
            "formTemplates": Value::from_iter(templates),
            "specs": Value::from_iter(specs),
            "packages": Value::from_iter(packages),
        })
    }
}

fn row<const N: usize>(name: &str, name_key: &str, more: [(&str, Value); N]) -> Value {
    [("id", stable_uuid(name).into()), (name_key, name.into())].into_iter().chain(more).collect()
}

fn nested(tree: &Tree, children_key: &str) -> Value {
    let active = || ("isActive", json!(true));
    let parent = |(name, children): (&String, &Vec<String>)| {
        let children = children.iter().map(|child| row(child, "title", [active()])).collect();
        row(name, "title", [active(), (children_key, children)])
    };
    tree.iter().map(parent).collect()
}
