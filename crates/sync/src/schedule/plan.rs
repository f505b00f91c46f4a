//! Which jobs are due. All of it is read from the store, so a restart carries on.

use std::time::Duration;

use jiff::Timestamp;
use omnisearch_core::{PersonId, ProjectKey};
use omnisearch_store::{DetailsDue, FoundListing, Scope, TreeWork};

use super::{documents, due};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::jobs::{self, files};
use crate::settings::ago;

const UPKEEP_PERIOD: Duration = Duration::from_secs(3600);

pub(super) enum Job {
    Discovery { person: PersonId, active: bool },
    Listing { found: Box<FoundListing>, active: bool },
    Details { scope: Scope, due: DetailsDue, worker: usize },
    Lookup { project: ProjectKey, name: String },
    Hooks(ProjectKey),
    References(ProjectKey),
    Documents(documents::Job),
    Walk(ProjectKey),
    Relisting(ProjectKey),
    FileAttributes(ProjectKey),
    Remaking,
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
    References(ProjectKey),
    Documents(documents::JobKey),
    Walk(ProjectKey, usize),
    Relisting(ProjectKey),
    FileAttributes(ProjectKey),
    Remaking,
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
        let mut planned = Vec::new();
        if self.next_upkeep.is_none() {
            jobs::start_up::follow_settings(context).await?;
        }
        if self.next_upkeep.is_none_or(|next| next <= now) {
            let period =
                UPKEEP_PERIOD.min(settings.purge_after / 4).min(settings.detail_refresh / 4);
            self.next_upkeep = Some(now + period);
            planned.push((JobKey::Upkeep, Job::Upkeep));
        }
        let active_since = settings.active_since(now);
        for (person, active_at) in due::discoveries(store, settings, now).await? {
            let active = active_at >= active_since;
            planned.push((JobKey::Discovery(person), Job::Discovery { person, active }));
        }
        for found in due::listings(store, settings, now).await? {
            let key = JobKey::Listing(found.listing.person, found.listing.scope.clone());
            let active = found.active_at >= active_since;
            planned.push((key, Job::Listing { found: Box::new(found), active }));
        }
        for (project, name) in store.wanted_lookups(now).await? {
            planned.push((JobKey::Lookup(project, name.clone()), Job::Lookup { project, name }));
        }
        for project in due::references(store, settings, now).await? {
            planned.push((JobKey::References(project), Job::References(project)));
        }
        if let Some(webhooks) = &settings.webhooks {
            let projects = store.projects_wanting_hooks(&webhooks.target(), now).await?;
            planned.extend(
                projects.into_iter().map(|project| (JobKey::Hooks(project), Job::Hooks(project))),
            );
        }
        for (scope, why) in store.scopes_wanting_details(now).await? {
            let workers =
                if why == DetailsDue::Refresh { 1 } else { jobs::details::WORKERS_PER_SCOPE };
            for worker in 0..workers.min(settings.concurrency) {
                let key = JobKey::Details(scope.clone(), why as u8, worker);
                planned.push((key, Job::Details { scope: scope.clone(), due: why, worker }));
            }
        }
        let trees = tree_work(context, now).await?;
        planned.extend(on_trees(context, &trees));
        let has_unread_files = trees.iter().any(|tree| tree.reads);
        for (key, job) in documents::due(context, has_unread_files, now).await? {
            planned.push((JobKey::Documents(key), Job::Documents(job)));
        }
        Ok(planned)
    }
}

async fn tree_work(context: &Context, now: Timestamp) -> Result<Vec<TreeWork>> {
    if !context.settings.syncs_files() {
        return Ok(Vec::new());
    }
    let young_since = ago(now, files::text::WAIT_FOR_DETAILS);
    let relisted_by = ago(now, context.files().relisting_period());
    Ok(context.store.tree_work(now, young_since, relisted_by).await?)
}

fn on_trees(context: &Context, trees: &[TreeWork]) -> Vec<(JobKey, Job)> {
    let mut planned = Vec::new();
    if trees.iter().any(|tree| tree.remakes) {
        planned.push((JobKey::Remaking, Job::Remaking));
    }
    for &TreeWork { project, relists, walks, describes, .. } in trees {
        planned.extend(relists.then_some((JobKey::Relisting(project), Job::Relisting(project))));
        if walks {
            let workers = 0..files::walk::WORKERS_PER_TREE.min(context.settings.concurrency);
            planned
                .extend(workers.map(|worker| (JobKey::Walk(project, worker), Job::Walk(project))));
        }
        planned.extend(
            describes.then_some((JobKey::FileAttributes(project), Job::FileAttributes(project))),
        );
    }
    planned
}

impl Job {
    /// Gives whether it sent a request and was able to store the outcome.
    pub(super) async fn run(self, mut caller: Caller) -> bool {
        let outcome = match self {
            Self::Discovery { person, active } => {
                jobs::discovery::run(&mut caller, person, active).await
            }
            Self::Listing { found, active } => {
                jobs::listing::run(&mut caller, *found, active).await
            }
            Self::Details { scope, due, worker } => {
                jobs::details::run(&mut caller, &scope, due, worker).await
            }
            Self::Lookup { project, name } => jobs::lookup::run(&mut caller, project, &name).await,
            Self::Hooks(project) => jobs::hooks::run(&mut caller, project).await,
            Self::References(project) => jobs::references::run(&mut caller, project).await,
            Self::Documents(job) => job.run(&mut caller).await,
            Self::Walk(project) => files::walk::run(&mut caller, project).await,
            Self::Relisting(project) => files::relisting::run(&caller.context, project).await,
            Self::FileAttributes(project) => files::attributes::run(&mut caller, project).await,
            Self::Remaking => files::remaking::run(&caller.context).await,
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
