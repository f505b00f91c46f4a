//! Relationships v2. Every member reads every one, even between items that they may not open.

use serde::Deserialize;
use serde_json::{Value, json};

use super::visit::construction_project;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::state::sync_tokens::Told;
use crate::world::Lookup;

/// Undocumented. It is the most that the service's search gives.
const PAGE_SIZE: usize = 100;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Asked {
    sync_token: Option<String>,
}

pub(crate) fn sync(state: &mut State, request: &Request) -> Outcome {
    let user = request.grant.require_user()?;
    let project = construction_project(&state.world, request)?;
    request.query.allow_only(&[])?;
    let Asked { sync_token } = request.body()?;
    let mut told = match &sync_token {
        Some(token) => (state.sync_tokens.told(token, &project.id, user).cloned())
            .ok_or_else(|| Refusal::bad_request("the sync token is not valid"))?,
        None => Told::new(),
    };
    let with_id = |row: &Value| Some((row["id"].as_str()?.to_owned(), row.clone()));
    let rows: Told = project.lookup(Lookup::Relationships).iter().filter_map(with_id).collect();

    let gone = told.extract_if(.., |id, _| !rows.contains_key(id));
    let deleted = Vec::from_iter(gone.take(PAGE_SIZE).map(|(_, row)| row));
    let changed = rows.iter().filter(|(id, row)| told.get(*id) != Some(row));
    let current = Vec::from_iter(changed.map(|(_, row)| row).take(PAGE_SIZE - deleted.len()));
    told.extend(current.iter().copied().filter_map(with_id));
    let has_more = told != rows;
    Ok(Reply::json(json!({
        "current": {"data": current},
        "deleted": {"data": deleted},
        "moreData": has_more,
        "overwrite": sync_token.is_none(),
        "nextSyncToken": state.sync_tokens.issue(project.id.clone(), user, told),
    })))
}
