//! Asks for one page of a list, and adapts to whichever of the undocumented ways ACC takes the question.

use jiff::Timestamp;
use omnisearch_aps::wire::Page;
use omnisearch_aps::{Error, Request, Window};

use super::flat::Flat;
use super::{Errand, Pass};
use crate::fault::{Fault, Result};
use crate::gate::queue::Priority;

impl Pass<'_, Flat> {
    pub(super) async fn page(&mut self, offset: u64, limit: u64) -> Result<(Page, Timestamp)> {
        self.caller.priority = self.priority();
        let module = self.way.module;
        loop {
            let limit = limit.min(self.way.largest_page);
            let (asked, surplus) = if self.way.offset_counts_pages {
                (offset / limit, offset % limit)
            } else {
                (offset, 0)
            };
            let mut request = self.list_request(Window { offset: asked, limit });
            if self.way.offset_in_query {
                request = request.at_offset(asked);
            }
            let ends_early = |page: &Page| page.rows.is_empty() && page.total > Some(offset);
            match self.fetch(request).await {
                Ok((page, _))
                    if offset > 0
                        && ends_early(&page)
                        && module.may_count_pages
                        && !self.way.offset_counts_pages =>
                {
                    self.way.offset_counts_pages = true;
                }
                Ok((page, _)) if asked > 0 && page.offset == Some(0) => {
                    if std::mem::replace(&mut self.way.offset_in_query, true) {
                        return Err(Error::Unreadable("it ignores the offset").into());
                    }
                }
                Ok((mut page, sent_at)) => {
                    page.rows.drain(..page.rows.len().min(surplus as usize));
                    return Ok((page, sent_at));
                }
                Err(Fault::Autodesk(Error::TooLarge)) if limit > 1 => {
                    self.way.largest_page = limit.div_ceil(4);
                }
                Err(Fault::Autodesk(error @ Error::Rejected(_))) => {
                    self.cursor.wording =
                        (self.cursor.wording + 1) % (module.other_lists.len() + 1);
                    if self.cursor.wording == 0 {
                        return Err(error.into());
                    }
                }
                Err(fault) => return Err(fault),
            }
        }
    }

    /// A poll comes with the turn for its first page. If it needs more, access has probably changed.
    fn priority(&self) -> Priority {
        match (self.requested, self.active) {
            _ if self.caller.priority == Priority::Awaited => Priority::Awaited,
            (_, true) if !self.way.module.goes_first => Priority::ActiveCheck,
            (true, _) if self.listing.succeeded_at.is_none() => Priority::FirstList,
            (true, _) | (false, true) => Priority::Access,
            // Its person may come back at any moment, and cannot be served until this pass ends.
            (false, false) if self.errand != Errand::WhateverIsDue => Priority::Change,
            (false, false) => Priority::IdleCheck,
        }
    }

    pub(super) fn list_request(&self, window: Window) -> Request {
        self.way.module.list_in_wording(self.cursor.wording)(&self.way.container, window)
    }

    /// Also gives a time no later than the one at which ACC answered.
    pub(super) async fn fetch(&mut self, request: Request) -> Result<(Page, Timestamp)> {
        let request = request.in_region(self.project.org.region.as_deref());
        let page = self.caller.send(self.listing.person, &request, Page::from_reply).await?;
        Ok((page, self.caller.last_sent_at))
    }
}
