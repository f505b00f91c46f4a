//! How sync stands for one person.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_core::PersonId;
use omnisearch_store::{ConnectionState, Listing, ListingState, Project};

use super::work::{Sources, Work};
use crate::engine::Engine;
use crate::fault::{Fault, Result};

#[derive(Clone, Debug, Default)]
pub struct Status {
    /// A pass that the person asked for is not yet stored in full, and has not failed.
    pub busy: bool,
    /// Something about the whole connection that they should know.
    pub notice: Option<String>,
    pub modules: Vec<ModuleStatus>,
}

#[derive(Clone, Debug)]
pub struct ModuleStatus {
    pub project: Project,
    pub module: String,
    pub state: ListingState,
    /// How many items the person can find.
    pub items: u64,
    /// How many of those still lack their latest comments, responses or attachment names, or in
    /// Files their text.
    pub awaiting_details: u64,
    /// At least this long, going by Autodesk's limits. None when nothing is left.
    pub time_left: Option<Duration>,
    pub last_success_at: Option<Timestamp>,
    pub error: Option<String>,
}

impl Engine {
    /// It takes a fixed number of statements, however many projects the person is in.
    pub async fn status(&self, person: PersonId) -> Result<Status> {
        let store = &self.0.store;
        // Read in the order in which work flows, so that none can slip from one stage to the
        // next unseen.
        let Some(connection) = store.connection(person).await? else {
            return Ok(Status::default());
        };
        let connected = connection.state == ConnectionState::Connected;
        let asked = connected && connection.completed < connection.requested;
        let listings = store.listings(person).await?;
        let memberships = store.memberships(person).await?.into_iter();
        let projects: HashMap<_, _> =
            memberships.map(|member| (member.project.key, member.project)).collect();

        let sources = Sources::read(self, Some(person), projects.keys().copied().collect()).await?;
        let mut busy = connection.discovered < connection.requested;
        let mut modules = Vec::new();
        for listing in listings {
            let Some(project) = projects.get(&listing.scope.project) else { continue };
            let unserved = asked && listing.served < connection.requested;
            let (status, working) = module_status(&sources, project, listing, unserved, connected);
            busy |= working;
            modules.push(status);
        }
        busy = asked
            && (busy || store.awaits_lookups(person).await? || store.awaits_links(person).await?);
        if asked && !busy {
            let mut tx = store.write().await?;
            tx.complete_pass(person, connection.requested).await?;
            tx.commit().await?;
        }
        let notice = match connection.state {
            ConnectionState::Connected => connection.notice,
            ConnectionState::Reconnect => Some(format!("{}.", Fault::SignedOut)),
            ConnectionState::None => None,
        };
        Ok(Status { busy, notice, modules })
    }

    /// Every synced module, as it stands for whoever sees the most of it.
    pub async fn overview(&self) -> Result<Vec<ModuleStatus>> {
        let store = &self.0.store;
        let projects: HashMap<_, _> =
            store.projects().await?.into_iter().map(|project| (project.key, project)).collect();
        let listings = store.all_listings().await?;
        let synced = listings.iter().map(|listing| listing.scope.project).collect();
        let sources = Sources::read(self, None, synced).await?;
        let mut widest = BTreeMap::new();
        for listing in listings {
            let items = sources.holding(&listing).live.len();
            let rank = (items, listing.state != ListingState::Unavailable, listing.succeeded_at);
            if widest.get(&listing.scope).is_none_or(|(best, _)| *best < rank) {
                widest.insert(listing.scope.clone(), (rank, listing));
            }
        }
        let mut modules = Vec::new();
        for (scope, (_, listing)) in widest {
            let Some(project) = projects.get(&scope.project) else { continue };
            modules.push(module_status(&sources, project, listing, false, true).0);
        }
        Ok(modules)
    }
}

/// Also gives whether there is work here that has not failed.
fn module_status(
    sources: &Sources,
    project: &Project,
    listing: Listing,
    unserved: bool,
    connected: bool,
) -> (ModuleStatus, bool) {
    let work = Work::of(sources, project, &listing);
    let (mut state, mut error) = match listing.state {
        ListingState::Unavailable => (listing.state, listing.error),
        _ if !connected => (ListingState::Failed, Some(Fault::SignedOut.to_string())),
        ListingState::Ok if unserved || work.is_under_way => (ListingState::Syncing, None),
        ListingState::Ok if work.failure.is_some() => (ListingState::Failed, work.failure),
        state => (state, listing.error),
    };
    if let expired @ 1.. = work.expired {
        let why = format!(
            "{expired} items are hidden: your access to them expired before ACC could confirm it"
        );
        error = Some(error.map_or(why.clone(), |error| format!("{why}. {error}")));
        if state == ListingState::Ok {
            state = ListingState::Failed;
        }
    }
    let status = ModuleStatus {
        project: project.clone(),
        time_left: work.time_left,
        module: listing.scope.module,
        state,
        items: work.items,
        awaiting_details: work.incomplete,
        last_success_at: listing.succeeded_at,
        error,
    };
    (status, unserved || work.is_under_way)
}
