//! Filters, sorts and pages a module's items. Only the rows of the page are copied.

use std::cmp::Ordering;

use serde_json::Value;

use super::paging::Page;
use super::range::{self, TimeRange};
use super::visit::Visit;
use crate::http::Refusal;
use crate::world::{Item, Object};

const SMALL_ID_FILTER: usize = 20;

enum Filter<'a> {
    OneOf(&'a str, Vec<&'a str>),
    Within(&'a str, TimeRange),
    /// Lower-case text to find in any of these fields.
    Mentions(&'a [&'a str], String),
}

impl Filter<'_> {
    fn admits(&self, item: &Item) -> bool {
        match self {
            Self::OneOf(field, wanted) => holds(item.field(field), &|text| wanted.contains(&text)),
            Self::Within(field, range) => item.time(field).is_some_and(|at| range.contains(&at)),
            Self::Mentions(fields, needle) => fields.iter().any(|field| {
                holds(item.field(field), &|text| text.to_lowercase().contains(needle))
            }),
        }
    }
}

/// Tests a scalar as text, a list by any member, and an `{id}` reference by its id.
fn holds(value: &Value, test: &dyn Fn(&str) -> bool) -> bool {
    match value {
        Value::Null => false,
        Value::String(text) => test(text),
        Value::Array(values) => values.iter().any(|value| holds(value, test)),
        Value::Object(_) => holds(&value["id"], test),
        Value::Bool(_) | Value::Number(_) => test(&value.to_string()),
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SortKey<'a> {
    Missing,
    Number(i64),
    Text(&'a str),
}

impl<'a> SortKey<'a> {
    fn of(item: &'a Item, field: &str) -> Self {
        if matches!(field, "updatedAt" | "createdAt") {
            return item.time(field).map_or(Self::Missing, Self::Number);
        }
        match item.field(field) {
            Value::String(text) => Self::Text(text),
            Value::Bool(flag) => Self::Number((*flag).into()),
            other => other.as_i64().map_or(Self::Missing, Self::Number),
        }
    }
}

struct Sort<'a> {
    field: &'a str,
    descending: bool,
}

pub(super) struct Listing<'a> {
    visit: &'a Visit<'a>,
    ids: Option<Vec<&'a str>>,
    filters: Vec<Filter<'a>>,
    sorts: Vec<Sort<'a>>,
}

impl<'a> Listing<'a> {
    pub(super) fn new(visit: &'a Visit<'a>) -> Self {
        Self { visit, ids: None, filters: Vec::new(), sorts: Vec::new() }
    }

    pub(super) fn only_ids(&mut self, mut ids: Vec<&'a str>) -> Result<(), Refusal> {
        if ids.is_empty() || ids.contains(&"") {
            return Err(Refusal::bad_request("the id filter must not be empty"));
        }
        if self.visit.switches.small_id_filter && ids.len() > SMALL_ID_FILTER {
            return Err(Refusal::bad_request(format!("at most {SMALL_ID_FILTER} ids are allowed")));
        }
        ids.sort_unstable();
        ids.dedup();
        self.ids = Some(ids);
        Ok(())
    }

    pub(super) fn one_of(&mut self, field: &'a str, values: Vec<&'a str>) {
        self.filters.push(Filter::OneOf(field, values));
    }

    pub(super) fn within(&mut self, field: &'a str, range: &str) -> Result<(), Refusal> {
        let range = range::parse(range, self.visit.module, self.visit.switches)?;
        self.filters.push(Filter::Within(field, range));
        Ok(())
    }

    pub(super) fn mentioning(&mut self, fields: &'a [&'a str], text: &str) {
        self.filters.push(Filter::Mentions(fields, text.to_lowercase()));
    }

    pub(super) fn sort_by(&mut self, field: &'a str, descending: bool) {
        self.sorts.push(Sort { field, descending });
    }

    /// The envelope for one page of the items that are `listed`, and their positions.
    pub(super) fn page(
        &self,
        page: Page,
        listed: impl Fn(&Item) -> bool,
        render: impl Fn(&Item) -> Value,
    ) -> (Value, Vec<usize>) {
        let visit = self.visit;
        let mut items: Vec<&Item> = match &self.ids {
            Some(ids) => ids.iter().filter_map(|id| visit.find(id)).collect(),
            None => visit.world.items_of(visit.project, visit.module).collect(),
        };
        items.retain(|item| {
            item.is_visible_to(visit.user)
                && listed(item)
                && self.filters.iter().all(|filter| filter.admits(item))
        });
        // Ties keep the order that the items have here.
        if !visit.switches.stable_ties && !self.sorts.is_empty() {
            fastrand::Rng::with_seed(visit.tie_seed).shuffle(&mut items);
        }
        let rows = self.sorted_page(&items, page);
        let body = page.envelope(rows.iter().map(|item| render(item)).collect(), items.len());
        (body, rows.iter().map(|item| item.position).collect())
    }

    fn sorted_page(&self, items: &[&'a Item], page: Page) -> Vec<&'a Item> {
        let columns: Vec<Vec<SortKey>> = (self.sorts.iter())
            .map(|sort| items.iter().map(|item| SortKey::of(item, sort.field)).collect())
            .collect();
        let compare = |&a: &usize, &b: &usize| {
            for (sort, keys) in self.sorts.iter().zip(&columns) {
                match keys[a].cmp(&keys[b]) {
                    Ordering::Equal => {}
                    order if sort.descending => return order.reverse(),
                    order => return order,
                }
            }
            a.cmp(&b)
        };
        let mut order: Vec<usize> = (0..items.len()).collect();
        // Sorting a whole project for each of its pages would slow a benchmark.
        if page.end() < order.len() {
            order.select_nth_unstable_by(page.end(), compare);
            order.truncate(page.end());
        }
        if page.offset >= order.len() {
            return Vec::new();
        }
        order.select_nth_unstable_by(page.offset, compare);
        order[page.offset..].sort_unstable_by(compare);
        page.slice(&order).iter().map(|&row| items[row]).collect()
    }
}

/// A copy of the item's fields, or of the chosen ones.
pub(super) fn select(item: &Item, chosen: Option<&[&str]>) -> Object {
    let Some(chosen) = chosen else { return item.fields.clone() };
    let fields = chosen.iter().filter_map(|name| item.fields.get_key_value(*name));
    fields.map(|(name, value)| (name.clone(), value.clone())).collect()
}

/// Whether `name` is one of the words in `names`.
pub(super) fn is_among(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|known| known == name)
}

pub(super) fn require_among(names: &str, kind: &str, name: &str) -> Result<(), Refusal> {
    if is_among(names, name) { Ok(()) } else { Err(Refusal::unsupported(kind, name)) }
}

/// The `x` of a `filter[x]` parameter.
pub(super) fn filter_name(parameter: &str) -> Option<&str> {
    parameter.strip_prefix("filter[")?.strip_suffix(']')
}
