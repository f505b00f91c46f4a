//! A project: its people, modules and lookup tables.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Object, UserIndex};

/// A part of ACC that holds items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Module {
    Issues,
    Rfis,
    Submittals,
}

impl Module {
    pub(crate) const ALL: [Self; 3] = [Self::Issues, Self::Rfis, Self::Submittals];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Issues => "issues",
            Self::Rfis => "rfis",
            Self::Submittals => "submittals",
        }
    }

    /// Digits after the seconds in this module's timestamps.
    pub(crate) fn time_digits(self) -> usize {
        if self == Self::Submittals { 6 } else { 3 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum ProjectType {
    #[default]
    Acc,
    Bim360,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Lookup {
    IssueTypes,
    RootCauseCategories,
    IssueAttributes,
    RfiAttributes,
    SubmittalTypes,
    SubmittalResponses,
    Specs,
    Packages,
}

impl Lookup {
    /// Reads the keys left over in a project's JSON, each of which must be a lookup table.
    pub(crate) fn parse_tables(tables: Object) -> Result<HashMap<Self, Vec<Value>>, String> {
        let parse = |(name, rows): (String, Value)| {
            let lookup = serde_json::from_value(name.as_str().into());
            match (lookup, rows) {
                (Ok(lookup), Value::Array(rows)) => Ok((lookup, rows)),
                (Ok(_), _) => Err(format!("{name:?} must be an array")),
                (Err(_), _) => Err(format!("unknown key {name:?}")),
            }
        };
        tables.into_iter().map(parse).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Project {
    pub id: String,
    pub hub: usize,
    pub name: String,
    pub kind: ProjectType,
    pub archived: bool,
    /// Missing from the hub's list of projects, yet still answering.
    pub hidden_from_list: bool,
    pub modules: Vec<Module>,
    pub members: Vec<UserIndex>,
    pub admins: Vec<UserIndex>,
    pub lookups: HashMap<Lookup, Vec<Value>>,
    /// Positions in the world's items, by module.
    pub items: [Vec<usize>; 3],
}

impl Project {
    pub(crate) fn has_member(&self, user: UserIndex) -> bool {
        self.members.binary_search(&user).is_ok() || self.has_admin(user)
    }

    pub(crate) fn has_admin(&self, user: UserIndex) -> bool {
        self.admins.binary_search(&user).is_ok()
    }

    pub(crate) fn offers(&self, module: Module) -> bool {
        self.kind == ProjectType::Acc && self.modules.contains(&module)
    }

    pub(crate) fn lookup(&self, lookup: Lookup) -> &[Value] {
        self.lookups.get(&lookup).map_or(&[], Vec::as_slice)
    }
}
