//! Registers a project's issue webhooks with a project admin's token.

use std::time::Duration;

use omnisearch_aps::{Error, Request, webhooks};
use omnisearch_core::{PersonId, ProjectKey, printable};
use omnisearch_store::Project;

use super::TOKENS_TO_TRY;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;
use crate::settings::Webhooks;

/// Registering again is harmless, and restores a hook that someone has deleted.
const RENEWAL: Duration = Duration::from_secs(86_400);
const MOST_PAGES: usize = 100;

pub(crate) async fn run(caller: &mut Caller, project: ProjectKey) -> Result<()> {
    let context = caller.context.clone();
    let Some(settings) = &context.settings.webhooks else { return Ok(()) };
    let project = context.store.project(project).await?;
    caller.priority = Priority::Change;
    let mut renew_at = context.clock.now() + context.settings.check_period();
    for admin in context.store.connected_admins(project.key).await?.into_iter().take(TOKENS_TO_TRY)
    {
        match register(caller, admin, &project, settings).await {
            Ok(()) => {
                renew_at = context.clock.now() + RENEWAL;
                break;
            }
            Err(Fault::Autodesk(error)) => tracing::warn!(
                project = printable(project.id.as_str()),
                %error,
                "webhooks were not registered, so only polling covers this project; \
                 the app needs the Webhooks API, and an admin of the project may need to sign in again"
            ),
            Err(fault) => return Err(fault),
        }
    }
    let mut tx = context.store.write().await?;
    tx.put_hooks(project.key, &settings.target(), renew_at).await?;
    Ok(tx.commit().await?)
}

async fn register(
    caller: &mut Caller,
    admin: PersonId,
    project: &Project,
    settings: &Webhooks,
) -> Result<()> {
    let mut outcome = Ok(());
    for event in webhooks::EVENTS.into_iter().chain(webhooks::BETA_EVENTS) {
        let create =
            webhooks::create_signed_hook(&project.id, event, &settings.callback, &settings.secret);
        match caller.send(admin, &create.in_region(project.org.region.as_deref()), Ok).await {
            Ok(_) => {}
            // One hook that cannot be renewed must not keep the others from being made.
            Err(Fault::Autodesk(Error::Rejected(409))) => {
                outcome = outcome.and(renew(caller, admin, project, settings, event).await);
            }
            Err(Fault::Autodesk(_)) if webhooks::BETA_EVENTS.contains(&event) => {}
            Err(fault) => return Err(fault),
        }
    }
    outcome
}

/// A hook that exists already may have an older secret or none, so it is given the current one.
async fn renew(
    caller: &mut Caller,
    admin: PersonId,
    project: &Project,
    settings: &Webhooks,
    event: &str,
) -> Result<()> {
    let here = |request: Request| request.in_region(project.org.region.as_deref());
    let mut list = Some(webhooks::hooks(event));
    for _ in 0..MOST_PAGES {
        let Some(request) = list else { break };
        let page = caller.send(admin, &here(request), Ok).await?;
        if let Some(hook) = webhooks::find_hook(&page, &project.id, &settings.callback) {
            let renewal = here(webhooks::renew_hook(event, hook, &settings.secret));
            return caller.send(admin, &renewal, Ok).await.map(drop);
        }
        list = webhooks::more_hooks(event, &page);
    }
    // It is another admin's hook, which only their token can change.
    Err(Error::Rejected(409).into())
}
