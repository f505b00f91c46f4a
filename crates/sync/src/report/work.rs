//! What one person holds in one module of one project, and how much of that is still being fetched.

use std::collections::HashMap;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::Api;
use omnisearch_store::{FILES_MODULE, Listing, ListingState, Project};

use super::outlook::Outlook;
use crate::context::Context;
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

impl Work {
    pub(super) async fn of(
        context: &Context,
        outlook: &Outlook<'_>,
        project: &Project,
        listing: &Listing,
    ) -> Result<Self> {
        match listing.scope.module == FILES_MODULE {
            true => Self::on_tree(context, outlook, listing).await,
            false => Self::on_list(context, outlook, project, listing).await,
        }
    }

    async fn on_list(
        context: &Context,
        outlook: &Outlook<'_>,
        project: &Project,
        Listing { person, scope, cursor, .. }: &Listing,
    ) -> Result<Self> {
        let store = &context.store;
        let held = store.grants(*person, scope, Timestamp::UNIX_EPOCH).await?;
        let live = store.grants(*person, scope, context.live_since()).await?;
        let mut backlog = store.backlog(scope).await?;
        backlog.waiting |= store.awaiting_attachments().await?;
        let (waiting, failed) =
            (backlog.waiting.intersection_len(&live), backlog.failed.intersection_len(&live));
        let failure =
            format!("The comments or attachments of {failed} items could not be fetched yet");
        Ok(Self {
            items: live.len(),
            expired: held.len().saturating_sub(live.len()),
            incomplete: waiting + failed,
            is_under_way: waiting > 0,
            failure: (failed > 0).then_some(failure),
            time_left: outlook.time_left(project, scope, waiting, unlisted_rows(cursor)),
        })
    }

    /// Only what lies in the person's own folders is counted, and text only where they may download.
    async fn on_tree(context: &Context, outlook: &Outlook<'_>, listing: &Listing) -> Result<Self> {
        let (store, Listing { person, scope, .. }) = (&context.store, listing);
        // Work flows from rights to folders and back, so one edition is read first and the other last.
        let (reached, _) = store.tree_editions(*person, scope.project).await?;
        let held = store.grants(*person, scope, Timestamp::UNIX_EPOCH).await?;
        let live = store.grants(*person, scope, context.live_since()).await?;
        let audiences = store.audiences(scope.project).await?;
        let audiences = audiences.iter().filter(|audience| held.contains(audience.key.0));
        let by_guard: HashMap<_, _> = audiences.map(|it| (it.guard.as_str(), it)).collect();
        let tallies = store.guard_tallies(scope.project).await?;
        let (_, edition) = store.tree_editions(*person, scope.project).await?;

        let mut work = Self::default();
        let [mut unlisted, mut failed_listings, mut unread, mut unread_bytes, mut failed_reads] =
            [0; 5];
        for tally in tallies {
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
        let is_paused = unread > 0 && !context.has_room();
        let awaits_rights = reached < edition && listing.state == ListingState::Ok;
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
        Ok(work)
    }
}
