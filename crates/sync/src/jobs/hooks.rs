//! Registers a project's issue webhooks with a project admin's token.

use std::time::Duration;

use omnisearch_aps::{Error, Request, webhooks};
use omnisearch_core::{PersonId, ProjectKey, printable};
use omnisearch_store::Project;

use super::TOKENS_TO_TRY;
use crate::fault::Result;
use crate::schedule::{Caller, Priority};
use crate::{Fault, Webhooks};

/// Registering again is harmless, and restores a hook that someone has deleted.
const RENEWAL: Duration = Duration::from_secs(86_400);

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
                 an admin of it may need to sign in again to allow them"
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
    let here = |request: Request| request.in_region(project.org.region.as_deref());
    match caller.send(admin, &here(webhooks::create_secret(&settings.secret)), Ok).await {
        Err(Fault::Autodesk(Error::Rejected(_))) => {
            caller.send(admin, &here(webhooks::replace_secret(&settings.secret)), Ok).await?
        }
        created => created?,
    };
    for event in webhooks::EVENTS.into_iter().chain(webhooks::BETA_EVENTS) {
        match caller
            .send(admin, &here(webhooks::create_hook(&project.id, event, &settings.callback)), Ok)
            .await
        {
            Ok(_) | Err(Fault::Autodesk(Error::Rejected(409))) => {}
            Err(Fault::Autodesk(_)) if webhooks::BETA_EVENTS.contains(&event) => {}
            Err(fault) => return Err(fault),
        }
    }
    Ok(())
}
