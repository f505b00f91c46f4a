//! What one person holds in one module of one project, and how much of that is still being fetched.

use std::collections::HashMap;
use std::sync::LazyLock;
use std::time::Duration;

use omnisearch_aps::Api;
use omnisearch_core::{PersonId, ProjectKey};
use omnisearch_store::{FILES_MODULE, Holding, Listing, ListingState, Project, Scope};

use super::outlook::Outlook;
use super::queues::Queues;
use crate::engine::Engine;
use crate::fault::Result;
use crate::jobs::listing::cursor::unlisted_rows;

#[derive(Default)]
pub(super) struct Work {
    pub items: u64,
    /// Items that are hidden because their grants have expired.
    pub expired: u64,
    /// Items that lack their details or their text.
    pub incomplete: u64,
    /// There is work that has not failed.
    pub is_under_way: bool,
    pub failure: Option<String>,
    pub time_left: Option<Duration>,
}

/// What the work of any number of listings is counted from.
pub(super) struct Sources {
    editions_reached: HashMap<(PersonId, ProjectKey), i64>,
    holdings: HashMap<(PersonId, Scope), Holding>,
    outlook: Outlook,
}

impl Sources {
    /// For one person, or with None for everyone, in a fixed number of statements.
    pub(super) async fn read(
        engine: &Engine,
        person: Option<PersonId>,
        projects: Vec<ProjectKey>,
    ) -> Result<Self> {
        let context = &engine.0;
        // Work flows from rights to folders and back, so one edition is read first and the other last.
        let editions_reached = context.store.editions_reached(person).await?;
        let holdings = context.store.holdings(person, context.live_since()).await?;
        let queues = engine.1.queues.join(projects, |all| Queues::read(context, all)).await?;
        Ok(Self { editions_reached, holdings, outlook: Outlook::new(context, queues) })
    }

    pub(super) fn holding(&self, listing: &Listing) -> &Holding {
        static NOTHING: LazyLock<Holding> = LazyLock::new(Holding::default);
        self.holdings.get(&(listing.person, listing.scope.clone())).unwrap_or(&NOTHING)
    }
}

impl Work {
    pub(super) fn of(sources: &Sources, project: &Project, listing: &Listing) -> Self {
        match listing.scope.module == FILES_MODULE {
            true => Self::on_tree(sources, listing),
            false => Self::on_list(sources, project, listing),
        }
    }

    fn on_list(sources: &Sources, project: &Project, listing: &Listing) -> Self {
        let (outlook, Listing { scope, cursor, .. }) = (&sources.outlook, listing);
        let Holding { live, expired, .. } = sources.holding(listing);
        let mut waiting = live & &outlook.queues.attachments;
        let mut failed = 0;
        if let Some(backlog) = outlook.queues.backlogs.get(scope) {
            waiting |= live & &backlog.waiting;
            failed = backlog.failed.intersection_len(live);
        }
        let waiting = waiting.len();
        let failure =
            format!("The comments or attachments of {failed} items could not be fetched yet");
        Self {
            items: live.len(),
            expired: expired.difference_len(live),
            incomplete: waiting + failed,
            is_under_way: waiting > 0,
            failure: (failed > 0).then_some(failure),
            time_left: outlook.time_left(project, scope, waiting, unlisted_rows(cursor)),
        }
    }

    /// Only what lies in the person's own folders is counted, and text only where they may download.
    fn on_tree(sources: &Sources, listing: &Listing) -> Self {
        let (outlook, project) = (&sources.outlook, listing.scope.project);
        let Some(tree) = outlook.queues.trees.get(&project) else { return Self::default() };
        let reached = sources.editions_reached.get(&(listing.person, project)).map_or(0, |it| *it);
        let Holding { live, expired, .. } = sources.holding(listing);
        let held = live | expired;
        let audiences = tree.audiences.iter().filter(|audience| held.contains(audience.key.0));
        let by_guard: HashMap<_, _> = audiences.map(|it| (it.guard.as_str(), it)).collect();

        let mut work = Self::default();
        let [mut unlisted, mut failed_listings, mut unread, mut unread_bytes, mut failed_reads] =
            [0; 5];
        for tally in &tree.guards {
            let Some(audience) = by_guard.get(tally.guard.as_str()) else { continue };
            if !live.contains(audience.key.0) {
                work.expired += tally.files as u64;
                continue;
            }
            work.items += tally.files as u64;
            work.is_under_way |= tally.unsettled > 0;
            unlisted += tally.unlisted as u64;
            failed_listings += tally.failed_listings as u64;
            if audience.has_text {
                unread += tally.unread as u64;
                unread_bytes += tally.unread_bytes as u64;
                failed_reads += tally.failed_reads as u64;
            }
        }
        let is_paused = unread > 0 && !outlook.queues.has_room;
        let awaits_rights = reached < tree.edition && listing.state == ListingState::Ok;
        work.is_under_way |= awaits_rights || unlisted > 0 || unread > 0 && !is_paused;
        work.incomplete = unread + failed_reads;
        work.failure = if is_paused {
            Some(format!(
                "The text of {unread} files is not being read, because the server's disk is nearly full"
            ))
        } else if failed_listings > 0 {
            Some(format!("{failed_listings} folders could not be listed yet"))
        } else {
            (failed_reads > 0).then(|| format!("{failed_reads} files could not be downloaded yet"))
        };
        let listing_time = outlook.time_for(Api::FolderContents, unlisted);
        let reading_time = outlook.time_to_read(unread, unread_bytes);
        work.time_left = Some(listing_time + reading_time).filter(|time| !time.is_zero());
        work
    }
}
