//! Which jobs are due. All of it is read from the store, so a restart carries on.

use std::time::Duration;

use jiff::Timestamp;
use omnisearch_core::{PersonId, ProjectKey};
use omnisearch_store::{DetailsDue, DueListing, Scope};

use super::Caller;
use crate::engine::Context;
use crate::fault::Result;
use crate::{Fault, jobs};

const UPKEEP_PERIOD: Duration = Duration::from_secs(3600);

pub(super) enum Job {
    Discovery { person: PersonId, active: bool },
    Listing(Box<DueListing>),
    Details { scope: Scope, due: DetailsDue, hand: usize },
    Lookup { project: ProjectKey, name: String },
    Hooks(ProjectKey),
    Attachments,
    Upkeep,
}

/// No two jobs with one key run at once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum JobKey {
    Discovery(PersonId),
    Listing(PersonId, Scope),
    Details(Scope, u8, usize),
    Lookup(ProjectKey, String),
    Hooks(ProjectKey),
    Attachments,
    Upkeep,
}

#[derive(Default)]
pub(super) struct Planner {
    /// None until the first plan.
    next_upkeep: Option<Timestamp>,
}

impl Planner {
    pub(super) async fn due(&mut self, context: &Context) -> Result<Vec<(JobKey, Job)>> {
        let Context { store, settings, .. } = context;
        let now = context.clock.now();
        let mut due = Vec::new();
        if self.next_upkeep.is_none() {
            jobs::start_up::follow_settings(context).await?;
        }
        if self.next_upkeep.is_none_or(|next| next <= now) {
            let period =
                UPKEEP_PERIOD.min(settings.purge_after / 4).min(settings.detail_refresh / 4);
            self.next_upkeep = Some(now + period);
            due.push((JobKey::Upkeep, Job::Upkeep));
        }
        let deadlines = settings.due(now);
        for (person, active) in store.due_discoveries(&deadlines).await? {
            due.push((JobKey::Discovery(person), Job::Discovery { person, active }));
        }
        for listing in store.due_listings(&deadlines).await? {
            let key = JobKey::Listing(listing.listing.person, listing.listing.scope.clone());
            due.push((key, Job::Listing(Box::new(listing))));
        }
        for (project, name) in store.wanted_lookups(now).await? {
            due.push((JobKey::Lookup(project, name.clone()), Job::Lookup { project, name }));
        }
        if let Some(webhooks) = &settings.webhooks {
            let projects = store.projects_wanting_hooks(&webhooks.target(), now).await?;
            due.extend(
                projects.into_iter().map(|project| (JobKey::Hooks(project), Job::Hooks(project))),
            );
        }
        for (scope, why) in store.scopes_wanting_details(now).await? {
            let hands = if why == DetailsDue::Refresh { 1 } else { jobs::details::HANDS };
            for hand in 0..hands.min(settings.concurrency) {
                let key = JobKey::Details(scope.clone(), why as u8, hand);
                due.push((key, Job::Details { scope: scope.clone(), due: why, hand }));
            }
        }
        if store.next_attachment(now).await?.is_some() {
            due.push((JobKey::Attachments, Job::Attachments));
        }
        Ok(due)
    }
}

impl Job {
    /// Gives whether it sent a request and was able to store the outcome.
    pub(super) async fn run(self, mut caller: Caller) -> bool {
        let outcome = match self {
            Self::Discovery { person, active } => {
                jobs::discovery::run(&mut caller, person, active).await
            }
            Self::Listing(due) => jobs::listing::run(&mut caller, *due).await,
            Self::Details { scope, due, hand } => {
                jobs::details::run(&mut caller, &scope, due, hand).await
            }
            Self::Lookup { project, name } => jobs::lookup::run(&mut caller, project, &name).await,
            Self::Hooks(project) => jobs::hooks::run(&mut caller, project).await,
            Self::Attachments => jobs::attachments::run(&mut caller).await,
            Self::Upkeep => jobs::upkeep::run(&caller.context).await,
        };
        match outcome {
            Ok(()) | Err(Fault::CalledOff | Fault::SignedOut) => caller.has_sent(),
            Err(error) => {
                tracing::error!(%error, "a sync job could not store its outcome");
                false
            }
        }
    }
}
