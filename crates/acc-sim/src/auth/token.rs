//! The token and revocation endpoints.

use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD, Engine};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::{assertion, profile};
use crate::config::Config;
use crate::http::grant::{App, Grant, invalid_grant, invalid_scope, parse_scopes};
use crate::http::{Outcome, Params, Refusal, Reply, Request};
use crate::state::State;
use crate::state::ledger::{Family, TokenKind};

pub(crate) const JWT_BEARER: &str = "urn:ietf:params:oauth:grant-type:jwt-bearer";

pub(crate) fn exchange(state: &mut State, request: &Request) -> Outcome {
    let form = &request.form;
    let grant_type = required(form, "grant_type")?;
    let app = authenticate_client(&state.config, request)?;
    let grant = match grant_type {
        "authorization_code" | "refresh_token" if app == App::ServerToServer => {
            return Err(invalid_client("a server-to-server app signs no one in"));
        }
        "authorization_code" => return redeem_code(state, form),
        "refresh_token" => return refresh(state, form),
        "client_credentials" | JWT_BEARER if credentials_of(app, &state.config).1.is_none() => {
            return Err(invalid_client("this grant needs a confidential client"));
        }
        "client_credentials" => {
            let scopes = form.get("scope").and_then(parse_scopes).ok_or_else(invalid_scope)?;
            Grant { user: None, scopes, app }
        }
        JWT_BEARER => assertion::verify(state, app, required(form, "assertion")?, &request.url())?
            .narrowed(form.get("scope"))?,
        other => return Err(Refusal::coded(400, "unsupported_grant_type", other)),
    };
    let family = state.ledger.new_family();
    Ok(reply(issue(state, grant, family, false)))
}

pub(crate) fn revoke(state: &mut State, request: &Request) -> Outcome {
    let token = required(&request.form, "token")?;
    authenticate_client(&state.config, request)?;
    if !matches!(request.form.get("token_type_hint"), Some("access_token" | "refresh_token")) {
        return Err(invalid_request("token_type_hint must be access_token or refresh_token"));
    }
    state.ledger.revoke(token);
    Ok(Reply::empty(200))
}

/// An app's client id and secret.
pub(super) fn credentials_of(app: App, config: &Config) -> (&str, Option<&str>) {
    match app {
        App::SignIn => (&config.client_id, config.client_secret.as_deref()),
        App::ServerToServer => ("sim-service", Some("sim-service-secret")),
    }
}

fn authenticate_client(config: &Config, request: &Request) -> Result<App, Refusal> {
    let (form, basic) = (&request.form, request.credentials("Basic"));
    if basic.is_some() && form.get("client_id").is_some() {
        return Err(invalid_request("send either Basic credentials or client_id, not both"));
    }
    let is_caller = |app: &App| match (basic, credentials_of(*app, config)) {
        (Some(basic), (id, Some(secret))) => {
            basic == BASE64_STANDARD.encode(format!("{id}:{secret}"))
        }
        (Some(_), (_, None)) => false,
        (None, (id, secret)) => {
            form.get("client_id") == Some(id) && form.get("client_secret") == secret
        }
    };
    let app = [App::SignIn, App::ServerToServer].into_iter().find(is_caller);
    app.ok_or_else(|| invalid_client("the client credentials are invalid"))
}

fn redeem_code(state: &mut State, form: &Params) -> Outcome {
    let (code, redirect_uri) = (required(form, "code")?, required(form, "redirect_uri")?);
    let consent = state.ledger.redeem_code(code, state.now());
    let consent = consent.ok_or_else(|| invalid_grant("the code is unknown, used or expired"))?;
    if consent.redirect_uri != redirect_uri {
        return Err(invalid_grant("redirect_uri differs from the one that was authorized"));
    }
    let verifier = form.get("code_verifier");
    if verifier.is_some_and(|verifier| !(43..=128).contains(&verifier.len())) {
        return Err(invalid_grant("code_verifier must be 43 to 128 characters"));
    }
    let proof = verifier.map(|verifier| BASE64_URL_SAFE_NO_PAD.encode(Sha256::digest(verifier)));
    if proof != consent.challenge {
        return Err(invalid_grant("code_verifier does not match code_challenge"));
    }
    let family = state.ledger.new_family();
    let identified = consent.grant.user.filter(|_| consent.grant.has("openid"));
    let mut tokens = issue(state, consent.grant, family, true);
    if let Some(user) = identified {
        tokens["id_token"] = profile::id_token(state, user).into();
    }
    Ok(reply(tokens))
}

fn refresh(state: &mut State, form: &Params) -> Outcome {
    let token = required(form, "refresh_token")?;
    let Some((grant, family)) = state.ledger.refresh_grant(token, state.now()) else {
        if state.switches.refresh_replay_revokes_family {
            state.ledger.revoke_family_if_spent(token);
        }
        return Err(invalid_grant("the refresh token is unknown, used, revoked or expired"));
    };
    let grant = grant.narrowed(form.get("scope"))?;
    state.ledger.spend(token);
    Ok(reply(issue(state, grant, family, true)))
}

fn issue(state: &mut State, grant: Grant, family: Family, refreshable: bool) -> Value {
    let now = state.now();
    let access = state.ledger.issue(TokenKind::Access, grant.clone(), family, now);
    let mut body = json!({"access_token": access, "token_type": "Bearer", "expires_in": 3599});
    if refreshable {
        body["refresh_token"] = state.ledger.issue(TokenKind::Refresh, grant, family, now).into();
    }
    body
}

fn reply(tokens: Value) -> Reply {
    Reply::json(tokens).with_header("cache-control", "no-store")
}

fn required<'a>(form: &'a Params, name: &str) -> Result<&'a str, Refusal> {
    form.get(name).ok_or_else(|| invalid_request(&format!("the form has no {name}")))
}

fn invalid_request(cause: &str) -> Refusal {
    Refusal::coded(400, "invalid_request", cause)
}

fn invalid_client(cause: &str) -> Refusal {
    Refusal::coded(401, "invalid_client", cause)
}
