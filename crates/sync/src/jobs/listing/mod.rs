//! One person lists one module of one project. What their token lists, they are granted.
//!
//! Every pass pages newest first. A poll stops once it is past the last change it knows of and
//! ACC's total equals the number of grants; otherwise it goes on and becomes a full check.
//!
//! `cursor` is what one pass leaves for the next. `absence` confirms that a missing item is gone,
//! `role` asks whether the person is a project admin, and `outcome` stores how the pass ended.

mod absence;
pub(crate) mod cursor;
mod outcome;
mod role;

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::wire::Page;
use omnisearch_aps::{Error, Request, Window};
use omnisearch_store::{DetailsDue, FoundListing, Listing, ListingState, Origin, Project};
use roaring::RoaringBitmap;

use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::ingest::{Ingest, Stored};
use crate::modules::{Listed, Module};
use crate::settings::ago;
use cursor::{Cursor, Progress};

/// The first page of a poll. Its rows also show comments that did not move `updatedAt`.
const POLL_ROWS: u64 = 50;
/// How often a list is read again while rows are missing because it shifts between requests.
const MOST_REPEATS: usize = 6;
const MOST_PAGES: usize = 50_000;

struct Pass<'a> {
    caller: &'a mut Caller,
    context: Arc<Context>,
    module: &'static Module,
    project: Project,
    listing: Listing,
    cursor: Cursor,
    progress: Progress,
    /// The person asked for this pass, by signing in or through the API.
    requested: bool,
    active: bool,
    /// Their live grants when the pass began.
    known: RoaringBitmap,
    /// Their grants now.
    held: RoaringBitmap,
    /// What this pass has confirmed.
    seen: RoaringBitmap,
    largest_page: u64,
    offset_in_query: bool,
}

/// How one walk down the list ended.
#[derive(Clone, Copy, Default)]
struct Walk {
    reached_end: bool,
    /// The total moved, or a row came twice.
    shifted: bool,
    /// The total fell, so a row that we have confirmed may be gone.
    shrank: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Changes,
    Everything,
    /// Rows that an earlier walk of this pass skipped.
    Stragglers,
}

pub(crate) async fn run(caller: &mut Caller, found: FoundListing, active: bool) -> Result<()> {
    let context = caller.context.clone();
    let FoundListing { listing, pass, .. } = found;
    let now = context.clock.now();
    let Some(module) = Module::named(&listing.scope.module) else { return Ok(()) };
    let mut cursor: Cursor = serde_json::from_str(&listing.cursor).unwrap_or_default();
    let recent = ago(now, context.settings.check_period());
    let resumed = cursor.progress.take().filter(|old| old.pass == pass && old.started > recent);
    let grants = |since| context.store.grants(listing.person, &listing.scope, since);
    let held = grants(Timestamp::UNIX_EPOCH).await?;
    let known = grants(context.live_since()).await?;
    let seen = match &resumed {
        Some(progress) => grants(progress.started - Duration::from_micros(1)).await?,
        None => RoaringBitmap::new(),
    };
    let check_due = listing.checked_at <= recent + context.settings.poll_period() / 2;
    let requested = pass > listing.served;
    let is_poll = active
        && !requested
        && !check_due
        && resumed.is_none()
        && listing.state == ListingState::Ok
        && module.is_polled();

    let mut pass = Pass {
        project: context.store.project(listing.scope.project).await?,
        progress: resumed.unwrap_or_else(|| Progress::new(pass, now)),
        held,
        largest_page: module.page_size.min(context.settings.page_size),
        offset_in_query: false,
        caller,
        context,
        module,
        listing,
        cursor,
        requested,
        active,
        known,
        seen,
    };
    if pass.project.origin == Origin::Bim360 {
        return pass.unavailable("BIM 360 projects do not offer this API").await;
    }
    match pass.list(if is_poll { Goal::Changes } else { Goal::Everything }).await {
        Ok(complete) => pass.succeed(complete).await,
        Err(Fault::Autodesk(error)) => pass.refused_or_failed(error).await,
        Err(fault) => Err(fault),
    }
}

impl Pass<'_> {
    /// Gives whether the whole list was read.
    async fn list(&mut self, goal: Goal) -> Result<bool> {
        let mut walk = self.walk(goal).await?;
        if !walk.reached_end {
            self.follow_hints().await?;
            return Ok(false);
        }
        if walk.shrank {
            self.progress.offset = 0;
            self.seen.clear();
            walk = self.walk(Goal::Everything).await?;
        }
        self.confirm_absences().await?;
        for _ in 0..MOST_REPEATS {
            if self.unaccounted().is_none_or(|rows| rows <= 0) {
                break;
            }
            let before = self.held.len();
            self.progress.offset = 0;
            walk = self.walk(Goal::Stragglers).await?;
            if !walk.shifted && self.held.len() == before {
                break;
            }
        }
        if walk.reached_end && !walk.shifted {
            self.cursor.gap += self.unaccounted().unwrap_or(0);
        }
        Ok(true)
    }

    async fn walk(&mut self, goal: Goal) -> Result<Walk> {
        let mut walk = Walk::default();
        let mut walked = RoaringBitmap::new();
        let mut stepped_back = false;
        let mut previous = Vec::new();
        for _ in 0..MOST_PAGES {
            let offset = self.progress.offset;
            let limit = if goal == Goal::Changes && offset == 0 { POLL_ROWS } else { u64::MAX };
            let (page, sent_at) = self.page(offset, limit).await?;
            if !stepped_back
                && !page.rows.is_empty()
                && page.rows == previous
                && page.rows.len() > 1
            {
                return Err(Error::Unreadable("it repeats one page at every offset").into());
            }
            if !page.rows.is_empty() || self.context.settings.webhooks.is_some() {
                self.check_role().await?;
            }

            // Rows removed above our place pull unread ones past it.
            let totals = self.progress.total.zip(page.total).filter(|_| offset > 0);
            let removed = totals.map_or(0, |(before, now)| before.saturating_sub(now));
            walk.shifted |= totals.is_some_and(|(before, now)| before != now);
            walk.shrank |= removed > 0;
            self.progress.total = page.total;
            self.progress.offset = match removed {
                0 => offset + page.rows.len() as u64,
                _ => offset.saturating_sub(removed),
            };
            walk.reached_end = removed == 0 && page.is_last(offset);

            let rows = page.rows.iter().map(self.module.read).collect();
            let stored =
                self.store(rows, sent_at, &RoaringBitmap::new(), !walk.reached_end).await?;
            for row in &stored {
                walk.shifted |= !walked.insert(row.key.0) && !stepped_back;
            }
            let all_accounted_for = self.unaccounted() == Some(0);
            let done = match goal {
                Goal::Everything => false,
                Goal::Changes => all_accounted_for && self.cursor.is_passed_by(&stored),
                Goal::Stragglers => all_accounted_for,
            };
            if walk.reached_end || done {
                return Ok(walk);
            }
            stepped_back = removed > 0;
            previous = page.rows;
        }
        Err(Error::Unreadable("its list does not end").into())
    }

    /// How many more rows ACC counts than we can explain.
    fn unaccounted(&self) -> Option<i64> {
        let total = i64::try_from(self.progress.total?).ok()?;
        Some(total - self.held.len() as i64 - self.cursor.gap)
    }

    async fn page(&mut self, offset: u64, limit: u64) -> Result<(Page, Timestamp)> {
        self.caller.priority = match (self.requested, self.active) {
            (_, true) if !self.module.goes_first => Priority::ActiveCheck,
            (true, _) if self.listing.succeeded_at.is_none() => Priority::FirstList,
            (true, _) => Priority::Poll,
            (false, true) if offset == 0 => Priority::Poll,
            (false, true) => Priority::ActiveCheck,
            (false, false) => Priority::IdleCheck,
        };
        loop {
            let window = Window { offset, limit: limit.min(self.largest_page) };
            let mut request = (self.module.list)(&self.project.id, window);
            if self.offset_in_query {
                request = request.at_offset(offset);
            }
            match self.fetch(request).await {
                Ok((page, _)) if offset > 0 && page.offset == Some(0) => {
                    if std::mem::replace(&mut self.offset_in_query, true) {
                        return Err(Error::Unreadable("it ignores the offset").into());
                    }
                }
                Err(Fault::Autodesk(Error::TooLarge)) if window.limit > 1 => {
                    self.largest_page = window.limit.div_ceil(4);
                }
                other => return other,
            }
        }
    }

    /// Also gives a time no later than the one at which ACC answered.
    async fn fetch(&mut self, request: Request) -> Result<(Page, Timestamp)> {
        let request = request.in_region(self.project.org.region.as_deref());
        let page = self.caller.send(self.listing.person, &request, Page::from_reply).await?;
        Ok((page, self.caller.last_sent_at))
    }

    /// Commits rows, their grants and our place in the list together.
    async fn store(
        &mut self,
        rows: Vec<Listed>,
        sent_at: Timestamp,
        revoked: &RoaringBitmap,
        resumable: bool,
    ) -> Result<Vec<Stored>> {
        let context = self.context.clone();
        let mut tx = context.store.write().await?;
        let first_time = self.listing.succeeded_at.is_none();
        let due = if first_time { DetailsDue::Backlog } else { DetailsDue::Changed };
        let stored = Ingest::new(&context, &self.project, self.module)
            .rows(&mut tx, rows, (self.listing.person, sent_at), due)
            .await?;
        let listed: RoaringBitmap = stored.iter().map(|row| row.key.0).collect();
        let newest = stored.iter().filter_map(|row| row.updated_at).max();
        self.progress.newest = self.progress.newest.max(newest);

        if self.requested || first_time {
            self.listing.state = ListingState::Syncing;
        }
        let progress = resumable.then(|| self.progress.clone());
        self.save(&mut tx, progress).await?;
        let Listing { person, scope, .. } = &self.listing;
        let confirmed = (&listed, self.progress.started);
        tx.update_grants(*person, scope, confirmed, revoked, context.live_since()).await?;
        tx.commit().await?;

        self.held = (&self.held | &listed) - revoked;
        self.seen |= listed;
        Ok(stored)
    }
}
