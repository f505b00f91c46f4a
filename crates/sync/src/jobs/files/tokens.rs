//! Whose token may be used for a folder or a file.
//!
//! This is asked inside a write transaction, so that work which is set aside for want of a token cannot
//! miss the grant that should resume it.

use std::cmp::Reverse;

use omnisearch_core::{PersonId, ProjectKey};
use omnisearch_store::{FILES_MODULE, Scope, Tx};

use crate::context::Context;
use crate::fault::Result;
use crate::mapping::lineage::Lineage;

pub(super) fn scope(project: ProjectKey) -> Scope {
    Scope { project, module: FILES_MODULE.to_owned() }
}

/// The connected people who hold any of `guards`, which are in or above the folder of `lineage`, each
/// with whether they may download. Those who may come first.
pub(super) async fn holding(
    (context, tx): (&Context, &mut Tx),
    project: ProjectKey,
    lineage: &Lineage,
    guards: &[&str],
) -> Result<Vec<(PersonId, bool)>> {
    if !lineage.is_synced(context.files()) {
        return Ok(Vec::new());
    }
    let mut audiences = tx.audiences_of(project, guards).await?;
    audiences.retain(|audience| lineage.path_for(audience).is_some());
    let mut people = Vec::new();
    for holder in tx.holders(&scope(project), context.live_since()).await? {
        let held = audiences.iter().filter(|audience| holder.keys.contains(audience.key.0));
        people.extend(held.map(|audience| audience.has_text).max().map(|it| (holder.person, it)));
    }
    people.sort_by_key(|(_, may_download)| Reverse(*may_download));
    Ok(people)
}

/// The same for one file, given its folder and its guard.
pub(super) async fn holding_file(
    (context, tx): (&Context, &mut Tx),
    project: ProjectKey,
    (folder, guard): (&str, &str),
) -> Result<Vec<(PersonId, bool)>> {
    let lineage = Lineage(tx.lineage(project, folder).await?);
    holding((context, tx), project, &lineage, &[guard]).await
}
