//! Issue webhooks: the only thing that we ever write to Autodesk.

use aws_lc_rs::hmac;
use omnisearch_core::ProjectId;
use reqwest::Method;
use secrecy::{ExposeSecret, SecretString};
use serde_json::{Value, json};
use url::Url;

use crate::budget::Api;
use crate::request::Request;

pub const EVENTS: [&str; 4] =
    ["issue.created-1.0", "issue.updated-1.0", "issue.deleted-1.0", "issue.restored-1.0"];
/// An account may not have these.
pub const BETA_EVENTS: [&str; 3] =
    ["comment.created-1.0", "attachment.created-1.0", "attachment.deleted-1.0"];
const EVENTS_PATH: &str = "webhooks/v1/systems/autodesk.construction.issues/events";
pub const SIGNATURE_HEADER: &str = "x-adsk-signature";

/// All that we take from a delivery: where to look.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub project: ProjectId,
    pub issue: String,
    /// It is about a comment or an attachment.
    pub about_details: bool,
}

pub fn create_secret(secret: &SecretString) -> Request {
    Request::get(Api::Webhooks, "webhooks/v1/tokens", &[])
        .post(json!({"token": secret.expose_secret()}))
}

pub fn replace_secret(secret: &SecretString) -> Request {
    let mut request = Request::get(Api::Webhooks, "webhooks/v1/tokens/@me", &[])
        .post(json!({"token": secret.expose_secret()}));
    request.method = Method::PUT;
    request
}

/// The hook is signed with whatever secret its creator has set. See [`create_signed_hook`].
pub fn create_hook(project: &ProjectId, event: &str, callback: &Url) -> Request {
    let body = json!({"callbackUrl": callback.as_str(), "scope": {"project": project}, "autoReactivateHook": true});
    hooks(event).post(body)
}

/// Needs a project admin's token. A hook that exists already gives a 409.
///
/// The secret goes on the hook, because one set through `/tokens` belongs to a single person and
/// is shared with every other program of the app.
pub fn create_signed_hook(
    project: &ProjectId,
    event: &str,
    callback: &Url,
    secret: &SecretString,
) -> Request {
    let mut request = create_hook(project, event, callback);
    if let Some(body) = &mut request.body {
        body["token"] = secret.expose_secret().into();
    }
    request
}

/// Gives an existing hook the secret, and wakes it if failed deliveries have deactivated it.
pub fn renew_hook(event: &str, hook: &str, secret: &SecretString) -> Request {
    let mut request = Request::get(Api::Webhooks, EVENTS_PATH, &[event, "hooks", hook])
        .post(json!({"token": secret.expose_secret(), "status": "active"}));
    request.method = Method::PATCH;
    request
}

/// The first page of the caller's hooks for `event`.
pub fn hooks(event: &str) -> Request {
    Request::get(Api::Webhooks, EVENTS_PATH, &[event, "hooks"])
}

/// The id of the project's hook to `callback`, if it is in this reply to [`hooks`].
pub fn find_hook<'a>(reply: &'a Value, project: &ProjectId, callback: &Url) -> Option<&'a str> {
    let is_ours = |hook: &&Value| {
        hook["callbackUrl"] == callback.as_str()
            && hook["scope"]["project"].as_str().map(ProjectId::new).as_ref() == Some(project)
    };
    reply["data"].as_array()?.iter().find(is_ours)?["hookId"].as_str()
}

/// The page after `reply`. Only the cursor is taken from its link.
pub fn more_hooks(event: &str, reply: &Value) -> Option<Request> {
    let (_, query) = reply["links"]["next"].as_str()?.split_once('?')?;
    let (_, cursor) =
        url::form_urlencoded::parse(query.as_bytes()).find(|(name, _)| name == "pageState")?;
    Some(hooks(event).with("pageState", cursor))
}

/// Compares in constant time. `body` must be the bytes as they arrived.
pub fn is_signed(secret: &SecretString, body: &[u8], signature: &str) -> bool {
    let key =
        hmac::Key::new(hmac::HMAC_SHA1_FOR_LEGACY_USE_ONLY, secret.expose_secret().as_bytes());
    let tag = signature.trim().strip_prefix("sha1hash=").and_then(|tag| hex::decode(tag).ok());
    tag.is_some_and(|tag| hmac::verify(&key, body, &tag).is_ok())
}

impl Hint {
    pub fn from_delivery(body: &[u8]) -> Option<Self> {
        let body: Value = serde_json::from_slice(body).ok()?;
        let (hook, payload) = (&body["hook"], &body["payload"]);
        let project = payload["projectId"].as_str().or(hook["scope"]["project"].as_str())?;
        // The beta events' payloads are undocumented.
        let issue =
            ["issueId", "domainEntityId", "id"].iter().find_map(|key| payload[key].as_str());
        let about_details =
            hook["event"].as_str().is_some_and(|event| !event.starts_with("issue."));
        Some(Self {
            project: ProjectId::new(project),
            issue: issue.unwrap_or_default().to_owned(),
            about_details,
        })
    }
}
