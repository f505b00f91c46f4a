//! ACC's items refer to types, options and people by id. These tables turn the ids into words.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use omnisearch_aps::wire::{self, Named};
use omnisearch_aps::{Request, admin, bim360, locations};
use omnisearch_core::{PersonId, ProjectId, ProjectKey};
use omnisearch_store::{LookupRow, Origin, Project, Store};
use serde::{Deserialize, Serialize};
use serde_json::Value;

type Names = Vec<(String, String)>;
type ByContainer = fn(&ProjectId) -> Request;

/// How to get one table. It is fetched only once an item needs it.
pub(crate) struct Lookup {
    /// Stored, so it never changes.
    pub name: &'static str,
    pub request: fn(&Project) -> Request,
    /// Where BIM 360 differs: the module whose container it is in, and the request.
    pub bim360: Option<(&'static str, ByContainer)>,
    pub names: fn(&[Value]) -> Names,
    pub asker: Asker,
}

/// Whose token gets a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Asker {
    AnyMember,
    /// Each may be shown only some of its rows.
    SeveralMembers,
    /// Ordinary members may be refused it, and a public client has no token of its own.
    AppOrMember,
    App,
}

pub(crate) static MEMBERS: Lookup = Lookup {
    name: "members",
    request: |project| admin::members(&project.id),
    bim360: None,
    names: |rows| rows.iter().flat_map(member_names).collect(),
    asker: Asker::AppOrMember,
};

pub(crate) static COMPANIES: Lookup = Lookup {
    name: "companies",
    request: |project| admin::companies(&project.org.id, &project.id),
    bim360: None,
    names: |rows| rows.iter().filter_map(company_name).collect(),
    asker: Asker::App,
};

pub(crate) static LOCATIONS: Lookup = Lookup {
    names: locations::paths,
    ..Lookup::plain("locations", |project| locations::nodes(&project.id))
        .in_bim360("locations", bim360::locations)
};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Table {
    pub names: BTreeMap<String, String>,
    /// Ids that a fresh table lacked, so that they do not have it fetched again.
    pub unnamed: BTreeSet<String>,
    /// Who has been refused the table, or some of its rows, since it was last fetched.
    pub refused: BTreeSet<PersonId>,
    /// Ids that items have asked for in vain since it was last fetched.
    pub sought: BTreeSet<String>,
    /// Ids whose names have changed, until every record that uses one has been made again.
    pub unapplied: BTreeSet<String>,
}

impl Lookup {
    /// For the usual table of rows with an id and a name.
    pub(crate) const fn plain(name: &'static str, request: fn(&Project) -> Request) -> Self {
        Self {
            name,
            request,
            bim360: None,
            names: |rows| {
                rows.iter().flat_map(|row| wire::read::<Named>(row).value.names()).collect()
            },
            asker: Asker::AnyMember,
        }
    }

    pub(crate) const fn in_bim360(self, module: &'static str, request: ByContainer) -> Self {
        Self { bim360: Some((module, request)), ..self }
    }

    /// The module whose container this project keeps the table in, if any.
    pub(crate) fn container_in(&self, project: &Project) -> Option<&'static str> {
        self.bim360.filter(|_| project.origin == Origin::Bim360).map(|(module, _)| module)
    }

    /// `container` is that of [`Self::container_in`].
    pub(crate) fn request_in(&self, project: &Project, container: Option<&ProjectId>) -> Request {
        let request = match self.bim360.zip(container) {
            Some(((_, request), container)) => request(container),
            None => (self.request)(project),
        };
        request.in_region(project.org.region.as_deref())
    }
}

impl Table {
    pub(crate) fn stored(rows: &[LookupRow], name: &str) -> Self {
        let row = rows.iter().find(|row| row.name == name);
        row.and_then(|row| serde_json::from_str(&row.body).ok()).unwrap_or_default()
    }

    pub(crate) fn all_stored(rows: &[LookupRow]) -> HashMap<String, Self> {
        rows.iter().map(|row| (row.name.clone(), Self::stored(rows, &row.name))).collect()
    }

    pub(crate) fn to_row(&self, name: &str) -> LookupRow {
        LookupRow { name: name.to_owned(), body: serde_json::json!(self).to_string() }
    }

    /// Takes the names that a fetch gave, and notes which of them are new, different or gone.
    pub(crate) fn replace_names(&mut self, names: BTreeMap<String, String>) {
        let old = std::mem::replace(&mut self.names, names);
        let ids = old.keys().chain(self.names.keys());
        self.unapplied.extend(ids.filter(|id| old.get(*id) != self.names.get(*id)).cloned());
        self.unnamed.append(&mut self.sought);
        self.unnamed.retain(|id| !self.names.contains_key(id));
    }
}

/// The company for which a member works in a project, as far as its stored list of members says.
pub async fn company_of(
    store: &Store,
    project: ProjectKey,
    autodesk_id: &str,
) -> omnisearch_store::Result<Option<String>> {
    let names = Table::stored(&store.lookups(project).await?, MEMBERS.name).names;
    let Some(member) = names.get(autodesk_id) else { return Ok(None) };
    // Either half of `Name (Company)` may have brackets of its own, but each company is listed too.
    let is_employer = |name: &&String| {
        let before = member.strip_suffix(')').and_then(|rest| rest.strip_suffix(name.as_str()));
        before.is_some_and(|before| before.ends_with(" ("))
    };
    Ok(names.values().filter(is_employer).max_by_key(|name| name.len()).cloned())
}

fn company_name(row: &Value) -> Option<(String, String)> {
    let company = wire::read::<admin::Company>(row).value;
    company.member_group_id.0.zip(company.name.0)
}

fn member_names(row: &Value) -> Names {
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
