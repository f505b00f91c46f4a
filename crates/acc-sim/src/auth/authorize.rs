//! The browser's half of three-legged OAuth.

use url::Url;

use super::page;
use crate::http::grant::{App, Grant, PROFILE_SCOPE, parse_scopes};
use crate::http::{Outcome, Params, Reply, Request};
use crate::state::State;
use crate::state::ledger::Consent;

/// The length of a SHA-256 digest in unpadded base64.
const CHALLENGE_LENGTH: usize = 43;

pub(crate) fn authorize(state: &mut State, request: &Request) -> Outcome {
    let query = &request.query;
    // Until the callback is known to be the app's, errors must not be sent to it.
    if query.get("client_id") != Some(&state.config.client_id) {
        return Ok(problem("No app has this client_id."));
    }
    let redirect_uri = query.get("redirect_uri").unwrap_or_default();
    let registered = state.config.redirect_uris.iter().any(|uri| uri == redirect_uri);
    let Some(callback) = Url::parse(redirect_uri).ok().filter(|_| registered) else {
        return Ok(problem(&format!("The callback URL \"{redirect_uri}\" is not registered.")));
    };

    let scopes = match check_request(query, state) {
        Ok(scopes) => scopes,
        Err(("invalid_scope", cause)) if !state.switches.scope_errors_redirect => {
            return Ok(problem(cause));
        }
        Err((error, cause)) => {
            return Ok(redirect(
                callback,
                query,
                &[("error", error), ("error_description", cause)],
            ));
        }
    };
    if query.get("deny").is_some() {
        return Ok(redirect(callback, query, &[("error", "access_denied")]));
    }
    let is_person = |user: &usize| !state.ledger.is_service_account(*user);
    let Some(user) = query.get("user") else {
        let users = &state.world.users;
        let people = (0..users.len()).filter(is_person).map(|user| &users[user]);
        return Ok(Reply::html(200, page::sign_in(people, query)));
    };
    let Some(user) = state.world.find_user(user).ok().filter(is_person) else {
        return Ok(problem(&format!("No person has the id \"{user}\".")));
    };
    let consent = Consent {
        grant: Grant { user: Some(user), scopes, app: App::SignIn },
        redirect_uri: redirect_uri.to_owned(),
        challenge: query.get("code_challenge").map(str::to_owned),
    };
    let code = state.ledger.issue_code(consent, state.now());
    Ok(redirect(callback, query, &[("code", &code)]))
}

/// The scopes asked for, or an OAuth error code and its cause.
fn check_request(
    query: &Params,
    state: &State,
) -> Result<Vec<String>, (&'static str, &'static str)> {
    let public_client = state.config.client_secret.is_none();
    let invalid = |cause| Err(("invalid_request", cause));
    if query.get("response_type") != Some("code") {
        return Err(("unsupported_response_type", "response_type must be code"));
    }
    let scopes = query.get("scope").and_then(parse_scopes);
    let scopes = scopes.ok_or(("invalid_scope", "the scope is missing or unknown"))?;
    if !state.switches.profile_scope_allowed && scopes.iter().any(|scope| scope == PROFILE_SCOPE) {
        return Err(("invalid_scope", "this app may not ask for the profapi scope"));
    }
    if scopes.iter().any(|scope| scope == "openid") && query.get("nonce").is_none() {
        return invalid("openid needs a nonce");
    }
    let plain = |c: char| c.is_ascii_alphanumeric() || ",._-".contains(c);
    if !query.get("state").unwrap_or_default().chars().all(plain) {
        return invalid("state may hold only letters, digits and ,._-");
    }
    match (query.get("code_challenge"), query.get("code_challenge_method")) {
        (Some(challenge), Some("S256")) if challenge.len() == CHALLENGE_LENGTH => Ok(scopes),
        (None, None) if !public_client => Ok(scopes),
        _ => invalid("PKCE needs a code_challenge and code_challenge_method=S256"),
    }
}

fn redirect(mut callback: Url, query: &Params, result: &[(&str, &str)]) -> Reply {
    let state = query.get("state").map(|state| ("state", state));
    callback.query_pairs_mut().extend_pairs(result).extend_pairs(state);
    Reply::empty(302).with_header("location", callback)
}

fn problem(cause: &str) -> Reply {
    Reply::html(400, page::problem(cause))
}
