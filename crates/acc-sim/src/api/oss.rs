//! Object storage: signed links to attachments, and the downloads behind them.

use aws_lc_rs::digest::{SHA1_FOR_LEGACY_USE_ONLY, digest};
use serde_json::json;

use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::state::links::Link;
use crate::time::{MINUTE, Micros};
use crate::world::{Attachment, UserIndex};

const DEFAULT_MINUTES: usize = 2;
const MAX_MINUTES: usize = 60;

pub(crate) fn sign(state: &mut State, request: &Request) -> Outcome {
    let user = request.grant.require_user()?;
    request.query.allow_only(&["minutesExpiration"])?;
    let minutes = request.query.number("minutesExpiration")?.unwrap_or(DEFAULT_MINUTES);
    if !(1..=MAX_MINUTES).contains(&minutes) {
        let message = format!("minutesExpiration must be from 1 to {MAX_MINUTES}");
        return Err(Refusal::bad_request(message));
    }
    let object =
        format!("{}/{}", request.decoded_segment("bucket"), request.decoded_segment("key"));
    let bytes = readable(state, &object, user)?.bytes.clone();
    let link = format!("{:032x}", fastrand::u128(..));
    let now = state.now();
    let body = json!({
        "status": "complete", "url": format!("{}/signed/{link}", request.origin()),
        "size": bytes.len(), "sha1": hex::encode(digest(&SHA1_FOR_LEGACY_USE_ONLY, &bytes)),
    });
    state.links.add(link, Link { user, expires: now + minutes as Micros * MINUTE, bytes }, now);
    Ok(Reply::json(body))
}

/// Several items may hold one object, and seeing any of them is enough.
fn readable<'a>(
    state: &'a State,
    object: &str,
    user: UserIndex,
) -> Result<&'a Attachment, Refusal> {
    let mut refusal = Refusal::not_found("no such object");
    for item in &state.world.items {
        let Some(file) = item.attachments.iter().find(|file| file.object() == Some(object)) else {
            continue;
        };
        if item.deleted || item.is_gone(state.switches) {
            continue;
        }
        if state.world.may_view(item, user) {
            return Ok(file);
        }
        refusal = Refusal::forbidden("the user may not view this object");
    }
    Err(refusal)
}

pub(crate) fn download(state: &mut State, request: &Request) -> Outcome {
    if request.head.headers.contains_key("authorization") {
        return Err(Refusal::bad_request("a signed URL takes no Authorization header"));
    }
    request.query.allow_only(&[])?;
    let now = state.now();
    let link = state.links.redeem(request.segment("link"), now);
    let link = link.ok_or_else(|| Refusal::forbidden("the URL is unknown, used or expired"))?;
    Ok(Reply::file(link.bytes))
}
