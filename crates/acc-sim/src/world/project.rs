//! A project: its people, modules and lookup tables.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Module, Object, UserIndex, stable_uuid};
use crate::switches::Switches;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum ProjectType {
    #[default]
    Acc,
    Bim360,
}

/// A part of a project that some APIs know by an id of its own.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Container {
    Issues,
    Rfis,
    Locations,
    Cost,
}

impl Container {
    pub(crate) const ALL: [Self; 4] = [Self::Issues, Self::Rfis, Self::Locations, Self::Cost];

    pub(crate) fn of(module: Module) -> Option<Self> {
        match module {
            Module::Issues => Some(Self::Issues),
            Module::Rfis => Some(Self::Rfis),
            _ => module.is_cost().then_some(Self::Cost),
        }
    }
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
    Companies,
    Locations,
    FormTemplates,
    Relationships,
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
    /// Files is not a [`Module`], since it holds no items.
    pub has_files: bool,
    pub members: Vec<UserIndex>,
    pub admins: Vec<UserIndex>,
    /// Sorted. `None` means every member.
    pub cost_users: Option<Vec<UserIndex>>,
    /// Sorted. `None` means every member.
    pub export_users: Option<Vec<UserIndex>>,
    pub lookups: HashMap<Lookup, Vec<Value>>,
    /// Positions in the world's items, by module.
    pub items: [Vec<usize>; Module::ALL.len()],
}

impl Project {
    pub(crate) fn has_member(&self, user: UserIndex) -> bool {
        self.members.binary_search(&user).is_ok() || self.has_admin(user)
    }

    pub(crate) fn has_admin(&self, user: UserIndex) -> bool {
        self.admins.binary_search(&user).is_ok()
    }

    pub(crate) fn lists_members_to(&self, member: UserIndex, switches: Switches) -> bool {
        switches.members_may_list_users || self.has_admin(member)
    }

    pub(crate) fn offers(&self, module: Module) -> bool {
        self.modules.contains(&module)
            && (self.kind == ProjectType::Acc || Container::of(module).is_some())
    }

    pub(crate) fn container(&self, container: Container) -> String {
        match self.kind {
            ProjectType::Acc => self.id.clone(),
            ProjectType::Bim360 => stable_uuid(&format!("{} {container:?}", self.id)),
        }
    }

    pub(crate) fn lets_export(&self, member: UserIndex) -> bool {
        self.export_users.as_ref().is_none_or(|users| users.binary_search(&member).is_ok())
    }

    /// Whether a member has the product that the module belongs to.
    pub(crate) fn entitles(&self, user: UserIndex, module: Module) -> bool {
        !module.is_cost()
            || self.cost_users.as_ref().is_none_or(|users| users.binary_search(&user).is_ok())
    }

    pub(crate) fn lookup(&self, lookup: Lookup) -> &[Value] {
        self.lookups.get(&lookup).map_or(&[], Vec::as_slice)
    }
}
