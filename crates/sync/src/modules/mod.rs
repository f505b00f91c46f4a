//! An ACC module is a description, not a copy of the loop: how to list it, how to ask by id,
//! which details an item has, and how an item becomes a record.
//!
//! Each file implements [`Description`] for one module. [`MODULES`] and [`BIM_360_MODULES`] list them
//! without their item types, and are all that the jobs know of them. Files is a tree, so it is not here.

mod bim360;
mod cost;
mod details;
mod forms;
mod issues;
mod members;
mod rfis;
mod sheets;
mod submittals;

use std::sync::LazyLock;

use jiff::Timestamp;
use omnisearch_aps::wire::{self, Stamp};
use omnisearch_aps::{Api, Request, Window};
use omnisearch_core::{Kind, ProjectId};
use omnisearch_store::{Origin, Project};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::mapping::draft::Draft;
use crate::mapping::names::Lookup;
pub(crate) use details::{Detail, Details};

/// Raise this when a mapping changes: stored items are then mapped again at start-up.
pub(crate) const MAPPING_VERSION: u32 = 5;

pub(crate) static MODULES: &[Module] = &[
    Module::of::<issues::Issues>(),
    Module::of::<rfis::Rfis>(),
    Module::of::<submittals::Submittals>(),
    Module::of::<sheets::Sheets>(),
    Module::of::<members::Members>(),
    Module::of::<forms::Forms>(),
    Module::of::<cost::Cost<0>>(),
    Module::of::<cost::Cost<1>>(),
    Module::of::<cost::Cost<2>>(),
    Module::of::<cost::Cost<3>>(),
    Module::of::<cost::Cost<4>>(),
];

pub(crate) static BIM_360_MODULES: &[Module] = &[
    Module::of::<bim360::Issues>(),
    Module::of::<bim360::Rfis>(),
    Module::of::<members::Members>(),
];

type List = fn(&ProjectId, Window) -> Request;
type Answers = fn(&Value) -> Option<Vec<(String, String)>>;
type ByIds = fn(&ProjectId, &[&str]) -> Request;

trait Description {
    type Item: DeserializeOwned + Serialize + Default;

    /// Stored, and shown by the API.
    const NAME: &'static str;
    /// Its name in the settings.
    const GROUP: &'static str = Self::NAME;
    const KIND: Kind = Kind::Document;
    const PAGE_SIZE: u64;
    /// The field without which a row is taken to be damaged.
    const TITLE: &'static str = "title";
    const LINK: Option<&'static str> = None;
    /// The name of its link in the settings.
    const LINK_NAME: &'static str = Self::GROUP;
    const LOOKUPS: &'static [&'static Lookup] = &[];
    const HAS_NARROW_PARTS: bool = false;
    const LIST: List;
    /// Where Autodesk's sources disagree: what to ask in turn, for as long as the request is rejected.
    const OTHER_LISTS: &'static [List] = &[];
    /// Its `offset` may count pages instead of rows.
    const MAY_COUNT_PAGES: bool = false;
    /// An item's text comes from a PDF that ACC makes of it.
    const IS_EXPORTED: bool = false;
    /// Reads the labels and texts in a row that ACC may not send to everyone who sees the item.
    const ANSWERS: Option<Answers> = None;
    /// Asks for items by id, to confirm that one missing from a list is gone. Without it, the whole
    /// list is read again.
    const BY_IDS: Option<ByIds> = None;
    /// Every row has an `updatedAt`, and the list is sorted by it.
    const LISTS_NEWEST_FIRST: bool = false;
    /// Someone who is waiting gets this module before those that lack the mark.
    const GOES_FIRST: bool = false;
    /// Its API says whether a person is a project admin, so a listing of it may ask.
    const TELLS_ROLE: bool = false;

    fn map(item: &Self::Item, details: &Details, draft: &mut Draft);

    fn stage(_item: &Self::Item) -> Stage {
        Stage::Open
    }

    fn details(_project: &ProjectId, _id: &str, _item: &Self::Item) -> Vec<Detail> {
        Vec::new()
    }

    /// Whether the list counts the item's attachments, and says that there are none.
    fn counts_no_attachments(_item: &Self::Item) -> bool {
        false
    }

    /// Who may read the item's narrow parts, as far as the list tells.
    fn insiders(_item: &Self::Item) -> Vec<&str> {
        Vec::new()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Open,
    /// Unlikely to change again.
    Closed,
    /// Lists may leave it out while a question by id still finds it. The list decides.
    Void,
    Deleted,
}

/// A [`Description`] without its item type. `&str` arguments are stored copies of an item.
pub(crate) struct Module {
    pub name: &'static str,
    pub kind: Kind,
    pub page_size: u64,
    pub group: &'static str,
    pub title: &'static str,
    pub link: Option<&'static str>,
    pub link_name: &'static str,
    pub lookups: &'static [&'static Lookup],
    pub has_narrow_parts: bool,
    pub list: List,
    pub other_lists: &'static [List],
    pub may_count_pages: bool,
    pub is_exported: bool,
    pub has_answers: bool,
    pub by_ids: Option<ByIds>,
    pub lists_newest_first: bool,
    pub goes_first: bool,
    pub tells_role: bool,
    pub read: fn(&Value) -> Listed,
    pub is_closed: fn(&str) -> bool,
    pub details: fn(&ProjectId, &str) -> Vec<Detail>,
    pub counts_no_attachments: fn(&str) -> bool,
    pub insiders: fn(&str) -> Vec<String>,
    pub map: fn(&str, &Details, &mut Draft),
}

/// One row of a list, cut down to the fields that we use.
pub(crate) struct Listed {
    pub id: Option<String>,
    pub updated_at: Option<Timestamp>,
    pub fields: Map<String, Value>,
    pub surprises: Vec<String>,
    pub answers: Option<Vec<(String, String)>>,
    /// Its counts may leave out what is hidden from its reader.
    pub has_narrow_parts: bool,
    pub void: bool,
    pub deleted: bool,
}

impl Module {
    const fn of<D: Description>() -> Self {
        Self {
            name: D::NAME,
            kind: D::KIND,
            page_size: D::PAGE_SIZE,
            group: D::GROUP,
            title: D::TITLE,
            link: D::LINK,
            link_name: D::LINK_NAME,
            lookups: D::LOOKUPS,
            has_narrow_parts: D::HAS_NARROW_PARTS,
            list: D::LIST,
            other_lists: D::OTHER_LISTS,
            may_count_pages: D::MAY_COUNT_PAGES,
            is_exported: D::IS_EXPORTED,
            has_answers: D::ANSWERS.is_some(),
            by_ids: D::BY_IDS,
            lists_newest_first: D::LISTS_NEWEST_FIRST,
            goes_first: D::GOES_FIRST,
            tells_role: D::TELLS_ROLE,
            read: read::<D>,
            is_closed: |item| D::stage(&stored(item)) != Stage::Open,
            details: |project, item| {
                D::details(
                    project,
                    stored::<Value>(item)["id"].as_str().unwrap_or_default(),
                    &stored(item),
                )
            },
            counts_no_attachments: |item| D::counts_no_attachments(&stored(item)),
            insiders: |item| D::insiders(&stored(item)).into_iter().map(str::to_owned).collect(),
            map: |item, details, draft| D::map(&stored(item), details, draft),
        }
    }

    pub(crate) fn all_of(project: &Project) -> &'static [Self] {
        if project.origin == Origin::Bim360 { BIM_360_MODULES } else { MODULES }
    }

    /// None if this kind of project does not have it.
    pub(crate) fn of_project(project: &Project, name: &str) -> Option<&'static Self> {
        Self::all_of(project).iter().find(|module| module.name == name)
    }

    /// Wording 0 is the one to try first.
    pub(crate) fn list_in_wording(&self, wording: usize) -> List {
        wording
            .checked_sub(1)
            .and_then(|at| self.other_lists.get(at))
            .map_or(self.list, |list| *list)
    }

    /// Whether the order that we ask for is only a guess.
    pub(crate) fn may_be_unsorted(&self) -> bool {
        self.lists_newest_first && !self.other_lists.is_empty()
    }

    pub(crate) fn can_be_asked_by_id(&self) -> bool {
        self.by_ids.is_some()
    }

    /// Whether it is asked for changes each interval. A poll stops at the first old row and follows
    /// webhooks' hints by id. Any other module is listed whole, at each access check only.
    pub(crate) fn is_polled(&self) -> bool {
        self.lists_newest_first && self.can_be_asked_by_id()
    }

    /// The budget of the module of that name, if it is polled. BIM 360's modules share ACC's.
    pub(crate) fn polled_api(name: &str) -> Option<Api> {
        static APIS: LazyLock<Vec<(&str, Api)>> = LazyLock::new(|| {
            let (project, window) = (ProjectId::new("any"), Window { offset: 0, limit: 1 });
            let polled = MODULES.iter().filter(|module| module.is_polled());
            polled.map(|module| (module.name, (module.list)(&project, window).api())).collect()
        });
        APIS.iter().find(|(module, _)| *module == name).map(|(_, api)| *api)
    }

    pub(crate) fn uses(&self, lookup: &Lookup) -> bool {
        self.lookups.iter().any(|own| own.name == lookup.name)
    }
}

/// The table of names that some module uses under `name`.
pub(crate) fn lookup_named(name: &str) -> Option<&'static Lookup> {
    MODULES
        .iter()
        .flat_map(|module| module.lookups.iter().copied())
        .find(|lookup| lookup.name == name)
}

fn read<D: Description>(row: &Value) -> Listed {
    let reading = wire::read::<D::Item>(row);
    let stage = D::stage(&reading.value);
    let Value::Object(mut fields) = serde_json::json!(reading.value) else {
        unreachable!("items are structs")
    };
    fields.retain(|_, value| {
        !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty())
    });
    Listed {
        id: fields.get("id").and_then(Value::as_str).map(str::to_owned),
        updated_at: fields.get("updatedAt").and_then(|time| Stamp::deserialize(time).ok()?.0),
        fields,
        surprises: reading.surprises,
        answers: D::ANSWERS.and_then(|answers| answers(row)),
        has_narrow_parts: D::HAS_NARROW_PARTS,
        void: stage == Stage::Void,
        deleted: stage == Stage::Deleted,
    }
}

fn stored<T: DeserializeOwned + Default>(json: &str) -> T {
    serde_json::from_str(json).unwrap_or_default()
}
