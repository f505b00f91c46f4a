//! One person lists one module of one project. What their token lists, they are granted.
//!
//! A [`Pass`] has one of two [`Way`]s. `flat` goes through a list of items by `paging`: `absence`
//! confirms that a missing one is gone, and `role` asks whether the person is a project admin. `tree` finds their top
//! folders in Files, and `rights` asks about each folder in their `reach`.
//!
//! For both, `cursor` is what one pass leaves for the next, and `outcome` stores how it ended.

mod absence;
pub(crate) mod cursor;
mod flat;
mod outcome;
mod paging;
mod reach;
mod rights;
mod role;
mod tree;

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_store::{FILES_MODULE, FoundListing, Listing, ListingState, Project, Tx};
use roaring::RoaringBitmap;

use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::modules::Module;
use crate::settings::ago;
use cursor::{Cursor, Progress};
use flat::Flat;
use tree::Tree;

struct Pass<'a, W> {
    way: W,
    caller: &'a mut Caller,
    context: Arc<Context>,
    project: Project,
    listing: Listing,
    cursor: Cursor,
    progress: Progress,
    /// It goes on from where a restart cut another off.
    is_resumed: bool,
    /// The person asked for this pass, by signing in or through the API.
    requested: bool,
    active: bool,
    errand: Errand,
    /// Their live grants when the pass began.
    known: RoaringBitmap,
    /// Their grants now.
    held: RoaringBitmap,
    /// What this pass has confirmed.
    seen: RoaringBitmap,
}

/// How a person's token tells what they may see.
trait Way: Sized {
    /// Whether it is asked for changes each interval, and not only at each access check.
    fn is_polled(pass: &Pass<'_, Self>) -> bool;

    /// Gives whether all of their access was checked.
    async fn list(pass: &mut Pass<'_, Self>, goal: Goal) -> Result<bool>;

    /// Whether ACC also refuses a direct question about something that the person held.
    async fn confirm_refusal(pass: &mut Pass<'_, Self>) -> Result<bool>;

    /// Queues the work that a pass has made possible, in the transaction that ends it well.
    async fn follow_up(pass: &Pass<'_, Self>, tx: &mut Tx, complete: bool) -> Result<()>;
}

/// What the scheduler wants of a pass.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Errand {
    Poll,
    Check,
    WhateverIsDue,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Changes,
    Everything,
    /// Rows that an earlier walk of this pass skipped.
    Stragglers,
}

pub(crate) async fn run(caller: &mut Caller, found: FoundListing, errand: Errand) -> Result<()> {
    let (store, scope) = (caller.context.store.clone(), found.listing.scope.clone());
    let project = store.project(scope.project).await?;
    if scope.module == FILES_MODULE {
        return Pass::begin(Tree, caller, project, found, errand).await?.run().await;
    }
    let Some(module) = Module::of_project(&project, &scope.module) else {
        let pass = Pass::begin((), caller, project, found, errand).await?;
        return pass.unavailable("BIM 360 projects do not offer this API").await;
    };
    let way = Flat::new(module, store.container(&project, module.name).await?, &caller.context);
    Pass::begin(way, caller, project, found, errand).await?.run().await
}

impl<'a, W> Pass<'a, W> {
    async fn begin(
        way: W,
        caller: &'a mut Caller,
        project: Project,
        FoundListing { listing, pass, active_at, .. }: FoundListing,
        errand: Errand,
    ) -> Result<Self> {
        let context = caller.context.clone();
        let now = context.clock.now();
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
        Ok(Self {
            requested: pass > listing.served,
            active: active_at >= context.settings.active_since(now),
            is_resumed: resumed.is_some(),
            progress: resumed.unwrap_or_else(|| Progress::new(pass, now)),
            way,
            caller,
            context,
            project,
            listing,
            cursor,
            errand,
            known,
            held,
            seen,
        })
    }

    /// Confirms `listed` as of the start of this pass.
    async fn update_grants(
        &mut self,
        tx: &mut Tx,
        listed: &RoaringBitmap,
        revoked: &RoaringBitmap,
    ) -> Result<()> {
        let Listing { person, scope, .. } = &self.listing;
        let confirmed = (listed, self.progress.started);
        tx.update_grants(*person, scope, confirmed, revoked, self.context.live_since()).await?;
        self.held = (&self.held | listed) - revoked;
        self.seen |= listed;
        Ok(())
    }
}

impl<W: Way> Pass<'_, W> {
    async fn run(mut self) -> Result<()> {
        let settings = &self.context.settings;
        // A check is made at whichever poll is nearest to the time that it falls due.
        let check_due =
            ago(self.context.clock.now(), settings.check_period()) + settings.poll_period() / 2;
        let poll_will_do = match self.errand {
            Errand::Poll => true,
            Errand::Check => false,
            Errand::WhateverIsDue => self.active && self.listing.checked_at > check_due,
        };
        let is_poll = poll_will_do
            && !self.requested
            && !self.is_resumed
            && self.listing.state == ListingState::Ok
            && W::is_polled(&self);
        match W::list(&mut self, if is_poll { Goal::Changes } else { Goal::Everything }).await {
            Ok(complete) => self.succeed(complete).await,
            Err(Fault::Autodesk(error)) => self.refused_or_failed(error).await,
            Err(fault) => Err(fault),
        }
    }
}
