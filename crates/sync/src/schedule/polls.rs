//! Which of the lists that are due matter most.
//!
//! A small team's budget covers every list each interval, and then none of this shows. A company's
//! does not, so each poll is offered to the gate with the best reason that it has.

use std::collections::HashMap;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::Api;
use omnisearch_core::PersonId;
use omnisearch_store::{FoundListing, ListingState, Scope};

use super::watchers::Watchers;
use crate::auth::keyring::Sender;
use crate::context::Context;
use crate::fault::Result;
use crate::gate::queue::{Claim, Priority};
use crate::jobs::listing::Errand;
use crate::modules::Module;
use crate::settings::{Settings, ago};

/// A project is quiet when nothing in it has changed for this long.
const QUIET_AFTER: Duration = Duration::from_secs(3600);

pub(super) struct Poll {
    pub claim: Claim,
    pub found: FoundListing,
    pub errand: Errand,
}

/// The budget that a listing draws on, if all it needs is the routine look at a polled list.
pub(super) fn api_of(found: &FoundListing) -> Option<Api> {
    let listing = &found.listing;
    let is_routine = listing.state == ListingState::Ok
        && listing.served >= found.pass
        && listing.retry_at == Timestamp::UNIX_EPOCH;
    Module::polled_api(&listing.scope.module).filter(|_| is_routine)
}

/// `due` are listings that have an [`api_of`]. Watchers who are not active join them here.
pub(super) async fn rank(
    context: &Context,
    watchers: &mut Watchers,
    mut due: Vec<FoundListing>,
    now: Timestamp,
) -> Result<Vec<Poll>> {
    let times = Times { settings: &context.settings, now };
    let mut watched = HashMap::<Scope, Vec<PersonId>>::new();
    for found in due.iter().filter(|found| times.has_fallen_behind(found)) {
        let scope = &found.listing.scope;
        if !watched.contains_key(scope) {
            watched.insert(scope.clone(), watchers.of(context, scope, now).await?);
        }
    }
    let place_of = |found: &FoundListing| {
        watched.get(&found.listing.scope)?.iter().position(|it| *it == found.listing.person)
    };
    let people = Vec::from_iter(watched.values().flatten().copied());
    let poll_due = ago(now, context.settings.poll_period());
    let idle =
        context.store.idle_listings_of(&people, context.settings.active_since(now), poll_due);
    for found in idle.await? {
        let is_due_anyway = || {
            let same = |it: &FoundListing| {
                it.listing.person == found.listing.person && it.listing.scope == found.listing.scope
            };
            due.iter().any(same)
        };
        if place_of(&found).is_some() && !is_due_anyway() {
            due.push(found);
        }
    }

    // Of several searchers, the one who searched last is the likeliest to be still at it.
    due.sort_by_key(|found| std::cmp::Reverse(found.searched_at));
    let poll = |(found, place): (FoundListing, u64)| {
        let (priority, since) = times.reason(&found, place_of(&found));
        let claim = Claim {
            api: api_of(&found)?,
            spender: context.keyring.spender(Sender::Person(found.listing.person)),
            stand_in: None,
            priority,
            since: since.min(now),
            order: (0, place),
        };
        Some(Poll { claim, errand: times.errand(&found), found })
    };
    Ok(due.into_iter().zip(0..).filter_map(poll).collect())
}

struct Times<'a> {
    settings: &'a Settings,
    now: Timestamp,
}

impl Times<'_> {
    fn is_active(&self, found: &FoundListing) -> bool {
        found.active_at >= self.settings.active_since(self.now)
    }

    fn is_older(&self, time: Timestamp, age: Duration) -> bool {
        time <= ago(self.now, age)
    }

    /// From when its check is due. An active person's comes a little early, so as to end in time.
    fn check_due_at(&self, found: &FoundListing) -> Timestamp {
        let period = match self.is_active(found) {
            true => self.settings.early_check_period(),
            false if found.is_service_account => self.settings.check_period(),
            false => self.settings.idle_check_period(),
        };
        found.listing.checked_at + period
    }

    /// Someone who is back from being idle has not waited for the budget, and is about to be checked.
    fn has_fallen_behind(&self, found: &FoundListing) -> bool {
        self.is_active(found)
            && self.is_older(found.listing.attempted_at, self.settings.quiet_watch_period())
            && self.check_due_at(found) > self.now
    }

    fn errand(&self, found: &FoundListing) -> Errand {
        // Turns are that rare, so this one had better spare the check that is coming.
        let is_rare_turn = self.is_active(found)
            && self.is_older(found.listing.attempted_at, self.settings.check_period() * 2 / 3);
        match is_rare_turn || self.check_due_at(found) <= self.now {
            true => Errand::Check,
            false => Errand::Poll,
        }
    }

    /// The best reason for reading a list now, and since when that has held. `place` is its person's
    /// among the project's watchers.
    fn reason(&self, found: &FoundListing, place: Option<usize>) -> (Priority, Timestamp) {
        let (settings, attempted_at) = (self.settings, found.listing.attempted_at);
        let is_active = self.is_active(found);
        let is_searching = found.searched_at > attempted_at
            && found.searched_at >= settings.searching_since(self.now);
        let check_due_at = self.check_due_at(found);
        let poll_due_at = attempted_at + settings.poll_period();
        let watch_due_at = attempted_at + settings.quiet_watch_period();
        let is_quiet = self.is_older(found.edit_at, QUIET_AFTER);
        if is_searching {
            (Priority::Awaited, self.now)
        } else if is_active && check_due_at <= self.now {
            (Priority::Access, check_due_at)
        } else if is_active && found.news_at > attempted_at {
            (Priority::News, found.news_at)
        } else if place == Some(0) && watch_due_at <= self.now {
            (Priority::Change, watch_due_at)
        } else if place.is_some() && (!is_quiet || watch_due_at <= self.now) {
            (Priority::Promising, poll_due_at)
        } else if is_active && found.edit_at > attempted_at {
            // An edit, such as a new assignee, is the usual way to lose an item.
            (Priority::Promising, found.edit_at)
        } else if is_active || place.is_some() {
            (Priority::OwnList, poll_due_at)
        } else {
            (Priority::IdleCheck, check_due_at)
        }
    }
}
