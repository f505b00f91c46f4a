//! Who a token belongs to: both generations of the profile API, and the ID token.

use jsonwebtoken::{EncodingKey, Header};
use serde_json::json;

use crate::http::grant::PROFILE_SCOPE;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::time::{HOUR, SECOND};
use crate::world::{User, UserIndex};

pub(crate) fn userinfo(state: &mut State, request: &Request) -> Outcome {
    let user = &state.world.users[request.grant.require_user()?];
    if state.switches.current_profile_api {
        if !request.grant.has("openid") {
            return Err(Refusal::coded(403, "invalid_scope", "the token lacks openid"));
        }
        if !request.grant.has(PROFILE_SCOPE) {
            return Ok(Reply::json(json!({"sub": user.id})));
        }
        return Ok(whole_profile(user));
    }
    older_userinfo(state, request)
}

/// The older generation, which Autodesk serves from another host.
pub(crate) fn older_userinfo(state: &mut State, request: &Request) -> Outcome {
    let user = &state.world.users[request.grant.require_user()?];
    if state.switches.userinfo_needs_profile_scope {
        request.grant.require_any(&["user-profile:read", "user:read", "openid"])?;
    }
    Ok(whole_profile(user))
}

fn whole_profile(user: &User) -> Reply {
    let (given_name, family_name) = user.name.split_once(' ').unwrap_or((&user.name, ""));
    Reply::json(json!({
        "sub": user.id, "eidm_guid": user.id, "name": user.name,
        "given_name": given_name, "family_name": family_name,
        "preferred_username": user.email, "email": user.email,
        "email_verified": !user.email_unverified,
        "company": user.company, "locale": "en-US",
    }))
}

/// Autodesk signs it with a published key. The simulator publishes none.
pub(super) fn id_token(state: &State, user: UserIndex) -> Option<String> {
    let user = &state.world.users[user];
    let (first_name, last_name) = user.name.split_once(' ').unwrap_or((&user.name, ""));
    let claims = json!({
        "aud": state.config.client_id, "exp": (state.now() + HOUR) / SECOND,
        "userid": user.id, "user_email": user.email, "user_name": user.email,
        "first_name": first_name, "last_name": last_name,
    });
    let key = EncodingKey::from_secret(&[0; 32]).ok()?;
    jsonwebtoken::encode(&Header::default(), &claims, &key).ok()
}
