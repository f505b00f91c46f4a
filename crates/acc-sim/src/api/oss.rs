//! Object storage: signed links to attachments and files, and the downloads behind them.

use std::ops::Range;

use aws_lc_rs::digest::{SHA1_FOR_LEGACY_USE_ONLY, digest};
use serde_json::json;

use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::state::links::Link;
use crate::time::{MINUTE, Micros};
use crate::world::files::{File, Reader};
use crate::world::{Attachment, UserIndex};

const DEFAULT_MINUTES: usize = 2;
const MAX_MINUTES: usize = 60;

pub(crate) fn sign(state: &mut State, request: &Request) -> Outcome {
    let user = request.grant.require_user()?;
    request.query.allow_only(&["minutesExpiration", "public-resource-fallback", "useCdn"])?;
    let minutes = request.query.number("minutesExpiration")?.unwrap_or(DEFAULT_MINUTES);
    if !(1..=MAX_MINUTES).contains(&minutes) {
        let message = format!("minutesExpiration must be from 1 to {MAX_MINUTES}");
        return Err(Refusal::bad_request(message));
    }
    let object =
        format!("{}/{}", request.decoded_segment("bucket"), request.decoded_segment("key"));
    let bytes = match state.world.library.find_object(&object) {
        Some((file, stored)) => require_download(state, file, user).map(|()| stored.bytes())?,
        None => readable(state, &object, user)?.bytes.clone(),
    };
    let sha1 = hex::encode(digest(&SHA1_FOR_LEGACY_USE_ONLY, &bytes));
    let mut body = json!({"size": bytes.len(), "sha1": sha1});
    let is_chunked = state.switches.chunked_downloads && !bytes.is_empty();
    let lifetime = minutes as Micros * MINUTE;
    let mut sign =
        |part: &[u8]| signed_url(state, request, request.segment("key"), part.into(), lifetime);
    if is_chunked && request.query.get("public-resource-fallback") != Some("true") {
        body["status"] = "chunked".into();
        for chunk in chunks(bytes.len()) {
            let range = format!("{}-{}", chunk.start, chunk.end - 1);
            body["urls"][range] = sign(&bytes[chunk]).into();
        }
    } else {
        body["status"] = if is_chunked { "fallback" } else { "complete" }.into();
        body["url"] = sign(&bytes).into();
    }
    Ok(Reply::json(body))
}

/// The second chunk starts at 9, so that sorting the ranges as text puts them out of order.
fn chunks(length: usize) -> impl Iterator<Item = Range<usize>> {
    let first = length.min(9);
    let second = first.max(length / 2);
    [0..first, first..second, second..length].into_iter().filter(|chunk| !chunk.is_empty())
}

/// The URL ends in `label`, so that the request log shows what was downloaded.
pub(super) fn signed_url(
    state: &mut State,
    request: &Request,
    label: &str,
    bytes: Vec<u8>,
    lifetime: Micros,
) -> String {
    let link = format!("{:032x}-{label}", fastrand::u128(..));
    let url = format!("{}/signed/{link}", request.origin());
    let now = state.now();
    state.links.add(link, Link { user: request.grant.user, expires: now + lifetime, bytes }, now);
    url
}

fn require_download(state: &State, file: &File, user: UserIndex) -> Result<(), Refusal> {
    let (world, library) = (&state.world, &state.world.library);
    let project = &world.projects[library.folder_of(file).project];
    if !project.has_files || !world.admits(project, Some(user)) {
        return Err(Refusal::forbidden("the user has no access to this project's files"));
    }
    let may_download = library.file_access(file, Reader::of(project, Some(user))).download;
    if !may_download && !state.switches.viewer_download_is_404 {
        return Err(Refusal::forbidden("the user may not download this object"));
    }
    let is_there = may_download && !library.file_is_marked(file, state.switches);
    is_there.then_some(()).ok_or_else(|| Refusal::not_found("no such object"))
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
