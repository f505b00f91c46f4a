//! Finds the accounts and projects that one person belongs to.

use omnisearch_aps::Error;
use omnisearch_aps::hubs::{self, Accounts, Projects};
use omnisearch_core::{PersonId, printable};
use omnisearch_store::{ConnectionState, Org, Origin, Scope, Subject};

use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::Priority;

const MOST_PAGES: u32 = 500;
const NO_ACCOUNTS: &str = "Autodesk lists no ACC account for you. If you belong to one, ask its \
    account admin to add this app's client id under Account Admin > Custom Integrations.";
const NO_PROJECTS: &str = "You are not a member of any ACC project that this server syncs.";
const NOT_ADMITTED: &str =
    "This server is not open to you, so nothing is synced for you. Ask its admin.";

/// A project and, if it is in BIM 360, the id under which each module knows it.
type Listed = (hubs::Project, Vec<(&'static str, String)>);

#[derive(Default)]
struct Found {
    /// The rules for who may sign in have changed since they did, or their accounts have.
    is_barred: bool,
    /// How many accounts Autodesk listed, before the settings narrowed them.
    accounts: usize,
    /// Each account's projects, or why they could not be listed.
    projects: Vec<(Org, Result<Vec<Listed>>)>,
}

pub(crate) async fn run(caller: &mut Caller, person: PersonId, active: bool) -> Result<()> {
    let context = caller.context.clone();
    let started = context.clock.now();
    let Some(connection) = context.store.connection(person).await? else { return Ok(()) };
    caller.priority = match (connection.discovered, active) {
        (0, _) => Priority::FirstList,
        (discovered, _) if discovered < connection.requested => Priority::Access,
        (_, true) => Priority::ActiveCheck,
        (_, false) => Priority::IdleCheck,
    };
    let found = match find(caller, person).await {
        Err(Fault::Autodesk(error)) => Err(error),
        other => Ok(other?),
    };
    let known = context.store.memberships(person).await?;

    let mut tx = context.store.write().await?;
    if tx.connection(person).await?.is_none_or(|now| now.state != ConnectionState::Connected) {
        return Err(Fault::CalledOff);
    }
    let mut failure = found.as_ref().err().map(Error::to_string);
    let mut listed = Vec::new();
    let mut unsure = Vec::new();
    for (org, projects) in found.iter().flat_map(|found| &found.projects) {
        let projects = match projects {
            Ok(projects) => projects,
            Err(fault) => {
                failure = Some(fault.to_string());
                unsure.push(&org.id);
                continue;
            }
        };
        tx.put_org(org).await?;
        for (project, containers) in
            projects.iter().filter(|(it, _)| context.settings.covers(org, &it.id))
        {
            let origin = if project.is_bim360 { Origin::Bim360 } else { Origin::Acc };
            let key = tx.put_project(org, &project.id, &project.name, origin, false).await?;
            tx.confirm_membership(person, key, started, context.live_since()).await?;
            for module in context.settings.module_names() {
                tx.add_listing(person, &Scope { project: key, module: module.into() }).await?;
            }
            for (module, id) in containers {
                tx.put_container(key, module, id).await?;
            }
            listed.push(key);
        }
    }
    for project in known.iter().map(|membership| &membership.project) {
        if found.is_err() || listed.contains(&project.key) || unsure.contains(&&project.org.id) {
            continue;
        }
        let is_barred = found.as_ref().is_ok_and(|found| found.is_barred)
            && !context.admission.accounts.contains(&project.org.id);
        // A project or an account missing from a list proves nothing, so its modules are asked directly.
        if !is_barred && tx.holds_grants(person, project.key).await? {
            tx.unlist_membership(person, project.key).await?;
        } else {
            tx.drop_memberships(Some(person), Some(project.key)).await?;
        }
    }

    // These are wanted once for each pass, however many requests it stands for. A first pass needs neither.
    if (1..connection.requested).contains(&connection.discovered) {
        tx.want_lookups_of(person).await?;
        tx.want_links_of(person).await?;
    }
    let retry_at = failure.as_ref().map(|_| context.retry_at(connection.failures));
    let notice = match (&failure, &found) {
        (Some(error), _) => {
            tracing::warn!(person = person.0, error = printable(error), "projects were not listed");
            Some(format!("Your projects could not be listed: {error}. It will be tried again."))
        }
        (None, Ok(Found { is_barred: true, .. })) => Some(NOT_ADMITTED.to_owned()),
        (None, Ok(Found { accounts: 0, .. })) => Some(NO_ACCOUNTS.to_owned()),
        (None, _) => listed.is_empty().then(|| NO_PROJECTS.to_owned()),
    };
    tx.end_discovery(person, connection.requested, started, retry_at, notice.as_deref()).await?;
    Ok(tx.commit().await?)
}

async fn find(caller: &mut Caller, person: PersonId) -> Result<Found> {
    let read = |reply| Accounts::from_reply(&reply);
    let accounts = match caller.send(person, &hubs::accounts(), read).await {
        Err(fault) if fault.is_denial() => Vec::new(),
        reply => reply?.accounts,
    };
    if !is_admitted(&caller.context, person, &accounts).await? {
        return Ok(Found { is_barred: true, ..Found::default() });
    }
    let mut found = Found { accounts: accounts.len(), ..Found::default() };
    for account in accounts {
        let org = Org { id: account.id, name: account.name, region: account.region };
        if caller.context.settings.covers_account(&org) {
            let projects = projects(caller, person, &org).await;
            found.projects.push((org, projects));
        }
    }
    Ok(found)
}

async fn is_admitted(
    context: &Context,
    person: PersonId,
    accounts: &[hubs::Account],
) -> Result<bool> {
    let person = context.store.person(person).await?.ok_or(Fault::CalledOff)?;
    Ok(person.subject == Some(Subject::ServiceAccount)
        || context.admission.admits_address(person.verified_email.as_ref())
        || context.admission.admits_member_of(accounts))
}

async fn projects(caller: &mut Caller, person: PersonId, org: &Org) -> Result<Vec<Listed>> {
    let mut projects = Vec::new();
    for page in 0..MOST_PAGES {
        let read = |reply| Ok((Projects::from_reply(&reply)?, hubs::containers(&reply)));
        let (reply, containers) =
            match caller.send(person, &hubs::projects(&org.id, page), read).await {
                Err(fault) if fault.is_denial() => return Ok(projects),
                reply => reply?,
            };
        projects.extend(reply.projects.into_iter().map(|project| {
            let own = containers.iter().filter(|(of, ..)| project.is_bim360 && *of == project.id);
            let own = own.map(|(_, module, id)| (*module, id.clone())).collect();
            (project, own)
        }));
        if !reply.more {
            return Ok(projects);
        }
    }
    Err(Error::Unreadable("its list does not end").into())
}
