//! Offset paging and its envelope.

use serde_json::{Value, json};

use crate::http::{Params, Refusal, Request};
use crate::switches::Switches;

/// A list's page sizes.
#[derive(Clone, Copy)]
pub(super) struct PageRule {
    default: usize,
    max: usize,
    always_clamps: bool,
}

impl PageRule {
    /// A documented maximum. Whether more is refused or clamped is up to a switch.
    pub(super) const fn documented(default: usize, max: usize) -> Self {
        Self { default, max, always_clamps: false }
    }

    /// A maximum that is known to clamp, or that no client could know.
    pub(super) const fn clamping(default: usize, max: usize) -> Self {
        Self { default, max, always_clamps: true }
    }

    pub(super) fn page(
        self,
        limit: Option<usize>,
        offset: Option<usize>,
        switches: Switches,
    ) -> Result<Page, Refusal> {
        let limit = limit.unwrap_or(self.default);
        if limit == 0 || limit > self.max && !self.always_clamps && !switches.clamp_oversized_limit
        {
            return Err(Refusal::bad_request(format!("limit must be from 1 to {}", self.max)));
        }
        Ok(Page { limit: limit.min(self.max), offset: offset.unwrap_or(0) })
    }

    pub(super) fn page_in(self, query: &Params, switches: Switches) -> Result<Page, Refusal> {
        self.page(query.number("limit")?, query.number("offset")?, switches)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Page {
    pub limit: usize,
    pub offset: usize,
}

impl Page {
    pub(super) fn end(self) -> usize {
        self.offset.saturating_add(self.limit)
    }

    pub(super) fn slice<T>(self, rows: &[T]) -> &[T] {
        &rows[self.offset.min(rows.len())..self.end().min(rows.len())]
    }

    pub(super) fn envelope(self, results: Vec<Value>, total: usize) -> Value {
        let pagination = json!({"limit": self.limit, "offset": self.offset, "totalResults": total});
        let mut body = json!({"pagination": pagination});
        body["results"] = results.into();
        body
    }

    /// The envelope for this page of `rows`.
    pub(super) fn of<'a>(self, rows: impl IntoIterator<Item = &'a Value>) -> Value {
        let rows: Vec<_> = rows.into_iter().collect();
        self.envelope(self.slice(&rows).iter().copied().cloned().collect(), rows.len())
    }

    /// Adds `previousUrl` and `nextUrl` to an envelope.
    pub(super) fn linked(self, mut body: Value, request: &Request) -> Value {
        let pagination = &mut body["pagination"];
        let more = pagination["totalResults"].as_u64() > Some(self.end() as u64);
        let previous = self.offset.saturating_sub(self.limit);
        pagination["previousUrl"] =
            (self.offset > 0).then(|| request.url_with("offset", previous)).into();
        pagination["nextUrl"] = more.then(|| request.url_with("offset", self.end())).into();
        body
    }
}
