//! A list with no sort, id filter or get-one. Rows come in the order they were added.

use serde_json::Value;

use super::paging::{Page, PageRule};
use super::visit::project_with;
use crate::http::{Refusal, Request};
use crate::state::State;
use crate::switches::Switches;
use crate::time::{self, Micros};
use crate::world::{Item, Module, Project, World};

pub(super) struct PlainList<'a> {
    pub project: &'a Project,
    pub switches: Switches,
    world: &'a World,
    request: &'a Request,
    module: Module,
}

impl<'a> PlainList<'a> {
    pub(super) fn open(
        state: &'a State,
        request: &'a Request,
        module: Module,
    ) -> Result<Self, Refusal> {
        let (world, switches) = (&state.world, state.switches);
        let project = project_with(module, world, request, switches)?;
        Ok(Self { project, switches, world, request, module })
    }

    pub(super) fn timestamp(&self, parameter: &str) -> Result<Option<Micros>, Refusal> {
        let invalid = || Refusal::bad_request(format!("{parameter} must be a timestamp"));
        let text = self.request.query.get(parameter);
        text.map(|text| time::parse_timestamp(text).ok_or_else(invalid)).transpose()
    }

    /// The page asked for, its envelope, and the positions of its items.
    pub(super) fn page(
        &self,
        rule: PageRule,
        listed: impl Fn(&Item) -> bool,
    ) -> Result<(Page, Value, Vec<usize>), Refusal> {
        let page = rule.page_in(&self.request.query, self.switches)?;
        let user = self.request.grant.user;
        let items: Vec<&Item> = (self.world.items_of(self.project, self.module))
            .filter(|item| user.is_none_or(|user| item.is_visible_to(user)) && listed(item))
            .collect();
        let rows = page.slice(&items).iter();
        let (rows, shown) =
            rows.map(|item| (Value::from(item.fields.clone()), item.position)).unzip();
        Ok((page, page.envelope(rows, items.len()), shown))
    }
}
