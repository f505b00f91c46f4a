//! Authentication v2: sign-in, tokens and the user's profile.

mod assertion;
pub(crate) mod authorize;
mod grant;
mod ledger;
mod page;
pub(crate) mod token;

use serde_json::json;

pub(crate) use grant::Grant;
pub(crate) use ledger::Ledger;

use crate::http::{Outcome, Reply, Request};
use crate::state::State;

pub(crate) fn userinfo(state: &mut State, request: &Request) -> Outcome {
    let user = &state.world.users[request.grant.require_user()?];
    if state.config.switches.userinfo_needs_profile_scope {
        request.grant.require_any(&["user-profile:read", "user:read", "openid"])?;
    }
    let (given_name, family_name) = user.name.split_once(' ').unwrap_or((&user.name, ""));
    Ok(Reply::json(json!({
        "sub": user.id, "eidm_guid": user.id, "name": user.name,
        "given_name": given_name, "family_name": family_name,
        "preferred_username": user.email, "email": user.email, "email_verified": true,
        "company": user.company, "locale": "en-US",
    })))
}
