//! The way of listing a module whose items come in one list.
//!
//! Every pass pages newest first. A poll stops once it is past the last change it knows of and
//! ACC's total equals the number of grants; otherwise it goes on and becomes a full check.

use jiff::Timestamp;
use omnisearch_aps::Error;
use omnisearch_core::ProjectId;
use omnisearch_store::{DetailsDue, ListingState, Tx};
use roaring::RoaringBitmap;

use super::{Goal, Pass, Way};
use crate::context::Context;
use crate::fault::Result;
use crate::ingest::{Ingest, Stored};
use crate::jobs::lookup;
use crate::modules::{Listed, Module};

/// The first page of a poll. Its rows also show comments that did not move `updatedAt`.
const POLL_ROWS: u64 = 50;
/// How often a list is read again while rows are missing because it shifts between requests.
const MOST_REPEATS: usize = 6;
const MOST_PAGES: usize = 50_000;

pub(super) struct Flat {
    pub module: &'static Module,
    /// The id by which the module knows the project.
    pub container: ProjectId,
    pub largest_page: u64,
    pub offset_in_query: bool,
    pub offset_counts_pages: bool,
}

/// How one walk down the list ended.
#[derive(Clone, Copy, Default)]
pub(super) struct Walk {
    reached_end: bool,
    /// The total moved, or a row came twice.
    pub shifted: bool,
    /// The total fell, so a row that we have confirmed may be gone.
    shrank: bool,
}

impl Flat {
    pub(super) fn new(module: &'static Module, container: ProjectId, context: &Context) -> Self {
        let largest_page = module.page_size.min(context.settings.page_size);
        Self { module, container, largest_page, offset_in_query: false, offset_counts_pages: false }
    }
}

impl Way for Flat {
    fn is_polled(pass: &Pass<'_, Self>) -> bool {
        pass.way.module.is_polled() && !pass.cursor.is_unsorted
    }

    async fn list(pass: &mut Pass<'_, Self>, goal: Goal) -> Result<bool> {
        if pass.requested {
            pass.cursor.wording = 0;
        }
        pass.list(goal).await
    }

    async fn confirm_refusal(pass: &mut Pass<'_, Self>) -> Result<bool> {
        pass.confirm_refusal().await
    }

    async fn follow_up(pass: &Pass<'_, Self>, tx: &mut Tx, complete: bool) -> Result<()> {
        let (person, scope) = (pass.listing.person, &pass.listing.scope);
        let has_recovered = pass.listing.failures > 0;
        let retry = if pass.requested || has_recovered {
            pass.held.clone()
        } else {
            &pass.held - &pass.known
        };
        if !retry.is_empty() {
            if pass.way.module.is_exported {
                pass.context.refused_exports.lock().remove(&(person, scope.project));
            }
            tx.retry_details(scope, &retry).await?;
            lookup::offer_token(tx, scope.project, person).await?;
        }
        if complete || !retry.is_empty() {
            pass.refetch_doubtful(tx).await?;
        }
        Ok(())
    }
}

impl Pass<'_, Flat> {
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

    pub(super) async fn walk(&mut self, goal: Goal) -> Result<Walk> {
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

            let rows: Vec<_> = page.rows.iter().map(self.way.module.read).collect();
            if offset == 0 && self.way.module.may_be_unsorted() {
                let is_sorted = rows.iter().rev().filter_map(|row| row.updated_at).is_sorted();
                self.cursor.is_unsorted = !is_sorted && !walk.reached_end;
            }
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

    /// Commits rows, their grants and our place in the list together.
    pub(super) async fn store(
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
        let stored = Ingest::new(&context, &self.project, self.way.module)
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
        self.update_grants(&mut tx, &listed, revoked).await?;
        self.announce_changes(&mut tx, &stored).await?;
        tx.commit().await?;
        Ok(stored)
    }

    /// Has the other members ask with their own tokens, which alone can grant them anything.
    async fn announce_changes(&self, tx: &mut Tx, stored: &[Stored]) -> Result<()> {
        // A first list is full of items that are new only to us.
        if self.listing.succeeded_at.is_none() || !self.way.module.is_polled() {
            return Ok(());
        }
        // Copies can differ by reader. If that counted, members would set each other off for ever.
        let is_news = |row: &&Stored| {
            row.changed
                && (row.updated_at > self.cursor.watermark || !self.known.contains(row.key.0))
        };
        let changed = RoaringBitmap::from_iter(stored.iter().filter(is_news).map(|row| row.key.0));
        if !changed.is_empty() {
            let (finder, now) =
                ((self.listing.person, self.progress.started), self.context.clock.now());
            tx.announce_changes(&self.listing.scope, &changed, finder, now).await?;
        }
        Ok(())
    }
}
