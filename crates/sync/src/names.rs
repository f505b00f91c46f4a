//! ACC's items refer to types, options and people by id. These tables turn the ids into words.

use std::collections::{BTreeMap, BTreeSet};

use omnisearch_aps::wire::{self, Named};
use omnisearch_aps::{Request, admin};
use omnisearch_core::{PersonId, ProjectId};
use omnisearch_store::LookupRow;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::modules::MODULES;

/// How to get one table. It is fetched only once an item needs it.
pub(crate) struct Lookup {
    /// Stored, so it never changes.
    pub name: &'static str,
    pub request: fn(&ProjectId) -> Request,
    pub names: fn(&Value) -> Vec<(String, String)>,
}

pub(crate) static MEMBERS: Lookup =
    Lookup { name: "members", request: admin::members, names: member_names };

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Table {
    pub names: BTreeMap<String, String>,
    /// Ids that a fresh table lacked, so that they do not have it fetched again.
    pub unnamed: BTreeSet<String>,
    /// Who has been refused the table since it was last fetched.
    pub refused: BTreeSet<PersonId>,
}

impl Lookup {
    /// For the usual table of rows with an id and a name.
    pub(crate) const fn plain(name: &'static str, request: fn(&ProjectId) -> Request) -> Self {
        Self { name, request, names: |row| wire::read::<Named>(row).value.names() }
    }

    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        let all = MODULES.iter().flat_map(|module| module.lookups.iter().copied());
        all.chain([&MEMBERS]).find(|lookup| lookup.name == name)
    }
}

impl Table {
    pub(crate) fn stored(rows: &[LookupRow], name: &str) -> Self {
        let row = rows.iter().find(|row| row.name == name);
        row.and_then(|row| serde_json::from_str(&row.body).ok()).unwrap_or_default()
    }
}

fn member_names(row: &Value) -> Vec<(String, String)> {
    let member = wire::read::<admin::Member>(row).value;
    let person = match (member.name.get(), member.company_name.get()) {
        (Some(name), Some(company)) => Some(format!("{name} ({company})")),
        (name, company) => name.or(company).map(str::to_owned),
    };
    let own = [member.autodesk_id.0.zip(person), member.company_id.0.zip(member.company_name.0)];
    own.into_iter()
        .flatten()
        .chain(member.roles.0.into_iter().filter_map(|role| role.id.0.zip(role.name.0)))
        .collect()
}
