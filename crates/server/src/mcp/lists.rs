//! The tools that list organizations, projects and the state of sync.

use omnisearch_live::Param;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bounds::{ROOM, clip, fit};
use super::session::Session;
use crate::api::directory::{self, Entry};
use crate::api::sync::{self, SyncStatus};
use crate::http::Result;

#[derive(Deserialize, JsonSchema)]
pub(super) struct NoArguments {}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[schemars(extend("required" = ["orgId"]))]
pub(super) struct ProjectsArguments {
    /// An id from organizations_list.
    org_id: Param<String>,
    /// How many results to skip.
    offset: Param<usize>,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Bounded<T> {
    #[serde(flatten)]
    reply: T,
    /// Null, or what was left out and how to get it.
    cut: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Organizations {
    organizations: Vec<Entry>,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Projects {
    projects: Vec<Entry>,
}

/// Cuts `items` to fit, and says so if that dropped any.
fn shorten<T: Serialize>(items: &mut Vec<T>, name: fn(&mut T) -> &mut String) -> Option<String> {
    clip(items.iter_mut().map(name));
    fit(items, ROOM).then(|| format!("Only the first {} are shown.", items.len()))
}

pub(super) async fn organizations_list(
    session: Session,
    _: NoArguments,
) -> Result<Bounded<Organizations>> {
    let mut organizations = directory::organizations_of(&session.app, &session.caller).await?;
    let cut = shorten(&mut organizations, |entry| &mut entry.name);
    Ok(Bounded { reply: Organizations { organizations }, cut })
}

pub(super) async fn projects_list(
    session: Session,
    asked: ProjectsArguments,
) -> Result<Bounded<Projects>> {
    let all =
        directory::projects_of(&session.app, &session.caller, &asked.org_id.0.unwrap_or_default())
            .await?;
    let mut projects = all.into_iter().skip(asked.offset.0.unwrap_or(0)).collect();
    let cut = shorten(&mut projects, |entry: &mut Entry| &mut entry.name);
    Ok(Bounded {
        reply: Projects { projects },
        cut: cut.map(|cut| format!("{cut} Use offset for the rest.")),
    })
}

pub(super) async fn sync_status(session: Session, _: NoArguments) -> Result<Bounded<SyncStatus>> {
    let mut reply = sync::status_of(&session.app, &session.caller).await?;
    let cut = shorten(&mut reply.projects, |row| &mut row.project_name);
    Ok(Bounded { reply, cut })
}
