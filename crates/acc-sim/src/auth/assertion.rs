//! Checks the signed assertion of a secure service account.

use jsonwebtoken::{Algorithm, Validation};
use serde::Deserialize;

use super::token::credentials_of;
use crate::http::Refusal;
use crate::http::grant::{App, Grant, invalid_grant, invalid_scope, parse_scopes};
use crate::state::State;
use crate::time::{MINUTE, SECOND};

/// Accepted as an audience beside the simulator's own URL, since clients often fix it in code.
const AUTODESK_TOKEN_URL: &str = "https://developer.api.autodesk.com/authentication/v2/token";

#[derive(Deserialize)]
struct AssertionClaims {
    iss: String,
    sub: String,
    aud: String,
    exp: i64,
    scope: Vec<String>,
}

pub(super) fn verify(
    state: &State,
    app: App,
    assertion: &str,
    token_url: &str,
) -> Result<Grant, Refusal> {
    let unreadable = |error| invalid_grant(format!("the assertion is invalid: {error}"));
    let header = jsonwebtoken::decode_header(assertion).map_err(unreadable)?;
    let key = header.kid.and_then(|key_id| state.ledger.service_key(&key_id));
    let (account, key) = key.ok_or_else(|| invalid_grant("kid names no registered key"))?;

    // The library would check `exp` against the system clock, not the simulator's.
    let mut validation = Validation::new(Algorithm::RS256);
    validation.validate_exp = false;
    validation.validate_aud = false;
    let claims: AssertionClaims =
        jsonwebtoken::decode(assertion, key, &validation).map_err(unreadable)?.claims;

    let remaining = claims.exp.saturating_mul(SECOND).saturating_sub(state.now());
    let may_own_accounts =
        app == App::ServerToServer || !state.switches.service_accounts_need_own_app;
    let rules = [
        (may_own_accounts, "only a server-to-server app can own a service account"),
        (claims.iss == credentials_of(app, &state.config).0, "iss must be the client id"),
        (claims.sub == state.world.users[*account].id, "sub must be the key's service account"),
        ([token_url, AUTODESK_TOKEN_URL].contains(&&*claims.aud), "aud must be the token URL"),
        ((1..=5 * MINUTE).contains(&remaining), "exp must be within the next five minutes"),
    ];
    if let Some((_, rule)) = rules.into_iter().find(|(kept, _)| !kept) {
        return Err(invalid_grant(rule));
    }
    let scopes = parse_scopes(&claims.scope.join(" ")).ok_or_else(invalid_scope)?;
    Ok(Grant { user: Some(*account), scopes, app })
}
