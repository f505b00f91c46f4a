//! Has ACC make a PDF of one sheet, since no endpoint gives a sheet's text.

use std::time::Duration;

use omnisearch_aps::Error;
use omnisearch_aps::sheets::{self, Export};
use omnisearch_core::PersonId;
use omnisearch_store::{Project, WantedAttachment};
use serde_json::Value;

use super::MOST_FAILURES;
use crate::fault::Result;
use crate::gate::caller::Caller;

/// With the pauses between them, these come to about ten minutes.
const MOST_QUESTIONS: u32 = 45;
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(15);

/// Gives the link to the PDF, or None for a sheet that cannot be exported. Someone who has not consented
/// to `data:write`, or may not export, is refused. They are not asked again until their next full pass,
/// and lose nothing else.
pub(super) async fn run(
    caller: &mut Caller,
    project: &Project,
    wanted: &WantedAttachment,
    people: &[PersonId],
) -> Result<Option<Value>> {
    let context = caller.context.clone();
    let request = sheets::export(&project.id, &wanted.acc_id);
    for &person in people {
        if context.refused_exports.lock().contains(&(person, project.key)) {
            continue;
        }
        match caller.send(person, &request, Export::from_reply).await {
            Err(fault) if fault.is_of_the_token() => {}
            Err(fault) if fault.is_denial() && !fault.is_not_found() => {
                context.refused_exports.lock().insert((person, project.key));
            }
            started => return follow(caller, (project, person), started?, wanted.failures).await,
        }
    }
    Err(Error::Denied(403).into())
}

async fn follow(
    caller: &mut Caller,
    (project, person): (&Project, PersonId),
    mut export: Export,
    failures: u32,
) -> Result<Option<Value>> {
    let context = caller.context.clone();
    for asked in 0..MOST_QUESTIONS {
        let id = match export {
            Export::Processing(id) => id,
            Export::Ready(signed) => return Ok(Some(signed)),
            _ => break,
        };
        caller.pause(context.backoff(FIRST_PAUSE, asked, LONGEST_PAUSE));
        let request = sheets::export_status(&project.id, &id);
        export = caller.send(person, &request, Export::from_reply).await?;
    }
    tracing::warn!("ACC failed to export a sheet");
    // It counts as a refusal, so that one bad sheet does not hold up the others.
    if failures < MOST_FAILURES { Err(Error::Rejected(422).into()) } else { Ok(None) }
}
